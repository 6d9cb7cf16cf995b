package ui

import (
	"math"
	"slices"
	"time"

	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/geometry"
	"conewalk/ui/internal/integral"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/liveview"
	"conewalk/ui/internal/matrix"
	"conewalk/ui/internal/mixing"
	"conewalk/ui/internal/relax"
	"conewalk/ui/internal/tune"
)

// newViews lists the views. The tabs, the number keys and the help follow this
// order, and esc leads back to the first.
func newViews() []kit.View {
	return []kit.View{
		liveview.New(),
		mixing.View{},
		tune.New(),
		geometry.New(),
		relax.New(),
		new(integral.View),
		matrix.New(),
	}
}

// tab is a view, with what the shell keeps for it.
type tab struct {
	kit.Info
	view      kit.View
	paceIndex *int // an index of paces, which most tabs share
}

func (t *tab) serves(s setting.Setup) bool { return t.Serves == nil || t.Serves(s) }

func newTabs(views []kit.View) (tabs []*tab) {
	general := paceIndexOf(generalPace)
	for _, view := range views {
		t := &tab{view.Info(), view, general}
		if t.Pace > 0 {
			t.paceIndex = paceIndexOf(t.Pace)
		}
		tabs = append(tabs, t)
	}
	return tabs
}

func (a *app) show(t *tab) { a.shown, a.expanded = t, 0 }

func (a *app) Expand(name string) {
	a.expanded = 1 + slices.IndexFunc(a.shown.Charts, func(c kit.Chart) bool { return c.Name == name })
}

// pressView reports whether the view that is shown took the key.
func (a *app) pressView(key string) bool {
	presser, ok := a.shown.view.(kit.Presser)
	return ok && presser.Press(a.Scene, key)
}

// nextChart returns what e would make of expanded.
func (a *app) nextChart() int {
	for i, c := range a.shown.Charts[a.expanded:] {
		if c.Offered == nil || c.Offered(a.Scene) {
			return a.expanded + i + 1
		}
	}
	return 0
}

func (a *app) drawView(s kit.Scene, area chart.Area) {
	if a.expanded > 0 {
		a.shown.Charts[a.expanded-1].Draw(s, area)
	} else {
		a.shown.view.Draw(s, area)
	}
}

// reconcile makes the work in the background match what is on the screen.
func (a *app) reconcile(elapsed time.Duration) {
	a.Chains, a.watched = a.session.Snapshots(), false
	a.Pace = a.pace()
	a.followFeatures()
	if a.Chart = ""; a.expanded > 0 {
		a.Chart = a.shown.Charts[a.expanded-1].Name
	}
	for _, t := range a.tabs {
		if follower, ok := t.view.(kit.Follower); ok {
			follower.Follow(a.Scene, t == a.shown, elapsed)
		}
	}
	a.session.SetPace(a.pace(), a.watched)
}

const generalPace = 1e5

// paces are the speeds that the chains can be given, in steps a second.
var paces = []float64{1, 3, 10, 30, 100, 300, 500, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, math.Inf(1)}

func paceIndexOf(pace float64) *int {
	paceIndex, _ := slices.BinarySearch(paces, pace)
	return &paceIndex
}

// pace returns the steps a second that the chains should take.
func (a *app) pace() float64 {
	switch pace := a.paces[*a.shown.paceIndex]; {
	case a.Paused:
		return 0
	case pace > 0 && a.cooling.coolers != nil:
		return float64(a.cooling.coolers[0].Steps) / coolingSeconds
	default:
		return pace
	}
}

func (a *app) shiftPace(by int) {
	*a.shown.paceIndex, a.Paused = min(max(*a.shown.paceIndex+by, 0), len(paces)-1), false
}

func (a *app) setPace(pace float64) { a.shiftPace(*paceIndexOf(pace) - *a.shown.paceIndex) }

func (a *app) Step() {
	a.Paused = true
	a.reconcile(0)
	a.session.Step(1)
}

package ui

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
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

// The app is the views' kit.Shell, which documents these requests.

func (a *app) SetFocus(metric energy.Metric) { a.Focus = metric }
func (a *app) SetPaused(paused bool)         { a.Paused = paused }
func (a *app) Say(text string)               { a.message = message{text: kit.Respell(text)} }
func (a *app) WatchSteps()                   { a.watched = true }
func (a *app) Redraw()                       { a.session.Notify() }

func (a *app) Go(task func(context.Context)) context.CancelFunc { return a.session.Go(task) }

func (a *app) SetObservable(name observable.Name) { a.Observable = name }

func (a *app) Change(values setting.Values) { a.change(values, a.showError) }

func (a *app) SetDt(steps map[energy.Metric]float64) {
	a.inTurn(func() { a.adopt(a.Setup.WithDt(steps)) })
}

func (a *app) SetTolerance(tolerance float64) {
	a.Tolerance = tolerance
	a.adopt(a.Setup)
}

// runs reports whether a snapshot's job is still one of the setup's.
func (a *app) runs(job plan.Job) bool {
	return slices.ContainsFunc(a.Setup.Jobs, func(wanted plan.Job) bool {
		wanted.Stream, wanted.WarmUp = job.Stream, job.WarmUp // which a walker fills in
		return wanted.SameChain(job)
	})
}

// newNotes leaves out the notes that were given before, and those on the same
// energy that differ only in a figure in brackets.
func newNotes(old, setup setting.Setup) []string {
	return slices.DeleteFunc(slices.Clone(setup.Notes), func(note string) bool {
		gist, _, _ := strings.Cut(note, " (")
		return slices.ContainsFunc(old.Notes, func(given string) bool {
			return given == note || old.Energy == setup.Energy && strings.HasPrefix(given, gist+" (")
		})
	})
}

// adopt moves the chains to a new setup.
func (a *app) adopt(setup setting.Setup) {
	if unseen := newNotes(a.Setup, setup); len(unseen) > 0 {
		a.Say("Note: " + strings.Join(unseen, "\nNote: "))
	}
	if !math.IsInf(setup.Beta, 1) {
		a.finiteBeta = setup.Beta
	}
	if setup.Energy != a.Setup.Energy || setup.Preset != a.Setup.Preset {
		a.Paused = false // a new problem has nothing to show until it runs
	}
	if !slices.Contains(setup.Metrics, a.Focus) {
		a.Focus = ""
	}
	setup.Jobs = slices.Clone(setup.Jobs)
	for i := range setup.Jobs {
		setup.Jobs[i].Tolerance = a.Tolerance
	}
	a.Setup = setup
	a.session.Configure(setup.Jobs)
	a.Chains = a.session.Snapshots()
}

// togglePin keeps the present snapshots, for the views to draw beside later ones,
// or lets them go if they are the pinned ones.
func (a *app) togglePin() {
	drawn := slices.DeleteFunc(a.Started(), func(c *live.Snapshot) bool { return c.ECDF.Empty() || c.Err != nil })
	switch {
	case len(a.Pinned) > 0 && (len(drawn) == 0 || !slices.ContainsFunc(a.Pinned, func(c *live.Snapshot) bool { return !a.runs(c.Job) })):
		a.Pinned = nil
	case len(drawn) == 0:
		a.Say("There are no draws to pin.")
	default:
		a.Pinned = drawn
	}
}

func (a *app) nextObservable() {
	names := []observable.Name{observable.D}
	for _, job := range a.Setup.Jobs {
		if own := observable.Of(job.Gibbs); len(own) > len(names) {
			names = own
		}
	}
	if len(names) == 1 {
		a.Say("D is the only observable here.")
	}
	a.Observable = names[(max(slices.Index(names, a.Observable), 0)+1)%len(names)]
}

func (a *app) followRemedies() {
	var results []judge.Result
	for _, c := range a.Started() {
		// A snapshot of earlier settings has a remedy for those.
		if c.Remedy != (judge.Remedy{}) && a.runs(c.Job) {
			results = append(results, c.Result)
		}
	}
	values := setting.Remedies(results...)
	if len(values) == 0 {
		a.Say("There is no remedy to apply: no verdict suggests a change of settings.")
		return
	}
	a.Change(a.DropFlat(values))
	// A diverged chain restarts with any change of its own, and leaves the others running.
	a.inTurn(func() {
		if slices.ContainsFunc(results, func(r judge.Result) bool {
			return r.Remedy.AutoStart || r.Verdict == judge.Diverged && a.runs(r.Job)
		}) {
			a.session.Restart()
		}
	})
}

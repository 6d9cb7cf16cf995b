// Package relax is the view of the way to equilibrium: a cloud of chains that
// flows into its law, and a race of single chains from a far start.
package relax

import (
	"context"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"conewalk/internal/law/laws"
	"conewalk/internal/live"
	"conewalk/internal/live/cloud"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/study"
	"conewalk/model"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

const racePreset = "relaxation"

// View moves only while it is shown.
type View struct {
	// Race computes the lanes, and Release returns what moves a new cloud.
	Race    func(context.Context, model.Config) ([]study.Lane, error)
	Release func(replay uint64) Mover

	race    race
	clouds  clouds
	camera  sketch.Camera
	replays uint64
}

// Mover is [cloud.Set.Advance].
type Mover func(context.Context, cloud.Order) cloud.Frame

// New returns a view that starts when it is first shown.
func New() *View {
	return &View{
		Race:    study.GentleRace,
		Release: func(replay uint64) Mover { return (&cloud.Set{Release: replay}).Advance },
		race:    race{result: new(atomic.Pointer[raceResult]), cancel: func() {}},
		camera:  sketch.NewCamera(),
	}
}

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name: "Relax", Presets: []string{racePreset}, Pace: 1000,
		Hints:  []kit.Hint{kit.Key(0, "R", "restart"), kit.Key(3, ".", "step")},
		Charts: []kit.Chart{{Name: "race", Draw: v.race.draw}, {Name: "cloud", Draw: v.drawClouds}, {Name: "distance", Draw: v.clouds.drawDistance}},
	}
}

// Follow moves the clouds and plays the race.
func (v *View) Follow(s kit.Scene, shown bool, elapsed time.Duration) {
	v.followRace(s, shown, elapsed)
	v.followClouds(s, shown, elapsed)
}

// Press starts again with new noise, or takes a step.
func (v *View) Press(s kit.Scene, key string) bool {
	switch key {
	case "R":
		v.Restart()
		v.replays++
		s.Shell.SetPaused(false)
	case ".":
		v.race.play(raceDuration / 100)
		v.Step(1)
		s.Shell.SetPaused(true)
	default:
		return false
	}
	return true
}

// Restart drops the clouds and the race, which start again when the view is next shown.
func (v *View) Restart() {
	v.race.subject = nil
	v.clouds.drop()
}

// showsRace reports whether the race was asked for, by expanding it or by its preset.
func showsRace(s kit.Scene) bool {
	return s.Chart == "race" || s.Chart == "" && s.Setup.Title() == racePreset
}

// Draw shows the clouds and, if there is room, the charts against time.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	if area.H >= 18 {
		var below chart.Area
		area, below = area.CutBottom(max(area.H/3, 9))
		if showsRace(s) {
			v.race.draw(s, below.Column(1, 2))
			below = below.Column(0, 2)
		}
		v.clouds.drawDistance(s, below)
	}
	v.drawClouds(s, area)
}

const (
	// A cloud changes fastest at first. It starts at slowestPace steps a second, and
	// then its age grows by the factor e^growth a second, until it reaches the pace.
	slowestPace, growth = 20, 1.1
	// frameWork is about how long the clouds may move between two frames.
	frameWork = 18 * time.Millisecond
)

// clouds hands the set to one task at a time, so nothing runs between frames.
type clouds struct {
	move   Mover
	moving chan cloud.Frame // nil unless a task has the set
	cancel context.CancelFunc

	last  cloud.Order
	frame cloud.Frame
	due   float64 // steps that the pace has earned
	asked int64   // steps to take whatever the pace

	windows []kit.Window
}

func (c *clouds) drop() {
	if c.cancel != nil {
		c.cancel()
	}
	*c = clouds{}
}

// Step moves the clouds by that many steps, even while they are paused.
func (v *View) Step(steps int64) { v.clouds.asked += steps }

// Clouds returns the latest frame, and whether it shows all that was asked for.
func (v *View) Clouds() (cloud.Frame, bool) {
	c := &v.clouds
	return c.frame, c.move != nil && c.moving == nil && c.asked == 0
}

func (v *View) followClouds(s kit.Scene, shown bool, elapsed time.Duration) {
	c := &v.clouds
	if c.move != nil && !slices.EqualFunc(c.last.Jobs, s.Setup.Jobs, sameProblem) {
		c.drop()
	}
	select {
	case c.frame = <-c.moving:
		c.moving = nil
	default:
	}
	if !shown {
		return
	}
	if c.move == nil {
		c.move, c.windows = v.Release(v.replays), make([]kit.Window, len(s.Setup.Jobs))
	}
	running := s.Pace > 0 && slices.ContainsFunc(c.frame.Clouds, func(c cloud.State) bool { return len(c.D) > 0 })
	if running {
		most := max(float64(frameWork)/cloud.Cost(s.Setup.Jobs, c.frame.Count), 1)
		pace := s.Pace
		if !isCooling(s) {
			pace = min(pace, max(slowestPace, growth*float64(c.frame.Steps)))
		}
		c.due = min(c.due+elapsed.Seconds()*pace, most)
	} else {
		c.due = 0
	}
	if c.moving != nil {
		return
	}
	order := cloud.Order{Jobs: s.Setup.Jobs, Laws: lawsOf(s), Steps: c.asked + int64(c.due)}
	changed := !slices.EqualFunc(order.Jobs, c.last.Jobs, plan.Job.SameChain)
	if changed && !isCooling(s) { // show where they start from
		order.Steps, c.due = c.asked, 0
	}
	if changed || order.Steps > 0 || c.frame.Err == nil && !slices.EqualFunc(order.Laws, c.last.Laws, sameStage) {
		c.send(s.Shell, order)
	} else if running {
		s.Shell.Redraw()
	}
}

func (c *clouds) send(shell kit.Shell, order cloud.Order) {
	move, done := c.move, make(chan cloud.Frame, 1)
	c.last, c.moving, c.asked, c.due = order, done, 0, math.Mod(c.due, 1)
	c.cancel = shell.Go(func(ctx context.Context) {
		done <- move(ctx, order)
		shell.Redraw()
	})
}

// isCooling reports whether β is changing with every frame.
func isCooling(s kit.Scene) bool {
	return slices.ContainsFunc(s.Chains, func(c *live.Snapshot) bool { return c != nil && c.Cooling != nil && !c.Cooling.Over })
}

func sameProblem(a, b plan.Job) bool {
	return a.Energy == b.Energy && a.N == b.N && a.P == b.P && a.Metric == b.Metric
}

func sameStage(a, b laws.Law) bool {
	return a.Known() == b.Known() && a.Final == b.Final && a.High == b.High
}

// lawsOf borrows the laws that the running chains have found.
func lawsOf(s kit.Scene) []laws.Law {
	found := make([]laws.Law, len(s.Setup.Jobs))
	for i, c := range s.Chains {
		if c != nil && (c.Job.Gibbs == s.Setup.Jobs[i].Gibbs || isCooling(s)) {
			found[i] = c.Law
		}
	}
	return found
}

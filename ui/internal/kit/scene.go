// Package kit is what the explorer's shell and its views share: the scene, the
// theme, and the panels, legends and lines of text that views are made of.
package kit

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/sampler"
)

// Scene is the explorer at one moment. It is passed by value, and nobody writes
// to its slices.
type Scene struct {
	Theme
	Setup  setting.Setup
	Chains []*live.Snapshot // one for each job, and nil until its first
	// Focus is the metric whose Δt the keys change, or "" for all.
	Focus  energy.Metric
	Paused bool
	// Chart names the chart that fills the view, or is "".
	Chart string
	// Pace is the steps a second that the user asked for in this view, or 0 while paused.
	Pace float64
	// Observable is the one that the user chose to look at. A job without it shows D.
	Observable observable.Name
	// Tolerance is the bias that the user accepts, as a KS distance.
	Tolerance float64
	// Pinned holds the chains of a setting that the user keeps for comparison.
	Pinned []*live.Snapshot

	// OnSlide says that the picture is being saved, so that it should name no keys.
	OnSlide bool

	Mouse *Mouse
	Shell Shell
}

// Started returns the chains that have a snapshot.
func (s Scene) Started() []*live.Snapshot {
	return slices.DeleteFunc(slices.Clone(s.Chains), func(c *live.Snapshot) bool { return c == nil })
}

// PinnedFor returns the pinned chain that a chain is compared with, or nil.
func (s Scene) PinnedFor(c *live.Snapshot) *live.Snapshot {
	for _, pinned := range s.Pinned {
		if pinned.Job.Metric == c.Job.Metric {
			return pinned
		}
	}
	return nil
}

// Featured returns the index of the chain that a view shows when it has room for
// only one: that in focus, or else the first, but not the flat baseline if there is another.
func (s Scene) Featured() int {
	first := -1
	for i, job := range s.Setup.Jobs {
		if job.Metric != energy.Flat && (first < 0 || job.Metric == s.Focus) {
			first = i
		}
	}
	return max(first, 0)
}

// FeaturedChain returns that chain's snapshot, or nil while it has none of the present problem.
func (s Scene) FeaturedChain() *live.Snapshot {
	if i := s.Featured(); i < len(s.Chains) {
		if c := s.Chains[i]; c != nil && c.Job.Energy == s.Setup.Energy && c.Job.N == s.Setup.N && c.Job.P == s.Setup.P {
			return c
		}
	}
	return nil
}

// VerdictItem is a chain's finding in a few words, for a picture that rests on its draws.
func (s Scene) VerdictItem(rank int, c *live.Snapshot) Item {
	sign, colour := s.Verdict(c.Verdict, c.Urgency)
	return Item{Rank: rank, Spans: Spans(colour.Strong().Text(sign + " " + cmp.Or(c.Headline, c.Reason)))}
}

// DropFlat makes values that change the method also leave out the flat baseline, if that method cannot serve it.
func (s Scene) DropFlat(values setting.Values) setting.Values {
	if method := sampler.Method(values[setting.Method]); !method.Traits().Geometric {
		var names []string
		for _, m := range s.Setup.Metrics {
			if m != energy.Flat {
				names = append(names, string(m))
			}
		}
		values[setting.Metric] = strings.Join(names, ",")
	}
	return values
}

// View is a tab of the explorer. It keeps its own state, and may also be a
// [Presser] or a [Follower].
type View interface {
	// Info is asked for once.
	Info() Info
	Draw(s Scene, area chart.Area)
}

// Presser is a view with keys, which come before the general ones while it is shown.
type Presser interface {
	// Press reports whether it took the key.
	Press(s Scene, key string) bool
}

// Hinter is a view whose keys depend on its state.
type Hinter interface {
	// Hints returns those that apply now, which follow the ones in its Info.
	Hints(s Scene) []Hint
}

// Follower is a view with work in the background, or one that moves by itself.
type Follower interface {
	// Follow comes after every event, shown or not. Elapsed is the time since
	// the last frame if the event is a frame, and else 0.
	Follow(s Scene, shown bool, elapsed time.Duration)
}

// Info is what the shell needs to offer a view.
type Info struct {
	Name   string
	Charts []Chart // what the e key expands, in turn
	Hints  []Hint
	// Serves, if set, says whether the view is of use for a problem. Its tab is dimmed if not.
	Serves func(s setting.Setup) bool
	// Presets names those that open on this view.
	Presets []string
	// Pace, if set, gives the view a pace of its own, which starts at that many steps a second.
	Pace float64
}

// Drawing fills an area.
type Drawing func(s Scene, area chart.Area)

// Chart is a part of a view that can fill it. Lessons ask for it by name.
type Chart struct {
	// Title, if set, is a plainer word for it in the footer.
	Title string

	Name string
	Draw Drawing
	// Offered, if set, says whether the e key stops at it.
	Offered func(Scene) bool
}

// Shell is all that a view can ask for. A change shows in the next scene.
type Shell interface {
	// Change applies settings, or says why it cannot and leaves everything as it is.
	Change(values setting.Values)
	SetDt(steps map[energy.Metric]float64)
	// StepDt moves the Δt of one metric, or of all if it is "", along the round numbers.
	StepDt(metric energy.Metric, by int)
	// SetTolerance sets the bias that the verdict and the tuning accept. The statistics carry on.
	SetTolerance(tolerance float64)
	SetFocus(metric energy.Metric)
	SetObservable(name observable.Name)
	SetPaused(paused bool)
	// Step pauses, and takes one step.
	Step()
	// Expand fills the view with its chart of that name.
	Expand(chart string)
	// Say shows a message until the next key.
	Say(text string)
	// WatchSteps has the chains note their state, trail and last step, which slows them.
	// It holds until the next event, so a view asks for it in each Follow.
	WatchSteps()
	// Go runs a task until it is stopped or the explorer closes.
	Go(task func(ctx context.Context)) (stop context.CancelFunc)
	// Redraw asks for a frame. It alone may be called from a task.
	Redraw()
}

// Samples is the Serves of a view that has nothing to say about plain descent.
func Samples(s setting.Setup) bool { return !s.Jobs[0].Descends() }

// restRatio is how many times as long as it worked an Async rests.
const restRatio = 6

// Async is a value that is too expensive to work out in a frame. It follows its
// source K in the background, and rests in between so that the chains keep their pace.
type Async[K comparable, T any] struct {
	// Rest is the least time between two updates.
	Rest time.Duration

	source K
	latest atomic.Pointer[T]
	busy   atomic.Bool
	wake   context.CancelFunc
}

// Latest returns nil until the first value is ready.
func (a *Async[K, T]) Latest() *T { return a.latest.Load() }

// Busy reports whether an update is under way, or the rest after one.
func (a *Async[K, T]) Busy() bool { return a.busy.Load() }

// Hurry cuts short the present rest.
func (a *Async[K, T]) Hurry() {
	if a.wake != nil {
		a.wake()
	}
}

// Follow starts the work if the source is new, unless an update is under way: then
// it will ask for a frame, and the view's Follow calls again.
func (a *Async[K, T]) Follow(s Scene, source K, work func() *T) {
	if a.Busy() || source == a.source {
		return
	}
	a.source = source
	a.busy.Store(true)
	a.wake = s.Shell.Go(func(ctx context.Context) {
		began := time.Now()
		a.latest.Store(work())
		s.Shell.Redraw()
		select {
		case <-ctx.Done():
		case <-time.After(min(max(a.Rest, restRatio*time.Since(began)), time.Second)):
		}
		a.busy.Store(false)
		s.Shell.Redraw()
	})
}

// Package relax is the view of the race to equilibrium from a far start.
package relax

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync/atomic"
	"time"

	"conewalk/internal/chart"
	"conewalk/internal/number"
	"conewalk/internal/plan"
	"conewalk/internal/setting"
	"conewalk/internal/study"
	"conewalk/model"
	"conewalk/ui/internal/kit"
)

const raceDuration = 8 * time.Second

// View has the race computed at once, and then plays it back, evenly in log time.
type View struct {
	// Race computes the lanes.
	Race func(context.Context, model.Config) ([]study.Lane, error)

	subject []plan.Job
	result  *atomic.Pointer[raceResult]
	cancel  context.CancelFunc
	replays uint64
	played  float64 // the share that has been shown
}

type raceResult struct {
	lanes []study.Lane
	err   error
}

// New returns a view that starts its race when it is first shown.
func New() *View {
	return &View{Race: study.Race, result: new(atomic.Pointer[raceResult]), cancel: func() {}}
}

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name: "Relax", Presets: []string{"relaxation"}, Hints: []kit.Hint{kit.Key(0, "R", "replay")},
		Help: []kit.Topic{
			{Term: "race", Meaning: "D from a far start, against diffusion time. A chain has arrived when D enters the middle 99.9% of its law."},
		},
	}
}

// Lanes returns the race, or nil until there is one.
func (v *View) Lanes() []study.Lane {
	if result := v.result.Load(); result != nil {
		return result.lanes
	}
	return nil
}

// Follow starts a race for a new setup, and else plays on.
func (v *View) Follow(s kit.Scene, shown bool, elapsed time.Duration) {
	switch {
	case !shown:
	case !slices.EqualFunc(v.subject, s.Setup.Jobs, plan.Job.SameChain):
		v.start(s)
	case v.result.Load() != nil && v.played < 1 && !s.Paused:
		v.play(elapsed)
		s.Shell.Redraw()
	}
}

func (v *View) start(s kit.Scene) {
	v.cancel()
	problem, result := s.Setup.Planned(), new(atomic.Pointer[raceResult])
	problem.Seed += v.replays
	v.subject, v.result, v.played = s.Setup.Jobs, result, 0
	v.cancel = s.Shell.Go(func(ctx context.Context) {
		lanes, err := v.Race(ctx, problem)
		result.Store(&raceResult{lanes, err})
		s.Shell.Redraw()
	})
}

func (v *View) play(elapsed time.Duration) {
	if v.result.Load() != nil {
		v.played = min(v.played+float64(elapsed)/float64(raceDuration), 1)
	}
}

// Press replays the race with new noise, or plays a little of it.
func (v *View) Press(s kit.Scene, key string) bool {
	switch key {
	case "R":
		v.subject, v.replays = nil, v.replays+1
		s.Shell.SetPaused(false)
	case ".":
		v.play(raceDuration / 100)
		s.Shell.SetPaused(true)
	default:
		return false
	}
	return true
}

// Draw shows the race as far as it has been played.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	inside, result := s.DrawBox(area, "The race to equilibrium"), v.result.Load()
	if result == nil {
		inside.Notice("lining up…", s.Dim)
		return
	} else if result.err != nil {
		inside.Notice(result.err.Error(), s.Bad.Ink())
		return
	}
	lanes := result.lanes
	var times, values chart.Extent
	last := 0.0
	for _, lane := range lanes {
		times.Add(lane.Times...)
		values.Add(lane.D...)
		values.Add(lane.Law.High)
		if len(lane.Times) > 0 {
			last = max(last, lane.Times[len(lane.Times)-1])
		}
	}
	frame := chart.Frame{X: times.Log(), Y: values.Log(), Gutter: kit.StackGutter, XName: "diffusion time"}
	now := frame.X.Min * math.Pow(last/frame.X.Min, v.played) * (1 + 1e-9)
	s.DrawKey(area, s.Figure(0, "start λ", number.Short(lanes[0].Job.Start[0], 3)), s.Figure(0, "time", number.Short(now, 2)))

	above, table := inside.CutBottom(len(lanes))
	above, margin := above.CutLeft(above.W - 2*len(lanes) - 1)
	plot := s.Captioned(above, frame, setting.Observable(s.Setup.Energy), s.Legend(1, s.Label, "┃", "equilibrium ranges, on the right"))
	var rows [][]chart.Span
	for i, lane := range lanes {
		if colour := s.Metric(lane.Job.Metric); lane.Law.Known() {
			plot.Shade(s.Band, func(float64) (float64, float64) { return lane.Law.Low, lane.Law.High })
			plot.Bracket(margin.Sub(2*i+1, 0, 1, margin.H), colour, lane.Law.Low, lane.Law.High)
		}
	}
	for _, lane := range lanes {
		colour, shown := s.Metric(lane.Job.Metric), sort.SearchFloat64s(lane.Times, now)
		plot.Dashed().Line(colour, shown, func(i int) (float64, float64) { return lane.Times[i], lane.D[i] })
		d := math.NaN()
		if shown > 0 {
			d = lane.D[shown-1]
			plot.Mark(colour, lane.Times[shown-1], d, '●')
		}
		rows = append(rows, kit.Spans(colour.Strong().Text("● "+setting.SchemeName(lane.Job)), s.Plain.Text(fmt.Sprintf("D %-7s", number.Short(d, 3))), v.laneStatus(s, lane, now)))
	}
	kit.DrawTable(table.Inset(1, 0), rows)
}

func (v *View) laneStatus(s kit.Scene, lane study.Lane, now float64) chart.Span {
	switch {
	case lane.Arrival <= now:
		return s.Good.Strong().Text("✓ in equilibrium from time " + number.Short(lane.Arrival, 2))
	case lane.Err != nil:
		return s.Bad.Strong().Text("✗ " + lane.Err.Error() + ": lower Δt (d)")
	case !lane.Law.Known():
		return s.Dim.Text(lane.Law.Reason())
	case v.played == 1:
		return s.Warn.Ink().Text("! ran out of steps: raise Δt (D)")
	}
	return s.Dim.Text("on its way to " + number.Short(lane.Law.Low, 2) + " … " + number.Short(lane.Law.High, 2))
}

package relax

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync/atomic"
	"time"

	"conewalk/internal/input/setting"
	"conewalk/internal/live/cloud"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/study"
	"conewalk/ui/internal/kit"
)

const raceDuration = 8 * time.Second

// race is computed at once, and then played back, evenly in log time.
type race struct {
	subject []plan.Job
	result  *atomic.Pointer[raceResult]
	cancel  context.CancelFunc
	played  float64 // the share that has been shown
}

type raceResult struct {
	lanes []study.Lane
	err   error
}

// Raced reports whether the race has been computed, or has failed.
func (v *View) Raced() bool { return v.race.result.Load() != nil }

// Lanes returns the race, or nil until there is one.
func (v *View) Lanes() []study.Lane {
	return cmp.Or(v.race.result.Load(), new(raceResult)).lanes
}

// followRace starts a race for a new setup, and else plays on.
func (v *View) followRace(s kit.Scene, shown bool, elapsed time.Duration) {
	r := &v.race
	if !slices.EqualFunc(r.subject, s.Setup.Jobs, plan.Job.SameChain) {
		r.cancel()
		r.subject, r.result, r.played = nil, new(atomic.Pointer[raceResult]), 0
	}
	switch {
	case !shown || isCooling(s):
	case r.subject == nil:
		problem, result := s.Setup.Planned(), r.result
		problem.Seed += v.replays
		r.subject, r.cancel = s.Setup.Jobs, s.Shell.Go(func(ctx context.Context) {
			lanes, err := v.Race(ctx, problem)
			result.Store(&raceResult{lanes, err})
			s.Shell.Redraw()
		})
	case v.Raced() && r.played < 1 && !s.Paused && showsRace(s):
		r.play(elapsed)
		s.Shell.Redraw()
	}
}

func (r *race) play(elapsed time.Duration) {
	r.played = min(r.played+float64(elapsed)/float64(raceDuration), 1)
}

// draw shows the race as far as it has been played.
func (r *race) draw(s kit.Scene, area chart.Area) {
	inside, result := s.DrawBox(area, "Race to equilibrium"), r.result.Load()
	switch {
	case isCooling(s):
		inside.Notice("The race starts when β stops changing.", s.Dim)
		return
	case result == nil:
		inside.Notice("starting…", s.Dim)
		return
	case result.err != nil:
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
	frame := chart.Frame{X: times.Log(), Y: values.Log(), Gutter: kit.StackGutter, XName: "time"}
	now := frame.X.Min * math.Pow(last/frame.X.Min, r.played) * (1 + 1e-9)
	area.Inset(1, 0).WriteRight(0, s.Dim.Text(" start λ "), s.Strong.Text(number.Short(lanes[0].Job.Start[0], 3)+" "))

	above, table, key := inside, inside.Sub(0, 0, 0, 0), []kit.Item{s.Legend(2, s.Label, "┃", "equilibrium")}
	name := setting.Observable(s.Setup.Energy)
	if inside.H >= 10+len(lanes) && inside.W >= 56 {
		above, table = inside.CutBottom(len(lanes))
	} else {
		name = "D"
		for _, lane := range lanes {
			key = append(key, s.Series(1, lane.Job.Metric))
		}
	}
	above, margin := above.CutLeft(above.W - 2*len(lanes) - 1)
	plot := s.Captioned(above, frame, name, key...)
	var rows [][]chart.Span
	for i, lane := range lanes {
		if colour := s.Metric(lane.Job.Metric); lane.Law.Known() {
			plot.Shade(s.Band, func(float64) (float64, float64) { return lane.Law.Low, lane.Law.High })
			plot.Bracket(margin.Sub(2*i+1, 0, 1, margin.H), colour, lane.Law.Low, lane.Law.High)
		}
	}
	for _, lane := range lanes {
		colour, shown := s.Metric(lane.Job.Metric), sort.SearchFloat64s(lane.Times, now)
		plot.Dashed().With(s.LineStyle(lane.Job.Metric)).Line(colour, shown, func(i int) (float64, float64) { return lane.Times[i], lane.D[i] })
		d := math.NaN()
		if shown > 0 {
			d = lane.D[shown-1]
			plot.Mark(colour, lane.Times[shown-1], d, '●')
		}
		rows = append(rows, kit.Spans(colour.Strong().Text(s.LineStyle(lane.Job.Metric).Sample()+" "+setting.SchemeName(lane.Job)), s.Plain.Text(fmt.Sprintf("D %-7s", number.Short(d, 3))), r.laneStatus(s, lane, now)))
	}
	kit.DrawTable(table.Inset(1, 0), rows)
}

func (r *race) laneStatus(s kit.Scene, lane study.Lane, now float64) chart.Span {
	switch {
	case lane.Arrival <= now:
		return s.Good.Strong().Text("✓ arrived at time " + number.Short(lane.Arrival, 2))
	case lane.Err != nil:
		return s.Bad.Strong().Text("✗ " + lane.Err.Error() + ": " + remedy(lane.Job, lane.Law))
	case !lane.Law.Known():
		return s.Dim.Text(lane.Law.Reason())
	case r.played == 1:
		return s.Warn.Ink().Text("! ran out of steps: raise Δt (D)")
	}
	return s.Dim.Text("on its way to " + number.Short(lane.Law.Low, 2) + " … " + number.Short(lane.Law.High, 2))
}

// drawDistance shows each cloud's KS against time.
func (c *clouds) drawDistance(s kit.Scene, area chart.Area) {
	inside := s.DrawBox(area, "Distance from the law")
	var times chart.Extent
	var key []kit.Item
	name, noise := "", 0.0
	for _, state := range c.frame.Clouds {
		if state.Law.Known() && len(state.D) > 0 {
			_, first := clock(state, 1)
			unit, last := clock(state, max(c.frame.Steps, 3000))
			times.Add(first, last)
			name, noise, key = unit, max(noise, state.Noise), append(key, s.Series(1, state.Job.Metric))
		}
	}
	if key == nil {
		inside.Notice("There is no law to compare the cloud with.", s.Dim)
		return
	}
	frame := chart.Frame{X: times.Log(), Y: chart.Axis{Min: 0.01, Max: 1, Log: true}, XName: name}
	plot := s.Captioned(inside, frame, "KS", append(key, s.Legend(1, s.Label, chart.Sparse.Sample(), "noise "+number.Short(noise, 2)))...)
	plot.Level(s.Label, noise)
	for _, state := range c.frame.Clouds {
		point := func(r cloud.Reading) (x, y float64) {
			_, x = clock(state, r.Step)
			return x, max(r.KS, frame.Y.Min)
		}
		colour := s.Metric(state.Job.Metric)
		plot.Dashed().With(s.LineStyle(state.Job.Metric)).Line(colour, len(state.History), func(i int) (float64, float64) { return point(state.History[i]) })
		x, y := point(cloud.Reading{Step: max(c.frame.Steps, 1), KS: state.KS})
		plot.Mark(colour, x, y, '●')
	}
}

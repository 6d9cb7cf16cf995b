package ui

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
	"conewalk/ui/internal/kit"
)

const raceDuration = 8 * time.Second

// race is computed at once and then played back, evenly in log time.
type race struct {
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

func (r *race) finished() *raceResult {
	if r.result == nil {
		return nil
	}
	return r.result.Load()
}

func (r *race) play(elapsed time.Duration) {
	if r.finished() != nil {
		r.played = min(r.played+float64(elapsed)/float64(raceDuration), 1)
	}
}

func (a *app) reconcileRace() {
	r := &a.race
	if a.view != relaxView {
		return
	}
	if slices.EqualFunc(r.subject, a.Setup.Jobs, plan.Job.SameChain) {
		if r.finished() != nil && r.played < 1 && !a.Paused {
			a.session.Notify()
		}
		return
	}
	if r.cancel != nil {
		r.cancel()
	}
	r.subject, r.result, r.played = a.Setup.Jobs, new(atomic.Pointer[raceResult]), 0
	session, problem, result := a.session, a.Setup.Planned(), r.result
	problem.Seed += r.replays
	r.cancel = session.Go(func(ctx context.Context) {
		lanes, err := study.Race(ctx, problem)
		result.Store(&raceResult{lanes, err})
		session.Notify()
	})
}

func newRelaxView() view {
	return view{name: "Relax", draw: (*app).drawRelax, hints: []kit.Hint{kit.Key(0, "R", "replay")}, press: func(a *app, key string) bool {
		switch key {
		case "R":
			a.race.subject, a.race.replays, a.Paused = nil, a.race.replays+1, false
		case ".":
			a.race.play(raceDuration / 100)
			a.Paused = true
		default:
			return false
		}
		return true
	}}
}

func (a *app) drawRelax(area chart.Area) {
	inside, result := a.DrawBox(area, "The race to equilibrium"), a.race.finished()
	if result == nil {
		inside.Notice("lining up…", a.Dim)
		return
	} else if result.err != nil {
		inside.Notice(result.err.Error(), a.Bad.Ink())
		return
	}
	lanes := result.lanes
	var times, values chart.Extent
	last := 0.0
	for _, lane := range lanes {
		times.Add(lane.Times...)
		values.Add(lane.D...)
		if values.Add(lane.Law.High); len(lane.Times) > 0 {
			last = max(last, lane.Times[len(lane.Times)-1])
		}
	}
	frame := chart.Frame{X: times.Log(), Y: values.Log(), Gutter: kit.StackGutter, XName: "diffusion time"}
	now := frame.X.Min * math.Pow(last/frame.X.Min, a.race.played) * (1 + 1e-9)
	a.DrawKey(area, a.Figure(0, "start λ", number.Short(lanes[0].Job.Start[0], 3)), a.Figure(0, "time", number.Short(now, 2)))

	above, table := inside.CutBottom(len(lanes))
	above, margin := above.CutLeft(above.W - 2*len(lanes) - 1)
	plot := a.Captioned(above, frame, setting.Observable(a.Setup.Energy), a.Legend(1, a.Label, "┃", "equilibrium ranges, on the right"))
	var rows [][]chart.Span
	for i, lane := range lanes {
		if colour := a.Metric(lane.Job.Metric); lane.Law.Known() {
			plot.Shade(a.Band, func(float64) (float64, float64) { return lane.Law.Low, lane.Law.High })
			plot.Bracket(margin.Sub(2*i+1, 0, 1, margin.H), colour, lane.Law.Low, lane.Law.High)
		}
	}
	for _, lane := range lanes {
		colour, shown := a.Metric(lane.Job.Metric), sort.SearchFloat64s(lane.Times, now)
		plot.Dashed().Line(colour, shown, func(i int) (float64, float64) { return lane.Times[i], lane.D[i] })
		d := math.NaN()
		if shown > 0 {
			d = lane.D[shown-1]
			plot.Mark(colour, lane.Times[shown-1], d, '●')
		}
		rows = append(rows, kit.Spans(colour.Strong().Text("● "+setting.SchemeName(lane.Job)), a.Plain.Text(fmt.Sprintf("D %-7s", number.Short(d, 3))), a.laneStatus(lane, now)))
	}
	kit.DrawTable(table.Inset(1, 0), rows)
}

func (a *app) laneStatus(lane study.Lane, now float64) chart.Span {
	switch {
	case lane.Arrival <= now:
		return a.Good.Strong().Text("✓ in equilibrium from time " + number.Short(lane.Arrival, 2))
	case lane.Err != nil:
		return a.Bad.Strong().Text("✗ " + lane.Err.Error() + ": lower Δt (d)")
	case !lane.Law.Known():
		return a.Dim.Text(lane.Law.Reason())
	case a.race.played == 1:
		return a.Warn.Ink().Text("! ran out of steps: raise Δt (D)")
	}
	return a.Dim.Text("on its way to " + number.Short(lane.Law.Low, 2) + " … " + number.Short(lane.Law.High, 2))
}

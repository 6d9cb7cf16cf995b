package ui

import (
	"context"
	"slices"
	"sync/atomic"

	"conewalk/energy"
	"conewalk/internal/chart"
	"conewalk/internal/judge"
	"conewalk/internal/number"
	"conewalk/internal/study"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// tuning is the search for step sizes. It starts when its view is first shown
// for a problem, and goes on behind the other views.
type tuning struct {
	tolerance float64
	subject   []sampler.Config // what the search is about, which Δt is not
	ladders   []*atomic.Pointer[study.Ladder]
	cancel    context.CancelFunc
	stopped   bool
}

func newTuning() tuning { return tuning{tolerance: study.DefaultTolerance, cancel: func() {}} }

func (t *tuning) stop() {
	t.cancel()
	t.stopped = true
}

func (t *tuning) discard() {
	t.cancel()
	t.subject, t.ladders, t.stopped = nil, nil, false
}

func (t *tuning) running() bool {
	return !t.stopped && slices.ContainsFunc(t.ladders, func(l *atomic.Pointer[study.Ladder]) bool { return l.Load() == nil || !l.Load().Done })
}

func (a *app) reconcileTuning() {
	var subject []sampler.Config
	for _, job := range a.Setup.Jobs {
		subject = append(subject, sampler.Config{Gibbs: job.Gibbs, Curvature: job.Curvature, Seed: job.Seed})
	}
	t := &a.tuning
	if slices.Equal(subject, t.subject) {
		return
	}
	if t.discard(); a.view != tuneView {
		return
	}
	t.subject = subject
	for range subject {
		t.ladders = append(t.ladders, new(atomic.Pointer[study.Ladder]))
	}
	session, problem, tolerance, ladders := a.session, a.Setup.Config, t.tolerance, t.ladders
	t.cancel = session.Go(func(ctx context.Context) {
		_, _ = study.TuneAll(ctx, problem, tolerance, func(i int, l study.Ladder) { // the problem has been planned before
			ladders[i].Store(&l)
			session.Notify()
		})
	})
}

func newTuneView() view {
	return view{
		name: "Tune", press: (*app).pressInTune, hints: []kit.Hint{kit.Key(0, "enter", "adopt"), kit.Key(2, "t/T", "tolerance"), kit.Key(3, "esc", "stop"), kit.Key(3, "R", "again")},
		draw: perLadder(func(a *app, area chart.Area, l *study.Ladder, dt float64) {
			if area.H < 12 {
				a.drawBias(area, l, dt)
				return
			}
			rows := area.Rows(3, 2)
			a.drawBias(rows[0], l, dt)
			a.drawEfficiency(rows[1], l, dt)
		}),
		charts: []namedChart{{"bias", perLadder((*app).drawBias)}, {"efficiency", perLadder((*app).drawEfficiency)}},
	}
}

func (a *app) pressInTune(key string) bool {
	switch t := &a.tuning; key {
	case "enter":
		a.adoptRecommendations()
	case "t":
		t.tolerance = max(number.Step(t.tolerance, -1), study.MinTolerance)
		t.discard()
	case "T":
		t.tolerance = min(number.Step(t.tolerance, 1), study.MaxTolerance)
		t.discard()
	case "R":
		t.discard()
	default:
		return false
	}
	return true
}

func (a *app) adoptRecommendations() {
	steps := map[energy.Metric]float64{}
	for _, latest := range a.tuning.ladders {
		if l := latest.Load(); l != nil && l.Dt > 0 {
			steps[l.Job.Metric] = l.Dt
		}
	}
	if len(steps) == 0 {
		a.say("There is no recommendation to adopt yet.")
		return
	}
	a.adopt(a.Setup.WithDt(steps))
}

// perLadder draws a panel for each ladder, with its conclusion under the drawing.
func perLadder(draw func(a *app, area chart.Area, l *study.Ladder, dt float64)) drawing {
	return func(a *app, area chart.Area) {
		for i, latest := range a.tuning.ladders {
			inside, l := a.drawPanel(area.Column(i, len(a.tuning.ladders)), i), latest.Load()
			switch {
			case l == nil:
				inside.Notice("starting…", a.Dim)
			case len(l.Rungs) == 0:
				inside.Inset(1, 0).Notice(l.Note, a.Dim)
			default:
				above, below := inside.CutBottom(2)
				if l.Done && !(l.Dt > 0) {
					above, below = inside.CutBottom(len(chart.Wrap("! "+l.Note, inside.W-2)))
				}
				draw(a, above, l, a.Setup.Jobs[i].Dt)
				a.drawConclusion(below.Inset(1, 0), l, a.Setup.Jobs[i].Dt)
			}
		}
	}
}

func (a *app) drawConclusion(area chart.Area, l *study.Ladder, dt float64) {
	switch {
	case l.Dt > 0:
		action := "  enter adopts it"
		if l.Dt == dt {
			action = "  in use"
		}
		area.Write(0, 0, a.Good.Strong().Text("★ use Δt "+number.Exact(l.Dt)), a.Plain.Text(action))
		area.Write(0, 1, a.Dim.Text(l.Note))
	case l.Done:
		area.Paragraph("! "+l.Note, a.Warn.Strong())
	case a.tuning.stopped:
		area.Paragraph("Stopped, with too little evidence. R starts again.", a.Dim)
	default:
		area.Write(0, 0, a.Dim.Text(l.Note))
		area.Row(1).Fill('░', a.Axis.Ink())
		area.Row(1).Meter(l.Progress, a.Metric(l.Job.Metric))
	}
}

func ladderFrame(l *study.Ladder, dt float64, y chart.Extent) chart.Frame {
	var steps chart.Extent
	for _, r := range l.Rungs {
		steps.Add(r.Dt)
	}
	if span := steps.Log(); dt > span.Min/1e3 && dt < span.Max*1e3 {
		steps.Add(dt)
	}
	return chart.Frame{X: steps.Log(), Y: y.Log(), Gutter: kit.StackGutter + 1, XName: "Δt"}
}

func (a *app) drawBias(area chart.Area, l *study.Ladder, dt float64) {
	var distances chart.Extent
	distances.Add(l.Tolerance/2, 1)
	for _, r := range l.Rungs {
		distances.Add(r.KS, r.Band)
	}
	frame, colour := ladderFrame(l, dt, distances), a.Metric(l.Job.Metric)
	plot := a.Captioned(area, frame, "KS", a.Legend(0, a.Good, "⠒", "tol. "+number.Exact(l.Tolerance)), a.Legend(1, colour, "●", "bias"),
		a.Legend(1, colour, "○", "noise"), a.Legend(2, a.Bad, "✗", "diverged"), a.Legend(3, a.Label, "⠂⠂", "band"))
	band := between(l.Rungs, func(r study.Rung) (float64, float64) { return r.Dt, r.Band })
	plot.Shade(a.Band, func(x float64) (float64, float64) { return frame.Y.Min, band(x) })
	plot.Dotted(a.Label, band)
	plot.Curve(a.Good, func(float64) float64 { return l.Tolerance })
	a.drawRungs(plot, frame, l, dt, func(r study.Rung) float64 { return r.KS })
}

func (a *app) drawEfficiency(area chart.Area, l *study.Ladder, dt float64) {
	var gains chart.Extent
	for _, r := range l.Rungs {
		gains.Add(r.ESSPerStep)
	}
	frame := ladderFrame(l, dt, gains)
	a.drawRungs(a.Captioned(area, frame, "ESS per step"), frame, l, dt, func(r study.Rung) float64 { return r.ESSPerStep })
}

func (a *app) drawRungs(plot chart.Plot, frame chart.Frame, l *study.Ladder, dt float64, value func(study.Rung) float64) {
	colour := a.Metric(l.Job.Metric)
	plot.Rule(a.Accent, dt, "now")
	plot.Dashed().Line(a.Fade(colour, 0.6), len(l.Rungs), func(i int) (float64, float64) { return l.Rungs[i].Dt, value(l.Rungs[i]) })
	for _, r := range l.Rungs {
		switch r.Verdict {
		case judge.Diverged:
			plot.Mark(a.Bad, r.Dt, frame.Y.Max, '✗')
		case judge.Biased:
			plot.Mark(colour, r.Dt, value(r), '●')
		default:
			plot.Mark(colour, r.Dt, value(r), '○')
		}
	}
	if i := slices.IndexFunc(l.Rungs, func(r study.Rung) bool { return r.Dt == l.Dt }); i >= 0 {
		plot.Mark(a.Good, l.Dt, value(l.Rungs[i]), '★')
	}
}

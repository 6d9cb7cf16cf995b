// Package tune is the view of the search for the largest step with a tolerable
// bias.
package tune

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"conewalk/energy"
	"conewalk/internal/chart"
	"conewalk/internal/judge"
	"conewalk/internal/number"
	"conewalk/internal/plan"
	"conewalk/internal/study"
	"conewalk/model"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// View starts its search when it is first shown for a problem. The search
// goes on behind the other views.
type View struct {
	// Search measures the ladders, and publishes them as they fill in.
	Search func(ctx context.Context, p model.Config, tolerance float64, publish func(int, study.Ladder)) ([]study.Ladder, error)

	tolerance float64
	subject   []sampler.Config // what the search is about, which Δt is not
	ladders   []atomic.Pointer[study.Ladder]
	cancel    context.CancelFunc
	stopped   bool
}

// New returns a view with the default tolerance.
func New() *View {
	return &View{Search: study.TuneAll, tolerance: plan.DefaultTolerance, cancel: func() {}}
}

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name:   "Tune",
		Hints:  []kit.Hint{kit.Key(0, "enter", "adopt"), kit.Key(2, "t/T", "tolerance"), kit.Key(3, "esc", "stop"), kit.Key(3, "R", "again")},
		Charts: []kit.Chart{{Name: "bias", Draw: v.perLadder(drawBias)}, {Name: "efficiency", Draw: v.perLadder(drawEfficiency)}},
		Help: []kit.Topic{
			{Term: "KS", Meaning: "Each mark is a run at one Δt. Bias rises in step with Δt; under the band it cannot be told from noise. The star is the largest Δt within the tolerance."},
			{Term: "ESS per step", Meaning: "What a larger Δt buys."},
		},
	}
}

// Ladders returns the latest ladder of each job. One that has none yet is nil.
func (v *View) Ladders() (ladders []*study.Ladder) {
	for i := range v.ladders {
		ladders = append(ladders, v.ladders[i].Load())
	}
	return ladders
}

// Running reports whether a search is under way.
func (v *View) Running() bool {
	return !v.stopped && slices.ContainsFunc(v.Ladders(), func(l *study.Ladder) bool { return l == nil || !l.Done })
}

func (v *View) discard() {
	v.cancel()
	v.subject, v.ladders, v.stopped = nil, nil, false
}

// Follow drops a search whose problem has gone, and starts one when it is wanted.
func (v *View) Follow(s kit.Scene, shown bool, _ time.Duration) {
	var subject []sampler.Config
	for _, job := range s.Setup.Jobs {
		subject = append(subject, sampler.Config{Gibbs: job.Gibbs, Curvature: job.Curvature, Seed: job.Seed})
	}
	if slices.Equal(subject, v.subject) {
		return
	}
	v.discard()
	if !shown {
		return
	}
	tolerance, ladders := v.tolerance, make([]atomic.Pointer[study.Ladder], len(subject))
	v.subject, v.ladders = subject, ladders
	v.cancel = s.Shell.Go(func(ctx context.Context) {
		_, _ = v.Search(ctx, s.Setup.Config, tolerance, func(i int, l study.Ladder) { // the problem has been planned before
			ladders[i].Store(&l)
			s.Shell.Redraw()
		})
	})
}

// Press steers the search.
func (v *View) Press(s kit.Scene, key string) bool {
	switch {
	case key == "enter":
		v.adopt(s.Shell)
	case key == "t":
		v.tolerance = max(number.Step(v.tolerance, -1), plan.MinTolerance)
		v.discard()
	case key == "T":
		v.tolerance = min(number.Step(v.tolerance, 1), plan.MaxTolerance)
		v.discard()
	case key == "R":
		v.discard()
	case key == "esc" && v.Running():
		v.cancel()
		v.stopped = true
	default:
		return false
	}
	return true
}

func (v *View) adopt(shell kit.Shell) {
	steps := map[energy.Metric]float64{}
	for _, l := range v.Ladders() {
		if l != nil && l.Dt > 0 {
			steps[l.Job.Metric] = l.Dt
		}
	}
	if len(steps) == 0 {
		shell.Say("There is no recommendation to adopt yet.")
		return
	}
	shell.SetDt(steps)
}

// Draw shows the bias of each step, and what it buys if there is room.
func (v *View) Draw(s kit.Scene, area chart.Area) { v.perLadder(drawLadder)(s, area) }

func drawLadder(s kit.Scene, area chart.Area, l *study.Ladder, dt float64) {
	if area.H < 12 {
		drawBias(s, area, l, dt)
		return
	}
	rows := area.Rows(3, 2)
	drawBias(s, rows[0], l, dt)
	drawEfficiency(s, rows[1], l, dt)
}

// perLadder draws a panel for each ladder, with its conclusion under the drawing.
func (v *View) perLadder(draw func(s kit.Scene, area chart.Area, l *study.Ladder, dt float64)) kit.Drawing {
	return func(s kit.Scene, area chart.Area) {
		for i, l := range v.Ladders() {
			inside := s.DrawPanel(area.Column(i, len(v.ladders)), i)
			switch {
			case l == nil:
				inside.Notice("starting…", s.Dim)
			case len(l.Rungs) == 0:
				inside.Inset(1, 0).Notice(l.Note, s.Dim)
			default:
				above, below := inside.CutBottom(2)
				if l.Done && !(l.Dt > 0) {
					above, below = inside.CutBottom(len(chart.Wrap("! "+l.Note, inside.W-2)))
				}
				draw(s, above, l, s.Setup.Jobs[i].Dt)
				v.drawConclusion(s, below.Inset(1, 0), l, s.Setup.Jobs[i].Dt)
			}
		}
	}
}

func (v *View) drawConclusion(s kit.Scene, area chart.Area, l *study.Ladder, dt float64) {
	switch {
	case l.Dt > 0:
		action := "  enter adopts it"
		if l.Dt == dt {
			action = "  in use"
		}
		area.Write(0, 0, s.Good.Strong().Text("★ use Δt "+number.Exact(l.Dt)), s.Plain.Text(action))
		area.Write(0, 1, s.Dim.Text(l.Note))
	case l.Done:
		area.Paragraph("! "+l.Note, s.Warn.Strong())
	case v.stopped:
		area.Paragraph("Stopped, with too little evidence. R starts again.", s.Dim)
	default:
		area.Write(0, 0, s.Dim.Text(l.Note))
		area.Row(1).Fill('░', s.Axis.Ink())
		area.Row(1).Meter(l.Progress, s.Metric(l.Job.Metric))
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

func drawBias(s kit.Scene, area chart.Area, l *study.Ladder, dt float64) {
	var distances chart.Extent
	distances.Add(l.Tolerance/2, 1)
	for _, r := range l.Rungs {
		distances.Add(r.KS, r.Band)
	}
	frame, colour := ladderFrame(l, dt, distances), s.Metric(l.Job.Metric)
	plot := s.Captioned(area, frame, "KS", s.Legend(0, s.Good, "⠒", "tol. "+number.Exact(l.Tolerance)), s.Legend(1, colour, "●", "bias"),
		s.Legend(1, colour, "○", "noise"), s.Legend(2, s.Bad, "✗", "diverged"), s.Legend(3, s.Label, "⠂⠂", "band"))
	band := kit.Between(l.Rungs, func(r study.Rung) (float64, float64) { return r.Dt, r.Band })
	plot.Shade(s.Band, func(x float64) (float64, float64) { return frame.Y.Min, band(x) })
	plot.Dotted(s.Label, band)
	plot.Curve(s.Good, func(float64) float64 { return l.Tolerance })
	drawRungs(s, plot, frame, l, dt, func(r study.Rung) float64 { return r.KS })
}

func drawEfficiency(s kit.Scene, area chart.Area, l *study.Ladder, dt float64) {
	var gains chart.Extent
	for _, r := range l.Rungs {
		gains.Add(r.ESSPerStep)
	}
	frame := ladderFrame(l, dt, gains)
	drawRungs(s, s.Captioned(area, frame, "ESS per step"), frame, l, dt, func(r study.Rung) float64 { return r.ESSPerStep })
}

func drawRungs(s kit.Scene, plot chart.Plot, frame chart.Frame, l *study.Ladder, dt float64, value func(study.Rung) float64) {
	colour := s.Metric(l.Job.Metric)
	plot.Rule(s.Accent, dt, "now")
	plot.Dashed().Line(s.Fade(colour, 0.6), len(l.Rungs), func(i int) (float64, float64) { return l.Rungs[i].Dt, value(l.Rungs[i]) })
	for _, r := range l.Rungs {
		switch r.Verdict {
		case judge.Diverged:
			plot.Mark(s.Bad, r.Dt, frame.Y.Max, '✗')
		case judge.Biased:
			plot.Mark(colour, r.Dt, value(r), '●')
		default:
			plot.Mark(colour, r.Dt, value(r), '○')
		}
	}
	if i := slices.IndexFunc(l.Rungs, func(r study.Rung) bool { return r.Dt == l.Dt }); i >= 0 {
		plot.Mark(s.Good, l.Dt, value(l.Rungs[i]), '★')
	}
}

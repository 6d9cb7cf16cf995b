package tune

import (
	"math"
	"strings"

	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/study"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

func drawLadder(s kit.Scene, area chart.Area, l *study.Ladder, dt float64) {
	switch above, below := area.CutBottom((2*area.H + 2) / 5); {
	case area.H >= 12:
		drawCost(s, above, l, dt)
		drawEfficiency(s, below, l, dt)
	case l.Job.Method.Exact():
		drawEfficiency(s, area, l, dt)
	default:
		drawBias(s, area, l, dt)
	}
}

// drawCost shows what a larger step costs: bias, or an exact method's rejections.
func drawCost(s kit.Scene, area chart.Area, l *study.Ladder, dt float64) {
	if !l.Job.Method.Exact() {
		drawBias(s, area, l, dt)
		return
	}
	frame := ladderFrame(l, dt, chart.Axis{Max: 1, Label: number.Percent})
	drawRungs(s, s.Captioned(area, frame, "accepted"), frame, l, dt, func(r study.Rung) float64 { return r.Acceptance })
}

// perLadder draws a panel for each ladder, with its conclusion under the drawing.
func (v *View) perLadder(draw func(s kit.Scene, area chart.Area, l *study.Ladder, dt float64)) kit.Drawing {
	return func(s kit.Scene, area chart.Area) {
		for i, l := range v.Ladders() {
			inside := s.DrawPanel(area.Column(i, len(v.metrics)), i)
			switch {
			case l == nil:
				inside.Notice("starting…", s.Dim)
			case l.Job.Method.Traits().TunesItself && l.Dt > 0:
				inside.Inset(2, 0).Notice("This method chooses its own Δt ("+l.Note+").", s.Plain)
			case len(l.Rungs) == 0 || l.Job.Method.Traits().TunesItself:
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
		action := ""
		if l.Dt == dt {
			action = "  in use"
		} else if !s.OnSlide {
			action = "  enter adopts it"
		}
		area.Write(0, 0, s.Good.Strong().Text("★ use Δt "+number.Exact(l.Dt)), s.Plain.Text(action))
		note := l.Note
		if chart.Width(s.Dim.Text(note)) > area.W {
			note, _, _ = strings.Cut(note, " at Δt")
		}
		area.Write(0, 1, s.Dim.Text(note))
	case l.Done:
		area.Paragraph("! "+l.Note, s.Warn.Strong())
	case v.stopped:
		area.Paragraph("Stopped before there was a result. Press R to start again.", s.Dim)
	default:
		area.Write(0, 0, s.Dim.Text(l.Note))
		if !s.Colourless() {
			area.Row(1).Meter(1, s.Band)
		}
		area.Row(1).Meter(math.Round(l.Progress*float64(area.W))/float64(area.W), s.Metric(l.Job.Metric))
	}
}

func ladderFrame(l *study.Ladder, dt float64, y chart.Axis) chart.Frame {
	var steps chart.Extent
	for _, r := range l.Rungs {
		steps.Add(r.Dt)
	}
	if span := steps.Log(); dt > span.Min/1e3 && dt < span.Max*1e3 {
		steps.Add(dt)
	}
	return chart.Frame{X: steps.Log(), Y: y, Gutter: kit.StackGutter + 1, XName: "Δt"}
}

func drawBias(s kit.Scene, area chart.Area, l *study.Ladder, dt float64) {
	var distances chart.Extent
	distances.Add(l.Tolerance/2, 0.99) // so that the axis ends at 1
	for _, r := range l.Rungs {
		distances.Add(r.KS, r.Band)
	}
	frame, colour := ladderFrame(l, dt, distances.Log()), s.Metric(l.Job.Metric)
	plot := s.Captioned(area, frame, "KS", s.Legend(0, s.Good, "⠒", "tolerance "+number.Exact(l.Tolerance)), s.Legend(1, colour, "●", "bias"),
		s.Legend(1, colour, "○", "no bias seen"), s.Legend(2, s.Bad, "✗", "diverged"), s.BandLegend(3))
	band := kit.Between(l.Rungs, func(r study.Rung) (float64, float64) { return r.Dt, r.Band })
	s.DrawBand(plot, func(x float64) (float64, float64) { return 0, band(x) })
	plot.Curve(s.Good, func(float64) float64 { return l.Tolerance })
	drawRungs(s, plot, frame, l, dt, func(r study.Rung) float64 {
		if r.Dt == l.Dt && r.KS > l.Tolerance { // that is its noise, and the fit knows better
			return max(l.Bias, frame.Y.Min)
		}
		return r.KS
	})
}

func drawEfficiency(s kit.Scene, area chart.Area, l *study.Ladder, dt float64) {
	var gains chart.Extent
	for _, r := range l.Rungs {
		gains.Add(r.ESSPerStep)
	}
	frame := ladderFrame(l, dt, gains.Log())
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
	if best, found := l.Answer(); found {
		plot.Mark(s.Good, l.Dt, value(best), '★')
	}
}

// drawMethods compares the methods, each at its own best step. The metrics stand
// one above the other if there is room, which leaves the width for the bars.
func (v *View) drawMethods(s kit.Scene, area chart.Area) {
	count, rows, pitch := len(s.Setup.Jobs), len(sampler.Methods()), 1
	height := rows + 3 // with the heading and the frame
	if area.H >= count*(height+rows) {
		pitch = 2
	}
	for i, job := range s.Setup.Jobs[:min(count, len(v.metrics))] {
		box := area.Column(i, count)
		if area.H >= count*height {
			box = area.Stripe(i, count)
		}
		colour := s.Metric(job.Metric)
		inside := box.Box(s.Fade(colour, 0.55).Ink(), colour.Strong().Text(setting.ShortName(job.Metric)), s.Plain.Text(" · each method at its best Δt"))
		v.drawTable(s, inside.Inset(1, max(inside.H-1-pitch*rows, 0)/2), i, pitch)
	}
}

func (v *View) drawTable(s kit.Scene, area chart.Area, job, pitch int) {
	const nameWidth, barStart = 14, 47
	write := func(y int, style chart.Style, cells ...string) {
		for i, end := range []int{21, 28, 38, 45}[:len(cells)] {
			area.Sub(0, y, min(end, end*area.W/45), 1).WriteRight(0, style.Text(cells[i]))
		}
	}
	write(0, s.Dim, "Δt", "bias", "ESS/grad", "ESS/s")
	fastest, answers := 0.0, map[sampler.Method]study.Rung{}
	for _, method := range sampler.Methods() {
		if l := v.laddersOf(method)[job]; l != nil {
			if best, found := l.Answer(); found {
				answers[method], fastest = best, max(fastest, best.ESSPerSecond)
			}
		}
	}
	for i, method := range sampler.Methods() {
		y, style, l := (i+1)*pitch, s.Plain, v.laddersOf(method)[job]
		pointer := "  "
		if method == v.subject.Method {
			style = s.Strong
		}
		if method == v.picked && !s.OnSlide {
			pointer, style = "▸ ", s.Key
		}
		area.Write(0, y, style.Text(pointer+string(method)))
		s.Mouse.OnClick(area.Row(y), func() { v.picked = method })
		best, found := answers[method]
		switch rest := area.Sub(nameWidth+1, y, area.W-nameWidth-1, 1); {
		case found:
			bias := number.Short(l.Bias, 1)
			if method.Exact() {
				bias = "none"
			}
			write(y, style, number.Short(l.Dt, 2), bias, number.Short(best.ESSPerGradient, 2), number.Count(best.ESSPerSecond))
			if area.W > barStart+3 {
				area.Sub(barStart, y, area.W-barStart, 1).Meter(best.ESSPerSecond/fastest, s.Metric(l.Job.Metric))
			}
		case l != nil && l.Done:
			rest.Write(0, 0, s.Dim.Text(kit.Respell(l.Note)))
		case v.stopped:
			rest.Write(0, 0, s.Dim.Text("stopped"))
		case l != nil:
			rest.Write(0, 0, s.Dim.Text("measuring… "+number.Percent(l.Progress)))
		default:
			rest.Write(0, 0, s.Dim.Text("waiting"))
		}
	}
}

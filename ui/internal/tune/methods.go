package tune

import (
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/study"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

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

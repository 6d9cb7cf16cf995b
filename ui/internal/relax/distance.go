package relax

import (
	"conewalk/internal/live/cloud"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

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
		inside.Notice("There is no cloud with a law to measure it against.", s.Dim)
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

package liveview

import (
	"math"
	"slices"

	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
)

func (sub *subject) frame(y chart.Axis) chart.Frame {
	return chart.Frame{X: chart.Axis{Min: sub.Low, Max: sub.High}, Y: y, Gutter: kit.StackGutter, XName: sub.Observable.Symbol(), Unlabelled: sub.unlabelled}
}

func (sub *subject) lawLegend(s kit.Scene, rank int) kit.Item {
	if !sub.Law.Known() {
		return kit.Item{}
	}
	return s.Legend(rank, s.Ink, chart.Thin.Sample(), sub.Law.Name())
}

func drawHistogram(s kit.Scene, area chart.Area, sub *subject) {
	metric, name := s.Metric(sub.chain.Job.Metric), sub.Observable.Definition(sub.chain.Job.Energy)
	if chart.Width(chart.Span{Text: name}) > area.W/2 {
		name = sub.Observable.Symbol()
	}
	colour, others := s.Fade(metric, 0.66), slices.Concat(sub.otherLaws, sub.past)
	key := []kit.Item{s.Legend(3, colour, "▆▆", "draws"), sub.lawLegend(s, 0)}
	for _, c := range others {
		key = append(key, c.legend(s, sub.Range))
	}
	plot := s.Captioned(area, sub.frame(chart.Axis{Max: sub.top, Baseline: true}), name, key...)
	plot.Bars(colour, func(x, width float64) float64 { return judge.Density(sub.ECDF.At, x, width) })
	if sub.Law.Known() {
		ofLaw(sub.Law).drawDensity(plot, s.Ink)
	}
	for _, c := range others {
		c.drawDensity(plot.Behind().With(c.lineStyle), c.colour)
	}
	plot.Flag(metric, sub.Mean, "mean "+number.Beside(sub.Mean, sub.SD))
}

// drawDensity averages over a cell, as the bars do. It leaves out the far tails,
// where the curve would only hide stray draws.
func (d distribution) drawDensity(plot chart.Plot, colour chart.Color) {
	xs := plot.Across()
	if len(xs) < chart.DotsAcross+1 {
		return
	}
	width := max(xs[chart.DotsAcross]-xs[0], d.grain)
	plot.Curve(colour, func(x float64) float64 {
		if x < d.Low-width || x > d.High+width {
			return math.NaN()
		}
		return judge.Density(d.cdf, x, width)
	})
}

// legend names a curve, and says where it is if it lies beyond the axis.
func (c curve) legend(s kit.Scene, shown chart.Range) kit.Item {
	place := c.name + " at " + number.Beside((c.Low+c.High)/2, max(c.Width(), math.Abs(c.Low-shown.Low)))
	switch {
	case c.High < shown.Low:
		return s.Legend(c.rank, c.colour, "◂", place)
	case c.Low > shown.High:
		return s.Legend(c.rank, c.colour, "▸", place)
	}
	return s.Legend(c.rank, c.colour, c.lineStyle.Sample(), c.name)
}

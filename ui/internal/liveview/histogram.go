package liveview

import (
	"math"
	"slices"

	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/theory"
	"conewalk/ui/internal/kit"
)

func (sub *subject) frame(y chart.Axis) chart.Frame {
	return chart.Frame{X: chart.Axis{Min: sub.low, Max: sub.high}, Y: y, Gutter: kit.StackGutter, XName: sub.Observable.Symbol()}
}

// lawLegend names the kind of law, if it has that many cells to do so.
func (sub *subject) lawLegend(s kit.Scene, rank, cells int) kit.Item {
	name := string(sub.Law.Kind)
	switch {
	case !sub.Law.Known():
		return kit.Item{}
	case sub.Law.Kind == theory.Reference && cells >= 22:
		name += " ±" + number.Short(sub.Law.Error, 1)
	case cells < 16:
		name = "law"
	}
	return s.Legend(rank, s.Ink, chart.Thin.Sample(), name)
}

func drawHistogram(s kit.Scene, area chart.Area, sub *subject) {
	metric, name := s.Metric(sub.chain.Job.Metric), sub.Observable.Definition(sub.chain.Job.Energy)
	if chart.Width(chart.Span{Text: name}) > area.W/2 {
		name = sub.Observable.Symbol()
	}
	colour, spare := s.Fade(metric, 0.66), area.W-2-chart.Width(chart.Span{Text: name})
	var key []kit.Item
	others := slices.Concat(sub.otherLaws, sub.past)
	for i, c := range others {
		if i < len(sub.otherLaws) && spare >= 26+14*(len(others)-i) {
			c.name += "'s law"
		}
		key = append(key, c.legend(s, sub.span))
		spare -= 2 + chart.Width(key[len(key)-1].Spans...)
	}
	key = append([]kit.Item{s.Legend(3, colour, "▆▆", "draws"), sub.lawLegend(s, 2, spare)}, key...)
	plot := s.Captioned(area, sub.frame(chart.Axis{Max: sub.top}), name, key...)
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
		if x < d.low-width || x > d.high+width {
			return math.NaN()
		}
		return judge.Density(d.cdf, x, width)
	})
}

// legend names a curve, and says where it is if it lies beyond the axis.
func (c curve) legend(s kit.Scene, shown span) kit.Item {
	place := c.name + " at " + number.Beside((c.low+c.high)/2, max(c.width(), math.Abs(c.low-shown.low)))
	switch {
	case c.high < shown.low:
		return s.Legend(1, c.colour, "◂", place)
	case c.low > shown.high:
		return s.Legend(1, c.colour, "▸", place)
	}
	return s.Legend(1, c.colour, c.lineStyle.Sample(), c.name)
}

func drawCDF(s kit.Scene, area chart.Area, sub *subject) {
	colour, lineStyle := s.Metric(sub.chain.Job.Metric), chart.Thin
	if s.Colourless() {
		lineStyle = chart.Thick
	}
	shares := chart.Axis{Max: 1, Ticks: []number.Tick{{Label: "0"}, {Value: 0.5, Label: "0.5"}, {Value: 1, Label: "1"}}} // or it may be stretched past 1
	plot := s.Captioned(area, sub.frame(shares), "CDF", s.Legend(1, colour, lineStyle.Sample(), "draws"), sub.lawLegend(s, 0, area.W-16))
	plot.With(lineStyle).Curve(colour, sub.ECDF.At)
	if sub.Law.Known() {
		plot.Dashed().Curve(s.Ink, sub.Law.CDF)
	}
	for _, c := range slices.Concat(sub.otherLaws, sub.past) {
		plot.Behind().With(c.lineStyle).Curve(c.colour, func(x float64) float64 {
			if x < c.low || x > c.high {
				return math.NaN()
			}
			return c.cdf(x)
		})
	}
}

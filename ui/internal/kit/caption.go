package kit

import (
	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
)

// StackGutter aligns charts that are drawn one above the other.
const StackGutter = 6

// DrawBox frames a part of a view that belongs to no one chain.
func (s Scene) DrawBox(area chart.Area, title string) chart.Area {
	return area.Box(s.Axis.Ink(), s.Strong.Text(title))
}

// Legend is one entry of a chart's key.
func (s Scene) Legend(rank int, c chart.Color, sample, name string) Item {
	return Item{Rank: rank, Spans: Spans(c.Ink().Text(sample), s.Dim.Text(" "+name))}
}

// Series is the entry of a metric on a chart of several, whose curve is drawn
// with plot.With(s.LineStyle(metric)).
func (s Scene) Series(rank int, m energy.Metric) Item {
	return s.Legend(rank, s.Metric(m), s.LineStyle(m).Sample(), setting.ShortName(m))
}

// Captioned draws a chart's name and key in the top row of the area, and the
// axes under it.
func (s Scene) Captioned(area chart.Area, frame chart.Frame, name string, key ...Item) chart.Plot {
	caption, rest := area.CutTop(1)
	s.DrawItems(caption.Inset(1, 0), 2, append([]Item{{Spans: Spans(s.Plain.Text(name))}}, key...)...)
	return s.Plot(rest, frame)
}

// Counted labels an axis of steps or draws.
func Counted(axis chart.Axis) chart.Axis {
	axis.Label = number.Count
	return axis
}

// DrawBand shades what noise explains or, where nothing can be shaded, outlines it.
func (s Scene) DrawBand(plot chart.Plot, bounds func(x float64) (low, high float64)) {
	if plot.Shade(s.Band, bounds); s.Paper == 0 {
		plot.Dotted(s.Label, func(x float64) float64 { low, _ := bounds(x); return low })
		plot.Dotted(s.Label, func(x float64) float64 { _, high := bounds(x); return high })
	}
}

// BandLegend is the entry of [Scene.DrawBand].
func (s Scene) BandLegend(rank int) Item {
	if s.Paper == 0 {
		return s.Legend(rank, s.Label, chart.Sparse.Sample(), "noise band")
	}
	return s.Legend(rank, s.Band, "██", "noise band")
}

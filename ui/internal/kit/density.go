package kit

import (
	"math"

	"conewalk/internal/law/laws"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/theory"
)

// Distribution is a law, or some draws.
type Distribution struct {
	CDF func(float64) float64
	chart.Range
	// Grain is the least width over which its density looks smooth.
	Grain float64
}

// OfLaw returns the distribution of a law that is known.
func OfLaw(law laws.Law) Distribution {
	d := Distribution{CDF: law.CDF, Range: chart.Range{Low: law.Low, High: law.High}}
	if law.Kind == theory.Reference { // which is itself a histogram
		d.Grain = d.Width() / 25
	}
	return d
}

// Peak returns the highest density of the cells that a range is cut into.
func (d Distribution) Peak(over chart.Range, cells int) (peak float64) {
	cells = max(min(cells, int(over.Width()/max(d.Grain, over.Width()/60))), 1)
	width, below := over.Width()/float64(cells), d.CDF(over.Low)
	for i := range cells {
		upTo := d.CDF(over.Low + width*float64(i+1))
		peak, below = max(peak, (upTo-below)/width), upTo
	}
	return peak
}

// DrawDensity averages over a cell, as the bars do. It leaves out the far tails,
// where the curve would only hide stray draws.
func (d Distribution) DrawDensity(plot chart.Plot, colour chart.Color) {
	xs := plot.Across()
	if len(xs) < chart.DotsAcross+1 {
		return
	}
	width := max(xs[chart.DotsAcross]-xs[0], d.Grain)
	plot.Curve(colour, func(x float64) float64 {
		if x < d.Low-width || x > d.High+width {
			return math.NaN()
		}
		return judge.Density(d.CDF, x, width)
	})
}

const (
	// Loosest is how many times as long as its data need an axis may be, before it moves.
	Loosest = 2.4
	// headroom leaves a new density axis room for a colder law, and for the mean's label.
	headroom = 1.2
)

// Window is the range of a histogram's values, and the top of its densities. It moves
// as seldom as it can, so that a change moves the curves and not the labels.
type Window struct {
	chart.Range
	Top float64
}

// Cover moves the window if it misses the bulk of a range, or is far too wide for it.
func (w *Window) Cover(need chart.Range) {
	if w.With(Bulk(need)) != w.Range || w.Width() > Loosest*padded(need).Width() {
		w.Range = padded(need)
	}
}

// Reach does the same for the highest density, unless that is 0.
func (w *Window) Reach(peak float64) {
	if peak > 0 && (peak > w.Top || w.Top > Loosest*peak) {
		w.Top = headroom * peak
	}
}

// Bulk leaves out the far tails of a law: about 1% of a normal one.
func Bulk(r chart.Range) chart.Range {
	return chart.Range{Low: r.Low + r.Width()/10, High: r.High - r.Width()/10}
}

// padded leaves room for a warmer law, and starts at zero if that is near.
func padded(r chart.Range) chart.Range {
	width := max(r.Width(), 1e-9*r.High, 1e-290)
	if r.Low < width/4 {
		return chart.Range{High: r.High + width/12}
	}
	return chart.Range{Low: r.Low - width/12, High: r.High + width/12}
}

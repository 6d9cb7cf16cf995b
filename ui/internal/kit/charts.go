package kit

import (
	"math"
	"slices"
	"sort"

	"conewalk/internal/law/laws"
	"conewalk/internal/live"
	"conewalk/internal/numeric/stats"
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

// StepsFrame lays out a chart against all the steps of a chain.
func StepsFrame(c *live.Snapshot, y chart.Axis) chart.Frame {
	return chart.Frame{X: Counted(chart.Axis{Max: float64(max(c.Steps, 10))}), Y: y, Gutter: StackGutter, XName: "steps"}
}

// Gathered is a series by column of dots: its range there, so that no spike is
// lost, and its mean.
type Gathered []struct{ X, Low, High, sum, count float64 }

// Gather sorts count points, in order of x, into the columns of a plot.
func Gather(plot chart.Plot, count int, point func(i int) (x float64, span stats.Span)) (g Gathered) {
	across := plot.Across()
	for i, column := 0, -1; i < count && len(across) > 0; i++ {
		x, span := point(i)
		if column < 0 || x > across[column] && column < len(across)-1 {
			for column++; column < len(across)-1 && across[column] < x; {
				column++
			}
			g = append(g, Gathered{{X: across[column], Low: span.Low, High: span.High}}...)
		}
		last := &g[len(g)-1]
		last.Low, last.High, last.sum, last.count = min(last.Low, span.Low), max(last.High, span.High), last.sum+span.Mean, last.count+1
	}
	return g
}

// DrawMeans joins the means of each series, with one pen so that lines that share a cell all show.
func DrawMeans(plot chart.Plot, c chart.Color, series ...Gathered) {
	var all Gathered
	for _, g := range series {
		all = slices.Concat(all, g, Gathered{{X: math.NaN()}}) // a gap
	}
	plot.Line(c, len(all), func(i int) (float64, float64) { return all[i].X, all[i].sum / all[i].count })
}

// DrawTrace draws D at every step.
func (s Scene) DrawTrace(area chart.Area, c *live.Snapshot) { s.drawTrace(area, c, false) }

// DrawTraceAbove is DrawTrace for a chart that shares the steps of the next one.
func (s Scene) DrawTraceAbove(area chart.Area, c *live.Snapshot) { s.drawTrace(area, c, true) }

func (s Scene) drawTrace(area chart.Area, c *live.Snapshot, unlabelled bool) {
	var extent chart.Extent
	for _, span := range c.Envelope {
		extent.Add(span.Low, span.High)
	}
	colour, key := s.Metric(c.Job.Metric), Item{}
	if s.Paper != 0 && !IsOptimizing(c) {
		key = s.Legend(2, s.Band, "██", "burn-in")
	}
	frame := StepsFrame(c, extent.Linear())
	frame.Unlabelled = unlabelled
	plot := s.Captioned(area, frame, "trace of D", s.Legend(1, s.Fade(colour, 0.45), "⣿", "range"), s.Legend(1, colour, "⠒", "mean"), key)
	plot.Shade(s.Band, func(step float64) (float64, float64) {
		if step < float64(c.LeftOut) && !IsOptimizing(c) {
			return math.Inf(-1), math.Inf(1)
		}
		return math.NaN(), math.NaN()
	})
	g := Gather(plot, len(c.Envelope), func(i int) (float64, stats.Span) { return float64(int64(i) * c.SpanSteps), c.Envelope[i] })
	plot.Columns(s.Fade(colour, 0.45), len(g), func(i int) (float64, float64, float64) { return g[i].X, g[i].Low, g[i].High })
	DrawMeans(plot, colour, g)
}

// ShownEigenvalues picks as many as there are rows, from the first to the last.
func ShownEigenvalues(p, rows int) []int {
	indices := make([]int, min(p, max(rows, 0)))
	for k := range indices {
		indices[k] = k * (p - 1) / max(len(indices)-1, 1)
	}
	return indices
}

// shownGrowth is how far back a running chart looks, as a factor in draws, so
// that its first few do not set its scale for good.
const shownGrowth = 1e3

// RecentHistory returns the checkpoints that a running chart shows.
func RecentHistory(c *live.Snapshot) []live.Checkpoint {
	first := sort.Search(len(c.History), func(i int) bool { return c.History[i].Draws >= float64(c.Draws)/shownGrowth })
	return c.History[first:]
}

// DrawsAxis covers the checkpoints, with some room to grow.
func DrawsAxis(history []live.Checkpoint) chart.Axis {
	var draws chart.Extent
	for _, m := range history {
		draws.Add(m.Draws, 1.2*m.Draws)
	}
	return Counted(draws.Log())
}

// Between joins points, in order of x, by straight lines on log-log axes.
func Between[T any](points []T, xy func(T) (x, y float64)) func(float64) float64 {
	return func(x float64) float64 {
		i := sort.Search(len(points), func(i int) bool { at, _ := xy(points[i]); return at >= x })
		if i == 0 || i == len(points) {
			return math.NaN()
		}
		x0, y0 := xy(points[i-1])
		x1, y1 := xy(points[i])
		return y0 * math.Pow(y1/y0, math.Log(x/x0)/math.Log(x1/x0))
	}
}

package liveview

import (
	"math"

	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
)

// within moves a value on the border of two rows into the one nearer to zero.
const within = 1 - 1e-6

// differenceAxis covers ±KS in that many rows. Where it can, it puts the edges of
// the band on the borders of rows, so that shading whole cells is exact.
func differenceAxis(ks, band float64, rows int) (reach float64, exact bool) {
	half := float64(rows) / 2
	margin := max(rows/6, min(rows/4, 1)) // the rows outside the band, on each side
	for inside := half - float64(margin); inside >= 0.5; inside-- {
		// An axis ends in the middle of its last dot.
		if reach = band / inside * (half - 0.5/chart.DotsDown); reach >= ks {
			return reach, true
		}
	}
	if band > ks {
		return band, false
	}
	return number.Step(ks, 1), false
}

// gaps returns draws − law at each value. The largest gap may lie between two
// of them, so the nearest takes its size, and the picture agrees with KS.
func gaps(check judge.Check, xs []float64) []float64 {
	gaps, largest := make([]float64, len(xs)), 0
	for i, x := range xs {
		gaps[i] = min(max(check.ECDF.At(x)-check.Law.CDF(x), -check.KS), check.KS)
		if math.Abs(gaps[i]) > math.Abs(gaps[largest]) {
			largest = i
		}
	}
	if len(xs) > 0 {
		gaps[largest] = math.Copysign(check.KS, gaps[largest])
	}
	return gaps
}

// differenceTicks labels the band, and the largest gap if that is beyond it, as
// the text under the chart does.
func differenceTicks(largest, band, rowHeight float64) []number.Tick {
	ticks, label := []number.Tick{{Label: "0"}}, number.Short(band, 2)
	signFits := len(label) < kit.StackGutter
	switch {
	case band > 0.75*rowHeight:
		if ticks = append(ticks, number.Tick{Value: band * within, Label: label}); signFits {
			ticks = append(ticks, number.Tick{Value: -band * within, Label: "-" + label})
		}
	case band > 0 && signFits: // it lies in the middle row
		ticks[0].Label = "±" + label
	}
	if !(math.Abs(largest) <= band) {
		if label = number.Short(largest, 2); len(label) > kit.StackGutter {
			label = number.Short(math.Abs(largest), 2)
		}
		ticks = append(ticks, number.Tick{Value: largest * within, Label: label})
	}
	return ticks
}

// side returns the sign of the largest gap.
func side(check judge.Check) float64 {
	const probes = 64
	largest := 0.0
	for i := range probes {
		x := check.ECDF.Quantile(float64(i) / (probes - 1))
		if gap := check.ECDF.At(x) - check.Law.CDF(x); math.Abs(gap) > math.Abs(largest) {
			largest = gap
		}
	}
	return math.Copysign(1, largest)
}

func drawDifference(s kit.Scene, area chart.Area, sub *subject) {
	if !sub.Law.Known() || math.IsNaN(sub.KS) {
		area.Notice("nothing to compare yet", s.Dim)
		return
	}
	band := sub.Band
	reach, exact := differenceAxis(sub.KS, band, area.H-2)
	shaded := exact && s.Paper != 0
	bandKey, pinKey := s.Legend(1, s.Label, chart.Sparse.Sample(), "99% noise band"), kit.Item{}
	if shaded {
		bandKey = s.Legend(1, s.Band, "██", "99% noise band")
	} else if math.IsNaN(band) {
		bandKey = kit.Item{Rank: 1, Spans: kit.Spans(s.Dim.Text("no band yet"))}
	}
	comparesPin := sub.pinned != nil && sub.pinned.Law.Known()
	if comparesPin {
		pinKey = s.Legend(2, s.Accent, s.PinnedLineStyle().Sample(), "pinned Δt "+number.Short(s.PinnedFor(sub.chain).Dt, 2))
	}
	y := chart.Axis{Min: -reach, Max: reach, Ticks: differenceTicks(side(sub.Check)*sub.KS, band, 2*reach/float64(area.H-2))}
	plot := s.Captioned(area, sub.frame(y), "draws − law", bandKey, pinKey)
	if shaded {
		plot.Shade(s.Band, func(float64) (float64, float64) { return -band, band })
	} else {
		plot.Level(s.Label, band*within)
		plot.Level(s.Label, -band*within)
	}
	xs := plot.Across()
	if comparesPin {
		before := gaps(*sub.pinned, xs)
		plot.With(s.PinnedLineStyle()).Line(s.Accent, len(xs), func(i int) (float64, float64) { return xs[i], before[i] })
	}
	gap := gaps(sub.Check, xs)
	plot.Line(s.Metric(sub.chain.Job.Metric), len(xs), func(i int) (float64, float64) { return xs[i], gap[i] })
	_, colour := s.CheckSign(sub.chain, sub.Check)
	plot.Columns(colour, len(xs), func(i int) (x, from, to float64) {
		if !(math.Abs(gap[i]) > band) {
			return xs[i], math.NaN(), math.NaN()
		}
		return xs[i], math.Copysign(band/within, gap[i]), gap[i]
	})
}

package stats

import (
	"math"
	"sort"
)

const bins = 2048

// grid is a run of bins over the bit patterns of non-negative floats, which are
// ordered like the floats and close to their logarithms. Widths are powers of
// two, so a grid coarsens without error, needs no range in advance, and gives
// an outlier only logarithmic room.
type grid struct {
	shift uint   // a bin spans 2^shift patterns
	first uint64 // the index of bin 0 among all bins of that width
}

// fit returns the finest grid, no finer than shift, centred on the patterns low to high.
func fit(low, high uint64, shift uint) grid {
	for high>>shift-low>>shift >= bins {
		shift++
	}
	margin := (bins - 1 - (high>>shift - low>>shift)) / 2
	return grid{shift, low>>shift - min(margin, low>>shift)}
}

func (g grid) edge(bin int) float64 { return math.Float64frombits((g.first + uint64(bin)) << g.shift) }

type histogram struct {
	grid
	low, high uint64 // the extreme patterns seen; low > high while it is empty
	counts    [bins]uint64
}

func (h *histogram) reset(g grid) {
	*h = histogram{grid: g, low: math.MaxUint64}
}

func (h *histogram) add(xs []float64) {
	low, high := h.low, h.high
	for _, x := range xs {
		pattern := math.Float64bits(x)
		bin := pattern>>(h.shift&63) - h.first
		if bin >= bins {
			h.low, h.high = low, high
			h.regrid(fit(min(low, pattern), max(high, pattern), h.shift))
			bin = pattern>>h.shift - h.first
		}
		h.counts[bin]++
		low, high = min(low, pattern), max(high, pattern)
	}
	h.low, h.high = low, high
}

func (h *histogram) regrid(g grid) {
	old := *h
	h.reset(g)
	h.absorb(&old)
}

// occupied returns the half-open range of bins that hold the counts.
func (h *histogram) occupied() (from, to int) {
	if h.low > h.high {
		return 0, 0
	}
	return int(h.low>>h.shift - h.first), int(h.high>>h.shift-h.first) + 1
}

// absorb adds the counts of other, which h's grid must cover and be no finer than.
func (h *histogram) absorb(other *histogram) {
	from, to := other.occupied()
	coarser := (h.shift - other.shift) & 63
	for i, count := range other.counts[from:to] {
		h.counts[(other.first+uint64(from+i))>>coarser-h.first] += count
	}
	h.low, h.high = min(h.low, other.low), max(h.high, other.high)
}

// ECDF is an empirical CDF, exact at its edges and linear between them.
type ECDF struct {
	edges, below []float64
}

func (h *histogram) ecdf() ECDF {
	from, to := h.occupied()
	e := ECDF{make([]float64, to-from+1), make([]float64, to-from+1)}
	total := 0.0
	for i := range e.edges {
		if i > 0 {
			total += float64(h.counts[from+i-1])
		}
		e.edges[i], e.below[i] = h.edge(from+i), total
	}
	for i := range e.below {
		e.below[i] /= total
	}
	return e
}

// countBelow stores the number of draws under each of the ascending points,
// which lie on the grid. It is linear within a bin, as an ECDF is.
func (h *histogram) countBelow(below, points []float64) {
	bin, total := 0, uint64(0)
	for i, x := range points {
		for own := min(int(math.Float64bits(x)>>h.shift-h.first), bins-1); bin < own; bin++ {
			total += h.counts[bin]
		}
		below[i] = float64(total) + float64(h.counts[bin])*((x-h.edge(bin))/(h.edge(bin+1)-h.edge(bin)))
	}
}

// Empty reports whether there are no draws, and so no values.
func (e ECDF) Empty() bool { return len(e.edges) == 0 }

// At returns the share of the draws under x.
func (e ECDF) At(x float64) float64 { return Interpolate(e.edges, e.below, x) }

// Quantile inverts At.
func (e ECDF) Quantile(share float64) float64 { return Interpolate(e.below, e.edges, share) }

// Interpolate evaluates the broken line through (xs, ys), which is level beyond its ends.
func Interpolate(xs, ys []float64, x float64) float64 {
	switch i := sort.SearchFloat64s(xs, x); {
	case len(xs) == 0 || math.IsNaN(x):
		return math.NaN()
	case i == 0:
		return ys[0]
	case i == len(xs):
		return ys[i-1]
	default:
		return ys[i-1] + (ys[i]-ys[i-1])*((x-xs[i-1])/(xs[i]-xs[i-1]))
	}
}

// KS returns the largest distance to a CDF at the edges.
func (e ECDF) KS(cdf func(float64) float64) (largest float64) {
	if e.Empty() {
		return math.NaN()
	}
	for i, x := range e.edges {
		largest = max(largest, math.Abs(e.below[i]-cdf(x)))
	}
	return largest
}

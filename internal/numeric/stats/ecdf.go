package stats

import (
	"math"
	"slices"
	"sort"
)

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
func (e ECDF) At(x float64) float64 { return interpolate(e.edges, e.below, x) }

// Quantile inverts At.
func (e ECDF) Quantile(share float64) float64 { return interpolate(e.below, e.edges, share) }

func interpolate(xs, ys []float64, x float64) float64 {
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
func (e ECDF) KS(cdf func(float64) float64) float64 {
	if e.Empty() {
		return math.NaN()
	}
	gaps := make([]float64, len(e.edges))
	for i, x := range e.edges {
		gaps[i] = math.Abs(e.below[i] - cdf(x))
	}
	return slices.Max(gaps)
}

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

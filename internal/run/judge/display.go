package judge

import (
	"math"

	"conewalk/internal/law/laws"
)

// Range returns an interval of D that shows the law and the bulk of the draws.
// With a law it grows only by whole quarters, so that an axis does not jitter.
func (r Result) Range() (low, high float64) {
	const bulkTail, padShare = 0.01, 30
	low, high = r.Law.Low, r.Law.High
	switch quarter := (high - low) / 4; {
	case r.Law.Known() && r.ECDF.Empty():
	case r.Law.Known():
		if below := low - r.ECDF.Quantile(bulkTail); below > 0 {
			low -= quarter * math.Ceil(below/quarter)
		}
		if above := r.ECDF.Quantile(1-bulkTail) - high; above > 0 {
			high += quarter * math.Ceil(above/quarter)
		}
	case r.ECDF.Empty():
		return 0, 1
	default:
		low, high = r.ECDF.Quantile(laws.Tail), r.ECDF.Quantile(1-laws.Tail)
	}
	pad := max((high-low)/padShare, 1e-9*high, 1e-290) // the ends must differ in print, and not underflow
	if low < 8*pad {                                   // within about a quarter of the width, zero is worth showing
		return 0, high + pad
	}
	return low - pad, high + pad
}

// Density returns the mean density of a CDF over a window around d, cut at zero.
func Density(cdf func(float64) float64, d, window float64) float64 {
	from := max(d-window/2, 0)
	return (cdf(from+window) - cdf(from)) / window
}

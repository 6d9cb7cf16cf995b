package judge

import "math"

// Range returns an interval of D that shows the law and the bulk of the draws.
// With a law it holds still unless the draws stray, so that an axis does not jitter.
func (r Result) Range() (low, high float64) {
	low, high = r.Law.Low, r.Law.High
	switch width := high - low; {
	case r.Law.Known() && r.ECDF.Empty():
	case r.Law.Known():
		if stray := r.ECDF.Quantile(0.01); stray < low {
			low -= width / 4 * math.Ceil(4*(low-stray)/width)
		}
		if stray := r.ECDF.Quantile(0.99); stray > high {
			high += width / 4 * math.Ceil(4*(stray-high)/width)
		}
	case r.ECDF.Empty():
		return 0, 1
	default:
		low, high = r.ECDF.Quantile(0.0005), r.ECDF.Quantile(0.9995)
	}
	pad := max((high-low)/30, 1e-9*high, 1e-290)
	if low < 8*pad {
		return 0, high + pad
	}
	return low - pad, high + pad
}

// Density returns the mean density of a CDF over a window around d, cut at zero.
func Density(cdf func(float64) float64, d, window float64) float64 {
	from := max(d-window/2, 0)
	return (cdf(from+window) - cdf(from)) / window
}

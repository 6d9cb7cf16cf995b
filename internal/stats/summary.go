package stats

import "math"

const (
	// minDraws is the number under which no correlation is estimated.
	minDraws = 16
	// roundingSpread is a relative spread that rounding alone can produce.
	roundingSpread = 1e-13
)

// Summary describes the draws of one or more chains. What is unknown is NaN.
type Summary struct {
	Draws     int64
	Mean, SD  float64
	ESS, RHat float64
	Constant  bool // there are enough draws to say that they do not vary
	ECDF      ECDF
}

// Summarize pools the chains.
func Summarize(streams ...*Stream) Summary {
	nan := math.NaN()
	s := Summary{Mean: nan, SD: nan, ESS: nan, RHat: nan}
	batches := allBatches(streams)
	if len(batches) == 0 {
		return s
	}
	total := totalMoments(batches)
	s.Draws, s.Mean, s.SD = int64(total.count), total.mean(), math.Sqrt(total.variance())
	s.ECDF = pool(batches, commonGrid(batches)).ecdf()
	s.Constant = s.Draws >= minDraws && s.SD <= roundingSpread*s.Mean
	for _, stream := range streams {
		if stream.kept < minDraws {
			return s
		}
	}
	if !s.Constant {
		s.ESS, s.RHat = effectiveSize(streams, total), splitRHat(streams)
	}
	return s
}

// Tau returns the integrated autocorrelation time, in draws.
func (s Summary) Tau() float64 { return float64(s.Draws) / s.ESS }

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
	// Settling says that most of the variance comes from the first eighth of the draws.
	Settling bool
	ECDF     ECDF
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
	s.ECDF = new(histogram).pool(batches, commonGrid(batches)).ecdf()
	s.Constant = s.Draws >= minDraws && s.SD <= roundingSpread*s.Mean
	for _, stream := range streams {
		if stream.kept < minDraws {
			return s
		}
	}
	if !s.Constant {
		s.ESS, s.RHat = effectiveSize(streams, total), splitRHat(streams)
		s.Settling = earlyScatter(streams, s.Mean) > total.count*total.variance()/2
	}
	return s
}

func earlyScatter(streams []*Stream, mean float64) (scatter float64) {
	for _, stream := range streams {
		early := totalMoments(stream.batches[:(len(stream.batches)+7)/8])
		gap := early.origin - mean
		scatter += early.squares + gap*(2*early.sum+gap*early.count)
	}
	return scatter
}

// Effective returns the ESS, or the number of draws if that is less, as it is
// for an antithetic chain. It is 0 while it is unknown.
func (s Summary) Effective() float64 {
	if math.IsNaN(s.ESS) {
		return 0
	}
	return min(s.ESS, float64(s.Draws))
}

// Tau returns the integrated autocorrelation time, in draws.
func (s Summary) Tau() float64 { return float64(s.Draws) / s.ESS }

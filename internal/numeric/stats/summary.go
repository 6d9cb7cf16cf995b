package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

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
	if !s.Constant && !slices.ContainsFunc(streams, func(chain *Stream) bool { return chain.kept < minDraws }) {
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

// maxLags bounds the work: a series with a longer memory is coarsened instead.
const maxLags = 32

// effectiveSize is the split-chain ESS of the mean (Vehtari et al., 2021). Sums
// of blocks have the long-run variance of the draws, so it works on those.
func effectiveSize(streams []*Stream, total moments) float64 {
	size, length := int64(1), int64(math.MaxInt64)
	for _, s := range streams {
		size, length = max(size, s.blockSize), min(length, s.kept)
	}
	half := int(length / size / 2)
	if half < 4 {
		return math.NaN()
	}
	var halves [][]float64
	for _, s := range streams {
		sums := slices.Clone(s.blocks)
		for own := s.blockSize; own < size; own *= 2 {
			sums = sumPairs(sums)
		}
		floats.AddConst(-float64(size)*total.mean(), sums)
		floats.Scale(1/math.Sqrt(total.variance()), sums)
		halves = append(halves, sums[:half], sums[half:2*half])
	}
	for {
		variance, done := longRunVariance(halves)
		if done {
			// The cap, as in Stan, keeps an antithetic chain's estimate stable.
			tau := max(variance/float64(size), 1/math.Log10(total.count))
			return total.count / tau
		}
		for i := range halves {
			halves[i] = sumPairs(halves[i])
		}
		size *= 2
	}
}

// longRunVariance sums the autocovariances by Geyer's initial monotone sequence.
// It is not done if a long series is still correlated after maxLags.
func longRunVariance(chains [][]float64) (variance float64, done bool) {
	n := len(chains[0])
	means, centred := make([]float64, len(chains)), make([][]float64, len(chains))
	for i, chain := range chains {
		means[i], centred[i] = stat.Mean(chain, nil), slices.Clone(chain)
		floats.AddConst(-means[i], centred[i])
	}
	between := stat.Variance(means, nil)
	covariance := func(lag int) float64 {
		sum := 0.0
		for _, chain := range centred {
			sum += floats.Dot(chain[:n-lag], chain[lag:])
		}
		return sum/float64(n*len(chains)) + between
	}
	variance, last := -covariance(0), math.Inf(1)
	for lag := 0; lag+1 < n; lag += 2 {
		if lag == maxLags && n >= 4*maxLags {
			return 0, false
		}
		last = min(last, covariance(lag)+covariance(lag+1))
		if !(last > 0) {
			break
		}
		variance += 2 * last
	}
	return variance, true
}

// splitRHat compares the two halves of every chain.
func splitRHat(streams []*Stream) float64 {
	var means []float64
	within, length := 0.0, 0.0
	for _, s := range streams {
		middle := len(s.batches) / 2
		for _, part := range [][]*batch{s.batches[:middle], s.batches[middle:]} {
			m := totalMoments(part)
			means = append(means, m.mean())
			within, length = within+m.variance(), length+m.count
		}
	}
	within, length = within/float64(len(means)), length/float64(len(means))
	return math.Sqrt((length-1)/length + stat.Variance(means, nil)/within)
}

package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/gauss"
)

const (
	// MinESS is the effective sample size from which there is a band.
	MinESS = 100

	bandLevel  = 0.99
	replicates = 2000
	bandPoints = 128
	// A group of batches spans at least this many autocorrelation times.
	tausPerGroup = 8
	maxGroups    = 32
)

// Band returns the KS distance that noise alone stays under 99% of the time, or
// NaN if the chains are too short to tell. It is a multiplier bootstrap: with
// r_b the ECDF of group b less that of all B groups, and w standard normal, KS
// is distributed as sup|Σ w_b r_b| / √(B·χ²_{B−1}).
func Band(s Summary, streams ...*Stream) float64 {
	if !s.enough() {
		return math.NaN()
	}
	residuals := groupResiduals(s, allBatches(streams))
	groups := len(residuals)
	random := gauss.New(0, 0) // the band is a function of the draws alone
	weights, sum, sups := make([]float64, 2*groups-1), make([]float64, bandPoints), make([]float64, replicates)
	for i := range sups {
		random.Fill(weights, 1)
		clear(sum)
		for b, r := range residuals {
			floats.AddScaled(sum, weights[b], r)
		}
		chiSquared := floats.Dot(weights[groups:], weights[groups:])
		sups[i] = max(floats.Max(sum), -floats.Min(sum)) / math.Sqrt(float64(groups)*chiSquared)
	}
	slices.Sort(sups)
	return sups[int(bandLevel*replicates)]
}

func (s Summary) enough() bool { return min(s.ESS, float64(s.Draws)) >= MinESS }

// groupResiduals returns each r_b at quantiles of the draws, weighted by the
// group's share of them.
func groupResiduals(s Summary, batches []*batch) [][]float64 {
	g, groups := commonGrid(batches), group(s, batches)
	points := make([]float64, bandPoints)
	for i := range points {
		points[i] = s.ECDF.Quantile((float64(i) + 0.5) / bandPoints)
	}
	residuals := make([][]float64, len(groups))
	for b, members := range groups {
		ecdf := pool(members, g).ecdf()
		weight := totalMoments(members).count * float64(len(groups)) / float64(s.Draws)
		for _, x := range points {
			residuals[b] = append(residuals[b], weight*(ecdf.At(x)-s.ECDF.At(x)))
		}
	}
	return residuals
}

// group joins consecutive batches into stretches that are nearly independent.
func group(s Summary, batches []*batch) [][]*batch {
	count := min(int(min(s.ESS, float64(s.Draws))/tausPerGroup), maxGroups, len(batches))
	groups := make([][]*batch, count)
	for b := range groups {
		groups[b] = batches[b*len(batches)/count : (b+1)*len(batches)/count]
	}
	return groups
}

package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

const (
	// MinESS is the effective sample size from which a band can be trusted.
	MinESS = 100
	// leastESS is the one from which there is a band, so that a verdict near
	// MinESS need not come and go.
	leastESS = 64

	replicates = 500
	bandPoints = 128
	// anchor is the chance of exceeding the quantile that the bootstrap measures.
	anchor = 0.1
	// A group of batches spans at least this many autocorrelation times.
	tausPerGroup = 8
	maxGroups    = 32
)

// Band returns the KS distance that noise alone exceeds with the given chance, or
// NaN if the chains are too short to tell. It is a multiplier bootstrap: with
// r_b the ECDF of group b less that of all B groups, and w standard normal, KS
// is distributed as sup|Σ w_b r_b| / √(B·χ²_{B−1}).
//
// Few replicates reach the far tail. The bootstrap therefore finds how many
// independent normal variables the supremum is worth, and Student's t gives
// the tail of that many.
func Band(chance float64, s Summary, streams ...*Stream) float64 {
	if !s.enough() {
		return math.NaN()
	}
	residuals := groupResiduals(s, allBatches(streams))
	groups, widest := float64(residuals.P), widestSpread(residuals)
	if widest == 0 {
		return 0
	}
	normal := distuv.UnitNormal
	anchored := supQuantile(residuals, 1-anchor) / widest
	worth := max(anchor/2/normal.CDF(-anchored), 1)
	// For a rough process, such as a Brownian bridge, the worth grows with the level.
	worth *= max(-normal.Quantile(chance/2/worth)/anchored, 1)
	student := distuv.StudentsT{Sigma: 1, Nu: groups - 1}
	return -student.Quantile(chance/2/worth) * widest / math.Sqrt(groups*(groups-1))
}

// widestSpread returns the largest standard deviation of Σ w_b r_b.
func widestSpread(residuals *linalg.Tall) float64 {
	variances := make([]float64, bandPoints)
	for b := range residuals.P {
		for i, x := range residuals.Col(b) {
			variances[i] += x * x
		}
	}
	return math.Sqrt(floats.Max(variances))
}

// supQuantile returns a quantile of sup|Σ w_b r_b|.
func supQuantile(residuals *linalg.Tall, level float64) float64 {
	const together = 20       // replicates, whose sums stay in the cache
	random := gauss.New(0, 0) // the band is a function of the draws alone
	weights, sums := linalg.NewTall(residuals.P, together), linalg.NewTall(bandPoints, together)
	sups := make([]float64, 0, replicates)
	for len(sups) < replicates {
		random.Fill(weights.Data(), 1)
		linalg.Mul(sums, residuals, weights)
		for i := range together {
			sum := sums.Col(i)
			sups = append(sups, math.Abs(sum[blas64.Implementation().Idamax(len(sum), sum, 1)]))
		}
	}
	slices.Sort(sups)
	return sups[int(level*replicates)]
}

func (s Summary) enough() bool { return s.Effective() >= leastESS }

// groupResiduals returns a column for each r_b, at quantiles of the draws, weighted
// by the group's share of them.
func groupResiduals(s Summary, batches []*batch) *linalg.Tall {
	g, groups := commonGrid(batches), group(s, batches)
	points, overall := make([]float64, bandPoints), make([]float64, bandPoints)
	for i := range points {
		points[i] = s.ECDF.Quantile((float64(i) + 0.5) / bandPoints)
		overall[i] = s.ECDF.At(points[i])
	}
	var pooled histogram
	residuals := linalg.NewTall(bandPoints, len(groups))
	for b, members := range groups {
		r := residuals.Col(b)
		pooled.pool(members, g).countBelow(r, points)
		floats.AddScaled(r, -totalMoments(members).count, overall)
		floats.Scale(float64(len(groups))/float64(s.Draws), r)
	}
	return residuals
}

// group joins consecutive batches into stretches that are nearly independent.
func group(s Summary, batches []*batch) [][]*batch {
	count := min(int(s.Effective()/tausPerGroup), maxGroups, len(batches))
	groups := make([][]*batch, count)
	for b := range groups {
		groups[b] = batches[b*len(batches)/count : (b+1)*len(batches)/count]
	}
	return groups
}

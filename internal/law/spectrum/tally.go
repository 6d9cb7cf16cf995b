package spectrum

import (
	"math"
	"slices"
)

const (
	maxBins = 2048
	// The error of the CDF is measured at so many of the bins' edges.
	checkpoints = 64
	// supOverError is the 99% point of the largest error of a CDF, in units of its
	// largest standard error. For a Brownian bridge it is 1.63/0.5; the rest allows
	// for the error of the standard error.
	supOverError = 3.4
	// maxDisagreement is how far the chains may differ, in units of what their own
	// batches explain. Chains in equilibrium pass it about once in 10⁴.
	maxDisagreement = 2.3
)

// Marginal is the law of one observable, as sampled. It is safe for concurrent use.
type Marginal struct {
	// CDF returns the probability of a value up to x.
	CDF func(x float64) float64
	// Error bounds the largest error of CDF, with a probability of 99%.
	Error float64
}

// batch sums consecutive values of one chain.
type batch struct {
	count float64
	bins  [checkpoints]float64
}

func (b *batch) absorb(other *batch) {
	b.count += other.count
	for i, count := range other.bins {
		b.bins[i] += count
	}
}

// tally gathers one observable in bins of about equal mass.
type tally struct {
	// edges holds the upper edge of each bin, padded with +Inf. The last bin ends at most.
	edges       [maxBins]float64
	counts      [maxBins]float64
	bins        int
	least, most float64
	batches     [chainCount][]batch
}

// newTally takes its bins from the quantiles of a pilot sample.
func newTally(pilot []float64) *tally {
	sorted := slices.Compact(slices.Sorted(slices.Values(pilot)))
	last := len(sorted) - 1
	t := &tally{bins: min(maxBins, len(sorted)/2+1), least: sorted[0], most: sorted[last]}
	for i := range t.edges {
		t.edges[i] = math.Inf(1)
		if i < t.bins-1 { // closer together in the tails
			x := float64(i+1) / float64(t.bins)
			t.edges[i] = sorted[int(float64(last)*(x-0.14*math.Sin(2*math.Pi*x)))]
		}
	}
	return t
}

// open begins a batch in every chain.
func (t *tally) open() {
	for i := range t.batches {
		t.batches[i] = append(t.batches[i], batch{})
	}
}

// halve merges neighbouring batches.
func (t *tally) halve() {
	for c, batches := range t.batches {
		for i := range len(batches) / 2 {
			batches[i] = batches[2*i]
			batches[i].absorb(&batches[2*i+1])
		}
		t.batches[c] = batches[:len(batches)/2]
	}
}

func (t *tally) add(chain, index int, x float64) {
	// Positive numbers are ordered as their bits, which gives a search without branches.
	bin, bits := 0, int64(math.Float64bits(x))
	for half := maxBins / 2; half > 0; half /= 2 {
		bin += half & int((int64(math.Float64bits(t.edges[bin+half-1]))-bits)>>63)
	}
	t.counts[bin]++
	t.least, t.most = min(t.least, x), max(t.most, x)
	b := &t.batches[chain][index]
	b.count++
	b.bins[bin*checkpoints/t.bins]++
}

// scatter returns the standard error of the mean of a statistic,
// as told by all batches, by the chains' means, and by the batches within chains.
func (t *tally) scatter(statistic func(*batch) float64) (overall, between, within float64) {
	mean := 0.0
	each := float64(len(t.batches[0]))
	var means [chainCount]float64
	for c, batches := range t.batches {
		for i := range batches {
			means[c] += statistic(&batches[i]) / each
		}
		mean += means[c] / chainCount
	}
	for c, batches := range t.batches {
		between += each * (means[c] - mean) * (means[c] - mean)
		for i := range batches {
			off := statistic(&batches[i]) - means[c]
			within += off * off
		}
	}
	all := each * chainCount
	return math.Sqrt((between + within) / (all - 1) / all), math.Sqrt(between / (chainCount - 1) / all), math.Sqrt(within / (all - chainCount) / all)
}

// marginal returns the law so far, and whether the chains agree on it.
func (t *tally) marginal() (m Marginal, agreed bool) {
	summed := tally{}
	for c, batches := range t.batches {
		summed.batches[c] = slices.Clone(batches)
		for i := range batches {
			for b, k := &summed.batches[c][i], 1; k < checkpoints; k++ {
				b.bins[k] += b.bins[k-1]
			}
		}
	}
	var noise, between, within float64
	for k := range checkpoints - 1 {
		all, b, w := summed.scatter(func(b *batch) float64 { return b.bins[k] / b.count })
		noise, between, within = max(noise, all), max(between, b), max(within, w)
	}
	xs, ys := t.curve()
	m.CDF = func(x float64) float64 { return interpolate(xs, ys, x) }
	m.Error = supOverError*noise + interpolationError(xs, ys)
	return m, between < maxDisagreement*within
}

// curve returns the distinct edges of the bins, and the share of values up to each.
func (t *tally) curve() (xs, ys []float64) {
	xs, ys = []float64{math.Nextafter(t.least, 0)}, []float64{0}
	total := 0.0
	for i, count := range t.counts[:t.bins] {
		total += count
		if count > 0 {
			xs, ys = append(xs, min(t.edges[i], t.most)), append(ys, total)
		}
	}
	for i := range ys {
		ys[i] /= total
	}
	return xs, ys
}

// interpolationError estimates that of a straight line across a bin. It is the
// bin's whole mass where a much denser bin adjoins it, as in the gap between wells.
func interpolationError(xs, ys []float64) (largest float64) {
	density := func(i int) float64 { return (ys[i] - ys[i-1]) / (xs[i] - xs[i-1]) }
	for i := 1; i < len(xs); i++ {
		beside := max(density(max(i-1, 1)), density(min(i+1, len(xs)-1)))
		largest = max(largest, (ys[i]-ys[i-1])*(1-density(i)/beside))
	}
	return largest
}

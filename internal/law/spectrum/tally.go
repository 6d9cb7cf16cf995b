package spectrum

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"conewalk/internal/numeric/stats"
)

const (
	maxBins = 2048
	// The error of the CDF is measured at so many of the bins' edges.
	checkpoints = 64
	// Each chain is cut into this many batches, whose scatter gives that error.
	batches = 8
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

// tally gathers one observable in bins of about equal mass.
type tally struct {
	// edges holds the upper edge of each bin. That of the last is +Inf, and stands for most.
	edges, counts []float64
	least, most   float64
	// history holds for each value of each chain the first checkpoint above it.
	history [chainCount][]uint8
}

// newTally begins with a pilot sample, chain after chain, and takes its bins from that.
func newTally(pilot []float64) *tally {
	sorted := slices.Compact(slices.Sorted(slices.Values(pilot)))
	last := len(sorted) - 1
	bins := min(maxBins, len(sorted)/2+1)
	t := &tally{counts: make([]float64, bins), least: sorted[0], most: sorted[last]}
	for i := 1; i < bins; i++ { // closer together in the tails
		x := float64(i) / float64(bins)
		t.edges = append(t.edges, sorted[int(float64(last)*(x-0.14*math.Sin(2*math.Pi*x)))])
	}
	t.edges = append(t.edges, math.Inf(1))
	for i, x := range pilot {
		t.add(i*chainCount/len(pilot), x)
	}
	return t
}

func (t *tally) add(chain int, x float64) {
	bin := sort.SearchFloat64s(t.edges, x)
	t.counts[bin]++
	t.least, t.most = min(t.least, x), max(t.most, x)
	t.history[chain] = append(t.history[chain], uint8(bin*checkpoints/len(t.edges)))
}

// batchCDFs returns the CDF of each batch at each checkpoint, chain after chain.
func (t *tally) batchCDFs() (cdfs [checkpoints][chainCount * batches]float64) {
	for c, history := range t.history {
		for b := range batches {
			batch := history[b*len(history)/batches : (b+1)*len(history)/batches]
			var counts [checkpoints]float64
			for _, k := range batch {
				counts[k]++
			}
			for k, below := range floats.CumSum(counts[:], counts[:]) {
				cdfs[k][c*batches+b] = below / float64(len(batch))
			}
		}
	}
	return cdfs
}

// marginal returns the law so far, and whether the chains agree on it: whether the
// variance between them is no more than that of their own batches explains.
func (t *tally) marginal() (m Marginal, agreed bool) {
	var overall, between, within float64
	for _, cdf := range t.batchCDFs() {
		var means, variances [chainCount]float64
		for c := range means {
			means[c], variances[c] = stat.MeanVariance(cdf[c*batches:][:batches], nil)
		}
		overall = max(overall, stat.Variance(cdf[:], nil))
		between, within = max(between, batches*stat.Variance(means[:], nil)), max(within, stat.Mean(variances[:], nil))
	}
	xs, ys := t.curve()
	m.CDF = func(x float64) float64 { return stats.Interpolate(xs, ys, x) }
	m.Error = supOverError*math.Sqrt(overall/(chainCount*batches)) + interpolationError(xs, ys)
	return m, math.Sqrt(between/within) < maxDisagreement
}

// curve returns the distinct edges of the bins, and the share of values up to each.
func (t *tally) curve() (xs, ys []float64) {
	xs, ys = []float64{math.Nextafter(t.least, 0)}, []float64{0}
	total := 0.0
	for i, count := range t.counts {
		total += count
		if count > 0 {
			xs, ys = append(xs, min(t.edges[i], t.most)), append(ys, total)
		}
	}
	floats.Scale(1/total, ys)
	ys[len(ys)-1] = 1 // without rounding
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

// Well is a range of λ around a peak of λ^Power·exp(−βφ), which is a well of φ
// as the volume tilts it.
type Well struct {
	Low, Bottom, High float64
	// Barrier is how far the log density falls from the bottom to the easier way
	// out. It is infinite for the only well, and between walls.
	Barrier float64
}

// Wells is in ascending order and covers every positive λ. It includes those
// that the law leaves empty, since a chain can be trapped there too.
type Wells []Well

// Count returns how many of the eigenvalues lie in each well.
func (w Wells) Count(lambda []float64) []int {
	counts := make([]int, len(w))
	for _, l := range lambda {
		counts[w.index(l)]++
	}
	return counts
}

func (w Wells) index(lambda float64) int {
	return sort.Search(len(w)-1, func(i int) bool { return lambda < w[i].High })
}

func (l landscape) wells() Wells {
	wells := make(Wells, len(l.basins))
	for i, b := range l.basins {
		top := l.knots[b.summit]
		w := Well{Bottom: math.Exp(top.U), High: math.Inf(1), Barrier: math.Inf(1)}
		if pass := l.knots[b.first]; i > 0 {
			w.Low, w.Barrier = math.Exp(pass.U), top.Height-pass.Height
		}
		if pass := l.knots[b.last]; i < len(wells)-1 {
			w.High, w.Barrier = math.Exp(pass.U), min(w.Barrier, top.Height-pass.Height)
		}
		wells[i] = w
	}
	return wells
}

// Arrangement is one way to share the eigenvalues among the wells.
type Arrangement struct {
	Counts      []int // for each well
	Probability float64
	// Typical holds likely eigenvalues with these counts, descending.
	Typical []float64
}

// Layout says where the eigenvalues lie. Its slices must not be changed.
type Layout struct {
	Wells Wells
	// Arrangements holds those that were seen, the most likely first.
	Arrangements []Arrangement
}

// Probability returns that of the arrangement with the given counts.
func (l Layout) Probability(counts []int) float64 {
	for _, a := range l.Arrangements {
		if slices.Equal(a.Counts, counts) {
			return a.Probability
		}
	}
	return 0
}

// census counts the visits to each arrangement.
type census struct {
	wells   Wells
	entries []censusEntry
	index   map[string]int
	key     []byte // the well of each eigenvalue
	total   float64
}

type censusEntry struct {
	visits float64
	sum    []float64 // of log λ, descending
}

func newCensus(wells Wells) *census { return &census{wells: wells, index: map[string]int{}} }

func (c *census) add(sites []site) {
	c.key = c.key[:0]
	for i := range sites {
		c.key = append(c.key, byte(c.wells.index(sites[i].lambda)))
	}
	at, seen := c.index[string(c.key)]
	if !seen {
		at = len(c.entries)
		c.index[string(c.key)], c.entries = at, append(c.entries, censusEntry{sum: make([]float64, len(sites))})
	}
	entry := &c.entries[at]
	for i := range sites {
		entry.sum[len(sites)-1-i] += sites[i].u
	}
	entry.visits++
	c.total++
}

// layout takes the geometric mean of each eigenvalue as typical. That
// keeps them apart, in order, and in their wells.
func (c *census) layout() Layout {
	found := make([]Arrangement, len(c.entries))
	for i, entry := range c.entries {
		typical := make([]float64, len(entry.sum))
		for j, sum := range entry.sum {
			typical[j] = math.Exp(sum / entry.visits)
		}
		found[i] = Arrangement{c.wells.Count(typical), entry.visits / c.total, typical}
	}
	slices.SortStableFunc(found, func(a, b Arrangement) int { return cmp.Compare(b.Probability, a.Probability) })
	return Layout{c.wells, found}
}

package spectrum

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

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

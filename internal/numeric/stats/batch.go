package stats

import (
	"math"
	"slices"
)

// mostListed is the size up to which a batch lists its draws. A young stream
// opens hundreds of such batches, and bins would cost far more than the draws.
const mostListed = 512

// batch is a stretch of consecutive draws, either listed or binned.
type batch struct {
	moments
	few    []float64
	binned *histogram
}

func (b *batch) add(xs []float64) {
	if b.binned == nil {
		b.few = append(b.few, xs...)
	} else {
		b.binned.add(xs)
	}
}

// extent returns the extreme patterns of the draws, and the shift of their bins.
func (b *batch) extent() (low, high uint64, shift uint) {
	if h := b.binned; h != nil {
		return h.low, h.high, h.shift
	}
	return math.Float64bits(slices.Min(b.few)), math.Float64bits(slices.Max(b.few)), 0
}

// join appends the next batch.
func (b *batch) join(next *batch) {
	b.merge(next.moments)
	if b.count <= mostListed {
		b.few = append(b.few, next.few...)
		return
	}
	both := []*batch{b, next}
	if g := commonGrid(both); b.binned == nil {
		b.binned, b.few = new(histogram).pool(both, g), nil
	} else { // in place, which spares an allocation
		b.binned.regrid(g)
		b.binned.absorb(next.binned)
	}
}

// commonGrid returns the finest grid that can absorb all the batches.
func commonGrid(batches []*batch) grid {
	low, high, shift := uint64(math.MaxUint64), uint64(0), uint(0)
	for _, b := range batches {
		least, most, own := b.extent()
		low, high, shift = min(low, least), max(high, most), max(shift, own)
	}
	return fit(low, high, shift)
}

func totalMoments(batches []*batch) (total moments) {
	for _, b := range batches {
		total.merge(b.moments)
	}
	return total
}

// pool fills h with the draws of the batches, on a grid that can absorb them.
func (h *histogram) pool(batches []*batch, g grid) *histogram {
	h.reset(g)
	for _, b := range batches {
		if b.binned == nil {
			h.add(b.few)
		} else {
			h.absorb(b.binned)
		}
	}
	return h
}

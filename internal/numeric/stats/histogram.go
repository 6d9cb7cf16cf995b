package stats

import "math"

const bins = 2048

// grid is a run of bins over the bit patterns of non-negative floats, which are
// ordered like the floats and close to their logarithms. Widths are powers of
// two, so a grid coarsens without error, needs no range in advance, and gives
// an outlier only logarithmic room.
type grid struct {
	shift uint   // a bin spans 2^shift patterns
	first uint64 // the index of bin 0 among all bins of that width
}

// fit returns the finest grid, no finer than shift, centred on the patterns low to high.
func fit(low, high uint64, shift uint) grid {
	for high>>shift-low>>shift >= bins {
		shift++
	}
	margin := (bins - 1 - (high>>shift - low>>shift)) / 2
	return grid{shift, low>>shift - min(margin, low>>shift)}
}

func (g grid) pattern(bin int) uint64 { return (g.first + uint64(bin)) << g.shift }
func (g grid) edge(bin int) float64   { return math.Float64frombits(g.pattern(bin)) }

type histogram struct {
	grid
	low, high uint64 // the extreme patterns seen; low > high while it is empty
	counts    [bins]uint64
}

func (h *histogram) reset(g grid) {
	*h = histogram{grid: g, low: math.MaxUint64}
}

func (h *histogram) add(xs []float64) {
	low, high := h.low, h.high
	for _, x := range xs {
		pattern := math.Float64bits(x)
		bin := pattern>>(h.shift&63) - h.first
		if bin >= bins {
			h.low, h.high = low, high
			h.regrid(fit(min(low, pattern), max(high, pattern), h.shift))
			bin = pattern>>h.shift - h.first
		}
		h.counts[bin]++
		low, high = min(low, pattern), max(high, pattern)
	}
	h.low, h.high = low, high
}

func (h *histogram) regrid(g grid) {
	old := *h
	h.reset(g)
	h.absorb(&old)
}

// occupied returns the half-open range of bins that hold the counts.
func (h *histogram) occupied() (from, to int) {
	if h.low > h.high {
		return 0, 0
	}
	return int(h.low>>h.shift - h.first), int(h.high>>h.shift-h.first) + 1
}

// absorb adds the counts of other, which h's grid must cover and be no finer than.
func (h *histogram) absorb(other *histogram) {
	from, to := other.occupied()
	coarser := (h.shift - other.shift) & 63
	for i, count := range other.counts[from:to] {
		h.counts[(other.first+uint64(from+i))>>coarser-h.first] += count
	}
	h.low, h.high = min(h.low, other.low), max(h.high, other.high)
}

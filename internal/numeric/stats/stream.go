// Package stats summarizes correlated series of non-negative numbers in memory
// that does not grow with their length.
package stats

import "slices"

// The chains of one run share these budgets.
const (
	batchBudget = 128
	blockBudget = 16384
)

// moments are kept about an origin near the data, so that they do not cancel.
type moments struct{ count, origin, sum, squares float64 }

func (m *moments) merge(other moments) {
	if m.count == 0 {
		m.origin = other.origin
	}
	gap := other.origin - m.origin
	m.squares += other.squares + gap*(2*other.sum+gap*other.count)
	m.sum += other.sum + gap*other.count
	m.count += other.count
}

func (m moments) mean() float64 { return m.origin + m.sum/m.count }

func (m moments) variance() float64 {
	return max(m.squares-m.sum*(m.sum/m.count), 0) / (m.count - 1)
}

// Stream accumulates one chain as batches, for its distribution, and as the
// sums of much shorter blocks, for its autocorrelation. Neighbours merge as the
// chain grows. The result does not depend on how the draws are split among
// calls of Add.
type Stream struct {
	batches    []*batch
	batchSize  int64
	maxBatches int

	blocks    []float64
	blockSize int64
	open      float64 // the sum of the block in progress

	kept, forgotten int64
}

// NewStream returns an empty stream for one of the given number of chains.
func NewStream(chains int) *Stream {
	batches, blocks := shares(chains)
	return &Stream{batchSize: 1, maxBatches: batches, blockSize: 1, blocks: make([]float64, 0, blocks)}
}

func shares(chains int) (batches, blocks int) {
	return max(4, batchBudget/chains&^1), max(512, blockBudget/chains&^1)
}

// StreamBytes returns the most memory that such a stream takes.
func StreamBytes(chains int) int {
	batches, blocks := shares(chains)
	return 8 * (batches*(bins+16) + blocks)
}

// Add appends draws, which must be finite and not negative.
func (s *Stream) Add(xs []float64) {
	for len(xs) > 0 {
		if s.kept%s.batchSize == 0 {
			s.openBatch(xs[0])
		}
		part := xs[:min(int64(len(xs)), s.batchSize-s.kept%s.batchSize)]
		s.batches[len(s.batches)-1].add(part)
		s.accumulate(part)
		xs = xs[len(part):]
	}
}

func (s *Stream) accumulate(xs []float64) {
	b := s.batches[len(s.batches)-1]
	b.count += float64(len(xs))
	sum, squares, open := b.sum, b.squares, s.open
	room := s.blockSize - s.kept%s.blockSize
	for _, x := range xs {
		offset := x - b.origin
		sum, squares, open = sum+offset, squares+offset*offset, open+x
		room--
		if room == 0 {
			s.closeBlock(open)
			open, room = 0, s.blockSize
		}
	}
	b.sum, b.squares, s.open = sum, squares, open
	s.kept += int64(len(xs))
}

func (s *Stream) closeBlock(sum float64) {
	s.blocks = append(s.blocks, sum)
	if len(s.blocks) == cap(s.blocks) {
		s.blocks, s.blockSize = sumPairs(s.blocks), 2*s.blockSize
	}
}

// sumPairs halves a series in place.
func sumPairs(xs []float64) []float64 {
	for i := range len(xs) / 2 {
		xs[i] = xs[2*i] + xs[2*i+1]
	}
	return xs[:len(xs)/2]
}

func (s *Stream) openBatch(first float64) {
	var low, high uint64 // of the last batch, which the next is likely to fill too
	if len(s.batches) > 0 {
		low, high, _ = s.batches[len(s.batches)-1].extent()
	}
	if len(s.batches) == s.maxBatches {
		s.mergeBatches()
	}
	b := &batch{moments: moments{origin: first}}
	if s.batchSize > mostListed {
		b.binned = new(histogram).pool(nil, fit(low, high, 0))
	} else {
		b.few = make([]float64, 0, s.batchSize)
	}
	s.batches = append(s.batches, b)
}

func (s *Stream) mergeBatches() {
	for i := range len(s.batches) / 2 {
		pair := s.batches[2*i : 2*i+2]
		pair[0].join(pair[1])
		s.batches[i] = pair[0]
	}
	s.batches, s.batchSize = slices.Delete(s.batches, len(s.batches)/2, len(s.batches)), 2*s.batchSize
}

// Forget drops whole batches until at least the first count draws ever added
// are gone, and returns how many are.
func (s *Stream) Forget(count int64) int64 {
	for s.forgotten < count && len(s.batches) > 1 {
		s.batches = slices.Delete(s.batches, 0, 1)
		s.blocks = s.blocks[:copy(s.blocks, s.blocks[s.batchSize/s.blockSize:])]
		s.kept -= s.batchSize
		s.forgotten += s.batchSize
	}
	return s.forgotten
}

func allBatches(streams []*Stream) (all []*batch) {
	for _, s := range streams {
		all = append(all, s.batches...)
	}
	return all
}

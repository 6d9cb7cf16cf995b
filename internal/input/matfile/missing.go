package matfile

import (
	"math"
	"slices"
)

// hideWord makes a cell unknown if it holds the user's code, and that is no finite number.
func (o Options) hideWord(c *cell) {
	if o.Missing != "" && (c.kind == word && c.text == o.Missing || math.IsInf(c.value, 0) && math.IsInf(newCell(o.Missing).value, 0)) {
		c.kind, c.value = missing, 0
	}
}

// hideCode does the same for a number, which must wait until the diagonal is known.
func (t *table) hideCode() error {
	code, found := newCell(t.Missing), false
	if code.kind != numeric || math.IsInf(code.value, 0) {
		return nil
	}
	for i, r := range t.rows {
		t.rows[i].cells = slices.Clone(r.cells) // another reading may need them
		for j := range r.cells {
			if i != j && math.Abs(t.at(i, j)-code.value) <= t.epsilon*math.Abs(code.value) {
				t.rows[i].cells[j].kind, found = missing, true
			}
		}
	}
	if !found {
		t.note("no pair has the value %s, which --missing names", quoted(t.Missing))
	}
	return nil
}

// checkZeros refuses zeros that stand for unknown distances. Two points at
// distance 0 are in one place, so they must be about equally far from every other.
func (t *table) checkZeros() error {
	const (
		noise      = 0.2 // measurements that are each 10% off differ by 14%
		mostPerRow = 8   // keeps the work quadratic; a code fails within the first few
	)
	n := len(t.rows)
	for i := 0; i < n && t.Kind == Distances; i++ {
		for j, tried := i+1, 0; j < n && tried < mostPerRow; j++ {
			if t.values[i*n+j] != 0 {
				continue
			}
			var squaredGaps, squaredSizes, others float64
			for k := range n {
				if a, b := t.values[i*n+k], t.values[j*n+k]; k != i && k != j && !math.IsNaN(a+b) {
					squaredGaps, squaredSizes, others = squaredGaps+(a-b)*(a-b), squaredSizes+(a*a+b*b)/2, others+1
				}
			}
			const doubt = "points %d and %d are at distance 0, yet their distances to the others differ by about %.2g: if 0 stands for an unknown pair, add --missing 0"
			gap, size := math.Sqrt(squaredGaps/others), math.Sqrt(squaredSizes/others)
			if tried++; gap > noise*size+t.finest {
				return faultAt(t.line(j, i), doubt+"; if it was measured, write a small distance instead", i+1, j+1, gap)
			} else if gap > noise/10*size+t.finest && t.notes == nil {
				t.note(doubt, i+1, j+1, gap)
			}
		}
	}
	return nil
}

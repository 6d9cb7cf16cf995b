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
	if t.Kind != Distances {
		return nil
	}
	n := len(t.rows)
	_, unit := t.precision()
	for i := range n {
		for j, tried := i+1, 0; j < n && tried < mostPerRow; j++ {
			a, b := t.values[i*n:][:n], t.values[j*n:][:n]
			if a[j] != 0 {
				continue
			}
			tried++
			var differences, sizes, count, largest float64
			witness := 0
			for k := range n {
				if d := math.Abs(a[k] - b[k]); k != i && k != j && !math.IsNaN(d) {
					differences, sizes, count = differences+d*d, sizes+(a[k]*a[k]+b[k]*b[k])/2, count+1
					if d > largest {
						largest, witness = d, k
					}
				}
			}
			if math.Sqrt(differences) > noise*math.Sqrt(sizes)+unit*math.Sqrt(count) {
				return faultAt(t.line(j, i), "%s and %s are at distance 0, yet %s and %s from %s: if 0 stands for an unknown pair, add --missing 0; if it was measured, write a small distance instead",
					t.name(i), t.name(j), spelled(a[witness]), spelled(b[witness]), t.name(witness))
			}
		}
	}
	return nil
}

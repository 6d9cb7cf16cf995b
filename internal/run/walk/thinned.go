package walk

import "math"

// Thinned holds a row of numbers for every so many draws. Rows are never
// changed once written, so a copy of the struct is a snapshot.
type Thinned struct {
	Every int64 // row i is draw First + i·Every, counted from 1 after the burn-in
	First int64
	Width int
	Data  []float64

	MaxRows int // at which every other row is dropped; 0 for never
}

func newThinned(every int64, width, maxRows int) Thinned {
	return Thinned{Every: every, First: every, Width: width, MaxRows: maxRows}
}

// Rows returns the number of rows.
func (t Thinned) Rows() int {
	if t.Width == 0 {
		return 0
	}
	return len(t.Data) / t.Width
}

// Row returns row i.
func (t Thinned) Row(i int) []float64 { return t.Data[i*t.Width : (i+1)*t.Width] }

// Draw returns the number of the draw in row i.
func (t Thinned) Draw(i int) int64 { return t.First + int64(i)*t.Every }

// After returns the rows of the draws after the given one.
func (t Thinned) After(draw int64) Thinned {
	if t.Width > 0 && draw >= t.First {
		skip := min(int((draw-t.First)/t.Every)+1, t.Rows())
		t.First, t.Data = t.Draw(skip), t.Data[skip*t.Width:]
	}
	return t
}

// Head returns the first rows.
func (t Thinned) Head(rows int) Thinned {
	t.Data = t.Data[:rows*t.Width]
	return t
}

// wants reports whether the draw belongs in the sample.
func (t Thinned) wants(draw int64) bool { return t.Width > 0 && draw%t.Every == 0 }

// until returns the steps from a draw to the next that belongs in the sample.
func (t Thinned) until(draw int64) int64 {
	if t.Width == 0 {
		return math.MaxInt64
	}
	return t.Every - draw%t.Every
}

// compact halves a full sample, into new memory.
func (t *Thinned) compact() {
	if t.MaxRows == 0 || t.Rows() < t.MaxRows {
		return
	}
	half := make([]float64, 0, len(t.Data))
	for i := 1; i < t.Rows(); i += 2 {
		half = append(half, t.Row(i)...)
	}
	t.Data, t.Every, t.First = half, 2*t.Every, 2*t.Every
}

// Kept is what is saved of one chain.
type Kept struct {
	Draws   Thinned // D, the energy, and the eigenvalues, descending
	Factors Thinned // Y by rows
}

// The columns of Kept.Draws.
const (
	ColumnD = iota
	ColumnEnergy
	FirstEigenvalue
)

const (
	// KeptDraws is about how many draws a chain keeps by default.
	KeptDraws = 10_000
	// FactorBudget is how many numbers the factors of one metric may take.
	FactorBudget = 1 << 20
)

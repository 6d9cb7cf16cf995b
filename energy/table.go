package energy

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/linalg"
	"conewalk/internal/numeric/pairs"
)

// Beyond this size of an entry, an energy's powers leave the range of float64.
const maxEntry = 1e50

// table is a symmetric matrix of data, with NaN for what is unknown.
type table struct {
	cells  *mat.SymDense
	pairs  int // the known cells above the diagonal
	labels []string
	// sums is built at the first evaluation, which a target may never need.
	sums func() *pairs.Table
}

func (t table) isZero() bool { return t.cells == nil }

func newTable(a mat.Symmetric, what string) (table, error) {
	if isNil(a) || a.SymmetricDim() == 0 {
		return table{}, errors.New("there is no matrix: give one with at least one row")
	}
	n := a.SymmetricDim()
	t := table{cells: mat.NewSymDense(n, nil)}
	for i := range n {
		for j := i; j < n; j++ {
			v := a.At(i, j)
			if math.Abs(v) > maxEntry {
				return table{}, fmt.Errorf("%s (%d,%d) is %g: rescale the matrix to stay under %g", what, i+1, j+1, v, maxEntry)
			}
			if j > i && !math.IsNaN(v) {
				t.pairs++
			}
			t.cells.SetSym(i, j, v)
		}
	}
	t.sums = sync.OnceValue(func() *pairs.Table { return pairs.NewTable(t.cells) })
	return t, nil
}

// Size returns the order n of the matrix.
func (t table) Size() int { return t.cells.SymmetricDim() }

// At returns entry (i, j), which is NaN if it is unknown.
func (t table) At(i, j int) float64 { return t.cells.At(i, j) }

// row returns row i, of which only the cells from the diagonal on are kept.
func (t table) row(i int) []float64 {
	raw := t.cells.RawSymmetric()
	return raw.Data[i*raw.Stride:][:raw.N]
}

// misfit evaluates ½‖X−A‖² over the known cells. It forms X − A entry by entry,
// because ‖X‖² − 2⟨X,A⟩ + ‖A‖² cancels when A is large.
func (t table) misfit(grad, y *mat.Dense) float64 {
	total := t.sums().Misfit(grad, y)
	for i := range t.Size() {
		yi := y.RawRowView(i)
		residual := linalg.Dot(yi, yi) - t.row(i)[i]
		total += residual * residual / 2
		linalg.AddScaled(grad.RawRowView(i), residual, yi)
	}
	return total
}

func (t table) cost(_, p int) float64 { return t.sums().Cost(p) }

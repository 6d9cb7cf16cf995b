package energy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/linalg"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/pairs"
)

// Beyond this size of an entry, an energy's powers leave the range of float64.
const maxEntry = 1e50

// table is the data of a least-squares fit: a symmetric matrix, with NaN for what is unknown.
type table struct {
	builtIn
	cells *mat.SymDense
	pairs int // the known cells above the diagonal
	// sums is built at the first evaluation, which a target may never need.
	sums func() *pairs.Table
}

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

// misfit evaluates ½‖X−A‖² over the known cells. It forms X − A entry by entry,
// because ‖X‖² − 2⟨X,A⟩ + ‖A‖² cancels when A is large.
func (t table) misfit(grad, y *mat.Dense) float64 {
	total := t.sums().Misfit(grad, y)
	for i := range t.Size() {
		yi := y.RawRowView(i)
		residual := linalg.Dot(yi, yi) - t.At(i, i)
		total += residual * residual / 2
		linalg.AddScaled(grad.RawRowView(i), residual, yi)
	}
	return total
}

func (t table) cost(_, p int) float64 { return t.sums().Cost(p) }

const (
	// exactFit is the share of E(0) under which a residual is only rounding.
	exactFit = 1e-22
	// fallbackNoise is the noise, in typical entries, where the residual says nothing.
	fallbackNoise = 0.01
)

// describe sets the traits of a fit, and adds to them what all fits have in common.
func (t *table) describe(e Energy, traits trait.Energy) {
	traits.Size, traits.Data, traits.Cost = t.Size(), t, t.cost
	traits.AutoBeta = func(p int) trait.ImpliedBeta { return t.impliedBeta(e, p) }
	t.traits = &traits
}

// searched gives a fit the minima that a search finds, which runs once for each rank.
func (t *table) searched(e Energy, search func(descent.Func, trait.Data, int, func(n, p int) float64) []trait.Minimum) {
	t.traits.Known = new(trait.KnownMinima)
	t.traits.Minima = func(p int) []trait.Minimum {
		return t.traits.Known.Get(t.Size(), p, func() []trait.Minimum { return search(e.Eval, t, p, t.cost) })
	}
}

// residuals returns the number ν of known cells that a fit of rank p leaves free. It
// may be negative. A map has no diagonal, and no distance fixes the p coordinates of its centre.
func (t table) residuals(p int) int {
	if t.traits.Map {
		return t.pairs + p - dimension(t.Size(), p)
	}
	return t.pairs + t.Size() - dimension(t.Size(), p)
}

// impliedBeta returns β = ν/2E for the best fit, at which each of its ν free
// residuals has the variance that the law gives it.
func (t table) impliedBeta(e Energy, p int) trait.ImpliedBeta {
	free, least := t.residuals(p), t.traits.Minima(p)[0].Energy
	atZero := e.Eval(mat.NewDense(t.Size(), 1, nil), mat.NewDense(t.Size(), 1, nil))
	n := trait.ImpliedBeta{DataNorm: math.Sqrt(2 * atZero)}
	switch {
	case free > 0 && least > exactFit*atZero:
		n.Beta = float64(free) / (2 * least)
		n.Rule = fmt.Sprintf("the noise that the best fit of rank %d leaves in its %d free residuals", p, free)
		return n
	case free > 0:
		n.Rule = fmt.Sprintf("rank %d fits exactly", p)
	default:
		n.Rule = fmt.Sprintf("rank %d leaves no free residual", p)
	}
	squares, cells := 0.0, 0.0
	for i := range t.Size() {
		for j := range t.Size() {
			if v := t.At(i, j); !math.IsNaN(v) && (i != j || !t.traits.Map) {
				squares, cells = squares+v*v, cells+1
			}
		}
	}
	n.Beta = 1 / (fallbackNoise * fallbackNoise * cmp.Or(squares/cells, 1))
	n.Rule += ", so the noise is set to " + number.Percent(fallbackNoise) + " of a typical entry"
	return n
}

package energy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/linalg"
	"conewalk/internal/numeric/minima"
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
	sums  *pairs.Table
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
	t.sums = pairs.NewTable(t.cells)
	return t, nil
}

// Size returns the order n of the matrix.
func (t table) Size() int { return t.cells.SymmetricDim() }

// At returns entry (i, j), which is NaN if it is unknown.
func (t table) At(i, j int) float64 { return t.cells.At(i, j) }

// misfit evaluates ½‖X−A‖² over the known cells. It forms X − A entry by entry,
// because ‖X‖² − 2⟨X,A⟩ + ‖A‖² cancels when A is large.
func (t table) misfit(grad, y *mat.Dense) float64 {
	total := t.sums.Misfit(grad, y)
	for i := range t.Size() {
		yi := y.RawRowView(i)
		residual := linalg.Dot(yi, yi) - t.At(i, i)
		total += residual * residual / 2
		linalg.AddScaled(grad.RawRowView(i), residual, yi)
	}
	return total
}

const (
	// exactFit is the share of E(0) under which a residual is only rounding.
	exactFit = 1e-22
	// fallbackNoise is the noise, in typical entries, where the residual says nothing.
	fallbackNoise = 0.01
)

// describe sets the traits of a fit, and adds to them what all fits have in common.
func (t *table) describe(e Energy, traits trait.Energy) {
	traits.Size, traits.Data, traits.Cost = t.Size(), t, func(_, p int) float64 { return t.sums.Cost(p) }
	traits.AutoBeta = func(p int) trait.ImpliedBeta { return t.impliedBeta(e, p) }
	t.traits = &traits
}

// searched gives a fit the minima that a search finds, which runs once for each rank.
func (t *table) searched(e Energy, search func(descent.Func, trait.Data, int, func(n, p int) float64) []trait.Minimum) {
	t.traits.Known = new(trait.KnownMinima)
	t.traits.Minima = func(p int) []trait.Minimum {
		return t.traits.Known.Get(t.Size(), p, func() []trait.Minimum { return search(e.Eval, t, p, t.traits.Cost) })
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
		n.Rule = fmt.Sprintf("estimated from the residuals of the best fit of rank %d, with %d degrees of freedom", p, free)
		return n
	case free > 0:
		n.Rule = fmt.Sprintf("rank %d fits exactly", p)
	default:
		n.Rule = fmt.Sprintf("a fit of rank %d leaves no degrees of freedom", p)
	}
	cells := t.pairs // 2E(0) is the sum of their squares
	if !t.traits.Map {
		cells = 2*t.pairs + t.Size()
	}
	n.Beta = 1 / (fallbackNoise * fallbackNoise * cmp.Or(2*atZero/float64(cells), 1))
	n.Rule += ", so the noise is set to " + number.Percent(fallbackNoise) + " of a typical entry"
	return n
}

// Target is E = ½‖X − A‖² for a symmetric matrix A, the paper's Example III.
type Target struct {
	table
	mu      sync.Mutex
	nearest map[int]LowRank
}

// NewTarget returns the energy that pulls X towards a copy of a.
func NewTarget(a mat.Symmetric) (*Target, error) {
	t, err := newTable(a, "entry")
	if err != nil {
		return nil, err
	}
	if at := slices.IndexFunc(t.cells.RawSymmetric().Data, math.IsNaN); at >= 0 {
		return nil, fmt.Errorf("entry (%d,%d) of the target is NaN: fill it in, or use a completion", at/t.Size()+1, at%t.Size()+1)
	}
	e := &Target{table: t, nearest: map[int]LowRank{}}
	e.describe(e, trait.Energy{
		Title: "target", Equation: "E = ½‖X−A‖²", Residual: "‖X−A‖", Minima: e.minima,
		Nearest: func(p int) trait.Spectrum { return trait.Spectrum(e.Nearest(p)) },
	})
	if t.Size() <= trait.MaxDecomposed {
		e.traits.Eigenbasis = sync.OnceValues(t.decompose)
	}
	return e, nil
}

// String returns "target".
func (t *Target) String() string { return "target" }

func (t *Target) minima(p int) []trait.Minimum {
	near := t.Nearest(p)
	return []trait.Minimum{{Factor: descent.Factor(near.Vectors, near.Values), Energy: near.Residual * near.Residual / 2}}
}

// Eval implements [Energy].
func (t *Target) Eval(grad, y *mat.Dense) float64 { return t.misfit(grad, y) }

func (t table) decompose() (values []float64, vectors *mat.Dense) {
	values, columns, _ := linalg.Leading(t.cells, t.Size())
	return values, mat.DenseCopyOf(columns.T())
}

// LowRank is the part of a target's spectrum that matters at rank p. Its slice
// and matrix are shared: do not change them.
type LowRank struct {
	Values   []float64  // the p largest eigenvalues, descending
	Vectors  *mat.Dense // their eigenvectors, n×p
	Lowest   float64    // the smallest eigenvalue
	Residual float64    // the distance from A to the PSD matrix that Values and Vectors give
}

// Nearest returns the leading p eigenpairs of A. Above n = 600 they are Krylov
// approximations, and Residual is still exact for them. For a rank outside 1…n
// there are no eigenpairs, and Lowest and Residual are NaN.
func (t *Target) Nearest(p int) LowRank {
	if p < 1 || p > t.Size() {
		return LowRank{Lowest: math.NaN(), Residual: math.NaN()}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if known, ok := t.nearest[p]; ok {
		return known
	}
	var low LowRank
	if t.traits.Eigenbasis != nil {
		values, vectors := t.traits.Eigenbasis()
		low.Values, low.Lowest = slices.Clone(values[:p]), values[t.Size()-1]
		low.Vectors = mat.DenseCopyOf(vectors.Slice(0, p, 0, t.Size()).T())
	} else {
		low.Values, low.Vectors, low.Lowest = linalg.Leading(t.cells, p)
	}
	low.Residual = math.Sqrt(2 * t.Eval(mat.NewDense(t.Size(), p, nil), descent.Factor(low.Vectors, low.Values)))
	t.nearest[p] = low
	return low
}

// Completion is E = ½ Σ (Xᵢⱼ − Aᵢⱼ)² over the known cells of a symmetric matrix A.
type Completion struct{ table }

// NewCompletion returns the energy that pulls X towards the known cells of a
// copy of a. NaN marks an unknown cell. The whole diagonal must be known.
func NewCompletion(a mat.Symmetric) (*Completion, error) {
	t, err := newTable(a, "entry")
	if err != nil {
		return nil, err
	}
	for i := range t.Size() {
		if math.IsNaN(t.At(i, i)) {
			return nil, fmt.Errorf("the diagonal entry (%d,%[1]d) is missing, so that row of X could grow without bound: fill in the whole diagonal", i+1)
		}
	}
	c := &Completion{t}
	c.describe(c, trait.Energy{Title: "completion", Equation: "E = ½‖X−A‖² on known cells", Residual: "‖X−A‖ on known cells"})
	c.searched(c, minima.OfCompletion)
	return c, nil
}

// String returns "completion".
func (c *Completion) String() string { return "completion" }

// Eval implements [Energy].
func (c *Completion) Eval(grad, y *mat.Dense) float64 { return c.misfit(grad, y) }

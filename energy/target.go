package energy

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/linalg"
	"conewalk/internal/numeric/minima"
)

// Target is E = ½‖X − A‖² for a symmetric matrix A, the paper's Example III.
type Target struct {
	table

	decomposed sync.Once
	values     []float64
	vectors    *mat.Dense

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
		Title: "target", Equation: "E = ½‖X−A‖²", Residual: "‖X−A‖", Eigenbasis: e.eigenbasis, Minima: e.minima,
		Nearest: func(p int) trait.Spectrum { return trait.Spectrum(e.Nearest(p)) },
	})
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

// eigenbasis is [trait.Energy.Eigenbasis].
func (t *Target) eigenbasis() (values []float64, vectors *mat.Dense) {
	t.decomposed.Do(func() {
		n := t.Size()
		var eigen mat.EigenSym
		if n > trait.MaxDecomposed || !eigen.Factorize(t.cells, true) {
			return
		}
		t.values, t.vectors = eigen.Values(nil), mat.NewDense(n, n, nil)
		slices.Reverse(t.values)
		var columns mat.Dense
		eigen.VectorsTo(&columns)
		for i := range n {
			mat.Col(t.vectors.RawRowView(i), n-1-i, &columns)
		}
	})
	return t.values, t.vectors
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
	if values, vectors := t.eigenbasis(); values != nil {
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
			return nil, fmt.Errorf("the diagonal entry (%d,%[1]d) is missing, so nothing keeps that row of X from growing: fill in the whole diagonal", i+1)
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

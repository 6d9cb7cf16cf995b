package energy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/linalg"
)

// Target is E = ½‖X − A‖² for a symmetric matrix A, the paper's Example III.
type Target struct {
	a *mat.SymDense

	decomposed sync.Once
	values     []float64
	vectors    *mat.Dense

	mu      sync.Mutex
	nearest map[int]LowRank
}

// Beyond this size of an entry, the energy's powers leave the range of float64.
const maxTargetEntry = 1e50

// maxDecomposed is the order up to which all eigenvectors take about a second.
const maxDecomposed = trait.MaxDecomposed

// NewTarget returns the energy that pulls X towards a copy of a.
func NewTarget(a mat.Symmetric) (*Target, error) {
	if isNil(a) || a.SymmetricDim() == 0 {
		return nil, errors.New("the target is empty: give a symmetric matrix of at least one entry")
	}
	n := a.SymmetricDim()
	own := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			v := a.At(i, j)
			if !(math.Abs(v) <= maxTargetEntry) {
				return nil, fmt.Errorf("entry (%d,%d) of the target is %g: rescale the matrix to stay under %g", i+1, j+1, v, maxTargetEntry)
			}
			own.SetSym(i, j, v)
		}
	}
	return &Target{a: own, nearest: map[int]LowRank{}}, nil
}

// String returns "target".
func (t *Target) String() string { return "target" }

func (t *Target) is(e Energy) bool { return e == Energy(t) }

func (t *Target) isZero() bool { return t.a == nil }

func (t *Target) words() trait.Words {
	return trait.Words{Title: "target", Equation: "E = ½‖X−A‖²", Observable: "D = ‖X−A‖"}
}

// Size returns the order n of A.
func (t *Target) Size() int { return t.a.SymmetricDim() }

// At returns entry (i, j) of A.
func (t *Target) At(i, j int) float64 { return t.a.At(i, j) }

// Eval implements [Energy].
func (t *Target) Eval(grad, y *mat.Dense) float64 { return misfit(t.a, grad, y) }

// misfit evaluates ½‖X−A‖² over the cells of A that are not NaN. It forms X − A
// entry by entry, because ‖X‖² − 2⟨X,A⟩ + ‖A‖² cancels when A is large.
func misfit(data *mat.SymDense, grad, y *mat.Dense) float64 {
	grad.Zero()
	a, ys, gs := data.RawSymmetric(), y.RawMatrix(), grad.RawMatrix()
	p, total := ys.Cols, 0.0
	for i := range a.N {
		yi, gi := ys.Data[i*ys.Stride:][:p], gs.Data[i*gs.Stride:][:p]
		row := a.Data[i*a.Stride:][:a.N]
		diagonal := linalg.Dot(yi, yi) - row[i]
		total += diagonal * diagonal / 2
		linalg.AddScaled(gi, diagonal, yi)
		for j := i + 1; j < len(row); j++ {
			r := -row[j]
			if math.IsNaN(r) {
				continue
			}
			yj, gj := ys.Data[j*ys.Stride:][:p], gs.Data[j*gs.Stride:][:p]
			for k, v := range yi {
				r += v * yj[k]
			}
			total += r * r
			for k, v := range yi {
				gi[k] += r * yj[k]
				gj[k] += r * v
			}
		}
	}
	return total
}

// eigenbasis is [trait.Energy.Eigenbasis].
func (t *Target) eigenbasis() (values []float64, vectors *mat.Dense) {
	t.decomposed.Do(func() {
		n := t.Size()
		var eigen mat.EigenSym
		if n > maxDecomposed || !eigen.Factorize(t.a, true) {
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
		low.Values, low.Vectors, low.Lowest = linalg.Leading(t.a, p)
	}
	low.Residual = math.Sqrt(2 * t.Eval(mat.NewDense(t.Size(), p, nil), factorOf(low.Values, low.Vectors)))
	t.nearest[p] = low
	return low
}

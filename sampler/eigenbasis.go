package sampler

import (
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/linalg"
)

// eigenbasis is the basis Q of a target, in which its chain works: there A is
// diagonal, and every method has the same law as in any other orthonormal basis.
type eigenbasis struct {
	axes *mat.Dense // Qᵀ
}

// enterEigenbasis replaces y by QᵀY and returns the energy as it is there. For an
// energy without such a basis it changes nothing, and the basis is nil.
func enterEigenbasis(e energy.Energy, y *linalg.Tall) (*eigenbasis, energy.Energy) {
	decompose := energy.TraitsOf(e).Eigenbasis
	if decompose == nil {
		return nil, e
	}
	values, axes := decompose()
	if values == nil {
		return nil, e
	}
	given := y.Clone()
	for j := range y.P {
		for i := range y.N {
			y.Col(j)[i] = linalg.Dot(axes.RawRowView(i), given.Col(j))
		}
	}
	return &eigenbasis{axes}, &diagonalTarget{values}
}

// leave replaces y by QY. The receiver may be nil.
func (f *eigenbasis) leave(y *mat.Dense) {
	if f == nil {
		return
	}
	n, p := y.Dims()
	turned := linalg.NewTall(n, p)
	for i := range n {
		for j, v := range y.RawRowView(i) {
			linalg.AddScaled(turned.Col(j), v, f.axes.RawRowView(i))
		}
	}
	turned.Store(y)
}

// diagonalTarget is ½‖X − A‖² for a diagonal A whose entries descend.
type diagonalTarget struct{ values []float64 }

// Eval implements [energy.Energy]. A chain keeps a workspace instead.
func (t *diagonalTarget) Eval(grad, y *mat.Dense) float64 {
	n, p := y.Dims()
	columns, result := linalg.NewTall(n, p), linalg.NewTall(n, p)
	columns.Load(y)
	value := newDiagonalWork(t.values, p).eval(result, columns)
	result.Store(grad)
	return value
}

// diagonalWork evaluates a diagonal target in O(np²). With Y₁ the top p rows of
// Y, Y₂ the others, and Gₖ = YₖᵀYₖ,
//
//	D² = ‖Y₁Y₁ᵀ − A₁‖² + 2⟨G₁, G₂⟩ + ‖G₂‖² − 2⟨Y₂, A₂Y₂⟩ + ‖A₂‖²
//
// The large eigenvalues of A cancel in the first term, entry by entry, before
// anything is squared. The last three terms are no larger than about D².
type diagonalWork struct {
	a    []float64
	tail float64 // ‖A₂‖²

	top, rows      *linalg.Tall // Y₁ and its transpose
	rest           *linalg.Tall // Y₂ under p rows of zeros
	g1, g2, corner *linalg.Square
}

func newDiagonalWork(a []float64, p int) *diagonalWork {
	n := len(a)
	return &diagonalWork{
		a: a, tail: linalg.Dot(a[p:], a[p:]),
		top: linalg.NewTall(p, p), rows: linalg.NewTall(p, p), rest: linalg.NewTall(n, p),
		g1: linalg.NewSquare(p), g2: linalg.NewSquare(p), corner: linalg.NewSquare(p),
	}
}

// eval returns E and stores ∇E·Y = Y(G₁ + G₂) − AY in grad.
func (w *diagonalWork) eval(grad, y *linalg.Tall) float64 {
	p, a := y.P, w.a
	overlap := 0.0 // −⟨Y₂, A₂Y₂⟩
	for j := range p {
		from, to, rest, top := y.Col(j)[:len(a)], grad.Col(j)[:len(a)], w.rest.Col(j)[:len(a)], w.top.Col(j)
		for i, v := range from[:p] {
			to[i], top[i], w.rows.Col(i)[j] = -a[i]*v, v, v
		}
		for i := p; i < len(a); i++ {
			v := from[i]
			to[i], rest[i] = -a[i]*v, v
			overlap += to[i] * v
		}
	}
	linalg.Gram(w.g1, w.top)
	linalg.Gram(w.g2, w.rest)
	linalg.Gram(w.corner, w.rows)
	outside := w.g2.SumSquares() + 2*overlap + w.tail
	for i := range p {
		w.corner.Set(i, i, w.corner.At(i, i)-a[i])
		sum := w.g1.Row(i)
		for j, v := range w.g2.Row(i) {
			outside += 2 * sum[j] * v
			sum[j] += v
		}
	}
	linalg.MulAdd(grad, y, w.g1)
	return (w.corner.SumSquares() + max(outside, 0)) / 2
}

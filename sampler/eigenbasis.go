package sampler

import (
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/linalg"
)

// enterEigenbasis replaces y by QᵀY and returns Qᵀ, if the energy has an eigenbasis Q.
// Every chain of such an energy works in it: there A is diagonal, and each method has
// the same law as in any other orthonormal basis.
func enterEigenbasis(e trait.Energy, y *linalg.Tall) (axes *mat.Dense) {
	if e.Eigenbasis == nil {
		return nil
	}
	_, axes = e.Eigenbasis()
	given := y.Clone()
	for j := range y.P {
		for i := range y.N {
			y.Col(j)[i] = linalg.Dot(axes.RawRowView(i), given.Col(j))
		}
	}
	return axes
}

// leaveEigenbasis replaces y by QY, if the chain works in an eigenbasis.
func (c *Chain) leaveEigenbasis(y *mat.Dense) {
	if c.axes != nil {
		var transposed mat.Dense // whose long rows make the product faster
		transposed.Mul(y.T(), c.axes)
		y.Copy(transposed.T())
	}
}

// diagonalWork evaluates ½‖X − A‖² in O(np²), for a diagonal A whose entries descend.
// With Y₁ the top p rows of Y, Y₂ the others, and Gₖ = YₖᵀYₖ,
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

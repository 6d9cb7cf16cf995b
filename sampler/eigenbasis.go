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

package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/linalg"
)

// general evaluates an energy that is not spectral, through its interface.
type general struct {
	_        linalg.Fence
	energy   energy.Energy
	residual bool // D is √(2E)
	y, raw   *mat.Dense
	inside   *mat.Dense // the last y at which the energy was finite
	// diagonal, if set, evaluates the energy in place of its interface.
	diagonal *diagonalWork

	value float64
	grad  *linalg.Tall // ∇E·Y
	_     linalg.Fence
}

// phi returns φ(λ) and φ′(λ) of a spectral energy.
type phi func(lambda float64) (value, slope float64)

// classify returns the energy in the one of its two forms that applies.
func classify(e energy.Energy, n, p int) (phi, *general) {
	traits := energy.TraitsOf(e)
	if traits.Phi != nil {
		return traits.Phi, nil
	}
	g := &general{
		energy: e, residual: traits.DIsResidual(),
		y: mat.NewDense(n, p, linalg.Floats(n*p)), raw: mat.NewDense(n, p, linalg.Floats(n*p)), grad: linalg.NewTall(n, p),
		inside: mat.NewDense(n, p, linalg.Floats(n*p)),
	}
	if a, ok := e.(*diagonalTarget); ok {
		g.residual, g.diagonal = true, newDiagonalWork(a.values, p)
	}
	return nil, g
}

// evalAt sets the value and the gradient.
func (g *general) evalAt(y *linalg.Tall) error {
	if g.diagonal != nil {
		g.value = g.diagonal.eval(g.grad, y)
	} else {
		y.Store(g.y)
		g.value = g.energy.Eval(g.raw, g.y)
		g.grad.Load(g.raw)
	}
	switch {
	case finite(g.value):
		g.y, g.inside = g.inside, g.y
		return nil
	case g.value > 0 && !g.residual: // a sum of squares is infinite only by overflow
		return domainError{g.inside}
	}
	return ErrNotFinite
}

// observable returns D, given ‖X‖². The receiver may be nil.
func (g *general) observable(normSquared float64) float64 {
	if g != nil && g.residual {
		return math.Sqrt(2 * g.value)
	}
	return math.Sqrt(normSquared)
}

func spectralEnergy(s phi, eigenvalues []float64) (total float64) {
	for _, l := range eigenvalues {
		value, _ := s(l)
		total += value
	}
	return total
}

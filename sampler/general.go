package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/linalg"
)

// general evaluates an energy that is not spectral, through its interface.
type general struct {
	_        linalg.Fence
	energy   energy.Energy
	residual bool // D is √(2E)
	y, raw   *mat.Dense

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
	return nil, &general{
		energy: e, residual: traits.Data != nil,
		y: mat.NewDense(n, p, linalg.Floats(n*p)), raw: mat.NewDense(n, p, linalg.Floats(n*p)), grad: linalg.NewTall(n, p),
	}
}

// eval evaluates the energy at g.y.
func (g *general) eval() error {
	g.value = g.energy.Eval(g.raw, g.y)
	g.grad.Load(g.raw)
	if !finite(g.value) {
		return ErrNotFinite
	}
	return nil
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

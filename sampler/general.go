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
	isTarget bool
	y, raw   *mat.Dense

	value float64
	grad  *linalg.Tall // ∇E·Y
	_     linalg.Fence
}

// classify returns the energy in the one of its two forms that applies.
func classify(e energy.Energy, n, p int) (*energy.Spectral, *general) {
	if spectral, ok := e.(*energy.Spectral); ok {
		return spectral, nil
	}
	_, isTarget := e.(*energy.Target)
	return nil, &general{
		energy: e, isTarget: isTarget,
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
	if g != nil && g.isTarget {
		return math.Sqrt(2 * g.value)
	}
	return math.Sqrt(normSquared)
}

func spectralEnergy(s *energy.Spectral, eigenvalues []float64) (total float64) {
	for _, l := range eigenvalues {
		value, _ := s.Phi(l)
		total += value
	}
	return total
}

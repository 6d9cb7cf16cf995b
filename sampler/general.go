package sampler

import (
	"errors"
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
	// diagonal, if set, evaluates the energy in its eigenbasis, in place of its interface.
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
	if traits.Eigenbasis != nil {
		values, _ := traits.Eigenbasis()
		g.diagonal = newDiagonalWork(values, p)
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

// maxRejections is the number of steps in a row that may end outside the energy's
// domain. Beside a flat wall half of them do, so by chance that happens once in
// 2⁶⁰. A chain that reaches it has blown up.
const maxRejections = 60

// domainError says that a step ended where the energy is +∞.
type domainError struct {
	inside *mat.Dense // the last factor at which it was finite
}

func (domainError) Error() string { return "the energy is infinite there" }
func (domainError) Unwrap() error { return ErrNotFinite }

// step takes one step. If a method without a Metropolis test leaves the energy's
// domain, the chain stays where it was, as it would with such a test. Close to a
// barrier the gradient alone can send it out, so each rejection in a row halves its
// weight in the next step.
func (c *Chain) step() error {
	err := c.kernel.step(c.forces, &c.random)
	if err == nil && c.rejections == 0 {
		return nil
	}
	return c.reject(err)
}

func (c *Chain) reject(err error) error {
	var outside domainError
	if !errors.As(err, &outside) {
		c.rejections, c.forces = 0, c.config.forces()
		return err
	}
	y := linalg.NewTall(c.config.N, c.config.P)
	y.Load(outside.inside)
	kernel, err := c.config.Method.entry().newKernel(c.config, y)
	if c.rejections++; err != nil || c.rejections == maxRejections {
		return ErrNotFinite
	}
	c.kernel, c.forces.drift, c.forces.beta = kernel, c.forces.drift/2, c.forces.beta/2
	return nil
}

package sampler

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/linalg"
)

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

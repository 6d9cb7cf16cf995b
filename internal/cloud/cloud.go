// Package cloud moves many independent chains of one problem in step, so that
// their histogram at each moment is the law that the Fokker-Planck equation carries.
package cloud

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/sampler"
)

// Start is the point from which all members are released.
type Start struct {
	Eigenvalues []float64
	// Factor is called only if the eigenvalues are not enough. If it is nil, X
	// starts as the diagonal matrix of the eigenvalues.
	Factor func() *mat.Dense
}

func (s Start) factor(n int) *mat.Dense {
	if s.Factor != nil {
		return s.Factor()
	}
	y := mat.NewDense(max(n, len(s.Eigenvalues)), max(1, len(s.Eigenvalues)), nil)
	for i, l := range s.Eigenvalues {
		y.Set(i, i, math.Sqrt(l))
	}
	return y
}

// Cloud is a set of chains. One goroutine owns it.
type Cloud struct {
	config  sampler.Config
	count   int
	members []*sampler.Chain // those that have not diverged
	seeded  uint64           // how many chains have had a seed
	scratch []float64
}

// New releases count chains. They draw their seeds from the config's.
func New(c sampler.Config, start Start, count int) (*Cloud, error) {
	if count < 1 {
		return nil, fmt.Errorf("a cloud needs at least one chain, not %d", count)
	}
	if err := c.Validate(); err != nil {
		return nil, err
	}
	cloud := &Cloud{config: c, count: count, scratch: make([]float64, 64)}
	release := func(c sampler.Config) (*sampler.Chain, error) { return sampler.NewAtSpectrum(c, start.Eigenvalues) }
	if !onEigenvalues(c) || start.Eigenvalues == nil || cloud.IsCone() {
		y := start.factor(c.N)
		release = func(c sampler.Config) (*sampler.Chain, error) { return sampler.New(c, y) }
	}
	for range count {
		chain, err := release(cloud.nextConfig())
		if err != nil {
			return nil, err
		}
		cloud.members = append(cloud.members, chain)
	}
	return cloud, nil
}

func onEigenvalues(c sampler.Config) bool {
	return c.Method.Traits().Geometric && c.Metric != energy.Flat && energy.TraitsOf(c.Energy).Phi != nil
}

// nextConfig has a seed that is far from any that a person would type.
func (c *Cloud) nextConfig() sampler.Config {
	c.seeded++
	config := c.config
	config.Seed += c.seeded * 0x9e3779b97f4a7c15
	return config
}

// Step moves every member by the given number of steps, and drops those that diverge.
func (c *Cloud) Step(steps int) {
	c.replace(func(chain *sampler.Chain) (*sampler.Chain, error) {
		for left := steps; left > 0; left -= len(c.scratch) {
			if _, err := chain.Run(c.scratch[:min(left, len(c.scratch))]); err != nil {
				return nil, err
			}
		}
		return chain, nil
	})
}

// Retune changes β, Δt and the curvature term. The members carry on from where
// they are, under any method.
func (c *Cloud) Retune(beta, dt float64, curvature sampler.Curvature) error {
	next := c.config
	next.Beta, next.Dt, next.Curvature = beta, dt, curvature
	if err := next.Validate(); err != nil {
		return err
	}
	c.config = next
	c.replace(func(chain *sampler.Chain) (*sampler.Chain, error) {
		if chain.Retune(beta, dt, curvature) == nil {
			return chain, nil
		}
		return sampler.New(c.nextConfig(), chain.Factor())
	})
	return nil
}

// replace puts each member's successor in its place, and drops those without one.
func (c *Cloud) replace(successor func(*sampler.Chain) (*sampler.Chain, error)) {
	alive := c.members[:0]
	for _, chain := range c.members {
		if next, err := successor(chain); err == nil {
			alive = append(alive, next)
		}
	}
	clear(c.members[len(alive):])
	c.members = alive
}

// Count returns the number of chains released.
func (c *Cloud) Count() int { return c.count }

// Diverged returns how many of them have diverged.
func (c *Cloud) Diverged() int { return c.count - len(c.members) }

// AppendD appends the observable D of each member that has not diverged.
func (c *Cloud) AppendD(dst []float64) []float64 {
	for _, chain := range c.members {
		dst = append(dst, chain.D())
	}
	return dst
}

// IsCone reports whether the members lie on the cone n = 2, p = 1, which can be drawn.
func (c *Cloud) IsCone() bool {
	return c.config.N == 2 && c.config.P == 1 && c.config.Metric != energy.Flat
}

// AppendFactors appends the two numbers of each member's factor y, where X = yyᵀ,
// in the order of AppendD. Off the cone it appends nothing.
func (c *Cloud) AppendFactors(dst []float64) []float64 {
	if !c.IsCone() {
		return dst
	}
	for _, chain := range c.members {
		dst = append(dst, chain.Factor().RawMatrix().Data...)
	}
	return dst
}

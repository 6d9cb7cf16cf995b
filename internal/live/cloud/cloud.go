// Package cloud moves many independent chains of one problem in step, so that
// their histogram at each moment is the law that the Fokker-Planck equation carries.
package cloud

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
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

// seedStride keeps the members' seeds far from any that a person would type.
const seedStride = 0x9e3779b97f4a7c15

// Cloud is a set of chains. One goroutine owns it.
type Cloud struct {
	config  sampler.Config
	count   int
	members members
}

// members are [lanes] where those serve, and [chains] elsewhere.
type members interface {
	step(steps int)
	retune(c sampler.Config)
	living() int
	appendD(dst []float64) []float64
}

// New releases count chains. They draw their seeds from the config's. A seed
// repeats a cloud on one machine, but gives another of the same law without AVX2.
func New(c sampler.Config, start Start, count int) (*Cloud, error) {
	if count < 1 {
		return nil, fmt.Errorf("a cloud needs at least one chain, not %d", count)
	}
	if err := c.Validate(); err != nil {
		return nil, err
	}
	cloud := &Cloud{config: c, count: count}
	release := func(c sampler.Config) (*sampler.Chain, error) { return sampler.NewAtSpectrum(c, start.Eigenvalues) }
	if !onEigenvalues(c) || start.Eigenvalues == nil || cloud.IsCone() {
		y := start.factor(c.N)
		release = func(c sampler.Config) (*sampler.Chain, error) { return sampler.New(c, y) }
	} else if first, err := release(c); err == nil && suitsLanes(c) {
		cloud.members = newLanes(c, first.AppendEigenvalues(nil), count)
		return cloud, nil
	}
	var err error
	cloud.members, err = newChains(c, count, release)
	if err != nil {
		return nil, err
	}
	return cloud, nil
}

func onEigenvalues(c sampler.Config) bool {
	return c.Method.Traits().Geometric && trait.MetricOf(c.Metric).Scheme.ClosesOnEigenvalues() && energy.TraitsOf(c.Energy).Phi != nil
}

// Step moves every member by the given number of steps, and drops those that diverge.
func (c *Cloud) Step(steps int) { c.members.step(steps) }

// Retune changes β, Δt and the curvature term. The members carry on from where
// they are, under any method.
func (c *Cloud) Retune(beta, dt float64, curvature sampler.Curvature) error {
	next := c.config
	next.Beta, next.Dt, next.Curvature = beta, dt, curvature
	if err := next.Validate(); err != nil {
		return err
	}
	c.config = next
	c.members.retune(next)
	return nil
}

// Count returns the number of chains released.
func (c *Cloud) Count() int { return c.count }

// Diverged returns how many of them have diverged.
func (c *Cloud) Diverged() int { return c.count - c.members.living() }

// AppendD appends the observable D of each member that has not diverged.
func (c *Cloud) AppendD(dst []float64) []float64 { return c.members.appendD(dst) }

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
	for _, chain := range c.members.(*chains).alive {
		dst = append(dst, chain.Factor().RawMatrix().Data...)
	}
	return dst
}

package cloud

import (
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/sampler"
)

// seedStride keeps the members' seeds far from any that a person would type.
const seedStride = 0x9e3779b97f4a7c15

// members are the chains of one cloud: [lanes] where those serve, and [chains] elsewhere.
type members interface {
	// step moves every member, and drops those that diverge.
	step(steps int)
	// retune changes β, Δt and the curvature term. The members carry on from where they are.
	retune(c sampler.Config)
	// appendD appends the observable D of each member that has not diverged.
	appendD(dst []float64) []float64
}

// start is the point from which all members are released.
type start struct {
	eigenvalues []float64
	factor      func() *mat.Dense // called only if the eigenvalues are not enough
}

// newMembers releases count chains. They draw their seeds from the config's. A seed
// repeats a cloud on one machine, but gives another of the same law without AVX2.
func newMembers(c sampler.Config, from start, count int) (members, error) {
	release := func(c sampler.Config) (*sampler.Chain, error) { return sampler.NewAtSpectrum(c, from.eigenvalues) }
	if !onEigenvalues(c) || from.eigenvalues == nil || onCone(c) {
		y := from.factor()
		release = func(c sampler.Config) (*sampler.Chain, error) { return sampler.New(c, y) }
	} else if first, err := release(c); err == nil && suitsLanes(c) {
		return newLanes(c, first.AppendEigenvalues(nil), count), nil
	}
	return newChains(c, count, release)
}

func onEigenvalues(c sampler.Config) bool {
	return c.Method.Traits().Geometric && trait.MetricOf(c.Metric).Scheme.ClosesOnEigenvalues() && energy.TraitsOf(c.Energy).Phi != nil
}

// onCone reports whether the members lie on the cone n = 2, p = 1, which can be drawn.
func onCone(c sampler.Config) bool { return c.N == 2 && c.P == 1 && c.Metric != energy.Flat }

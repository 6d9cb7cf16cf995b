package cloud

import (
	"slices"

	"conewalk/energy"
	"conewalk/sampler"
)

// seedStride keeps the members' seeds far from any that a person would type.
const seedStride = 0x9e3779b97f4a7c15

// members are the chains of one cloud.
type members struct {
	alive   []*sampler.Chain
	seeded  uint64 // how many chains have had a seed
	scratch [64]float64
}

// start makes a chain at the point from which all members are released.
type start func(sampler.Config) (*sampler.Chain, error)

// at binds [sampler.New] to a factor, or [sampler.NewAtSpectrum] to eigenvalues.
func at[Point any](newChain func(sampler.Config, Point) (*sampler.Chain, error), point Point) start {
	return func(c sampler.Config) (*sampler.Chain, error) { return newChain(c, point) }
}

// newMembers releases count chains. They draw their seeds from the config's.
func newMembers(c sampler.Config, release start, count int) (*members, error) {
	m := new(members)
	for range count {
		chain, err := release(m.reseed(c))
		if err != nil {
			return nil, err
		}
		m.alive = append(m.alive, chain)
	}
	return m, nil
}

// onCone reports whether the members lie on the cone n = 2, p = 1, which can be drawn.
func onCone(c sampler.Config) bool { return c.N == 2 && c.P == 1 && c.Metric != energy.Flat }

func (m *members) reseed(c sampler.Config) sampler.Config {
	m.seeded++
	c.Seed += m.seeded * seedStride
	return c
}

// step moves every member, and drops those that diverge.
func (m *members) step(steps int) {
	m.alive = slices.DeleteFunc(m.alive, func(chain *sampler.Chain) (diverged bool) {
		for left := steps; left > 0; left -= len(m.scratch) {
			if _, err := chain.Run(m.scratch[:min(left, len(m.scratch))]); err != nil {
				return true
			}
		}
		return false
	})
}

// retune changes β, Δt and the curvature term. The members carry on from where they are.
func (m *members) retune(c sampler.Config) {
	for i, chain := range m.alive {
		if chain.Retune(c.Beta, c.Dt, c.Curvature) != nil {
			m.alive[i], _ = sampler.New(m.reseed(c), chain.Factor()) // one that cannot start again is lost
		}
	}
	m.alive = slices.DeleteFunc(m.alive, func(chain *sampler.Chain) bool { return chain == nil })
}

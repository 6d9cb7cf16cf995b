package cloud

import "conewalk/sampler"

// chains are members that are ordinary chains, which serve any problem.
type chains struct {
	alive   []*sampler.Chain
	seeded  uint64 // how many chains have had a seed
	scratch [64]float64
}

func newChains(c sampler.Config, count int, release func(sampler.Config) (*sampler.Chain, error)) (*chains, error) {
	m := new(chains)
	for range count {
		chain, err := release(m.reseed(c))
		if err != nil {
			return nil, err
		}
		m.alive = append(m.alive, chain)
	}
	return m, nil
}

func (m *chains) reseed(c sampler.Config) sampler.Config {
	m.seeded++
	c.Seed += m.seeded * seedStride
	return c
}

func (m *chains) step(steps int) {
	m.replace(func(chain *sampler.Chain) (*sampler.Chain, error) {
		for left := steps; left > 0; left -= len(m.scratch) {
			if _, err := chain.Run(m.scratch[:min(left, len(m.scratch))]); err != nil {
				return nil, err
			}
		}
		return chain, nil
	})
}

func (m *chains) retune(c sampler.Config) {
	m.replace(func(chain *sampler.Chain) (*sampler.Chain, error) {
		if chain.Retune(c.Beta, c.Dt, c.Curvature) == nil {
			return chain, nil
		}
		return sampler.New(m.reseed(c), chain.Factor())
	})
}

// replace puts each member's successor in its place, and drops those without one.
func (m *chains) replace(successor func(*sampler.Chain) (*sampler.Chain, error)) {
	alive := m.alive[:0]
	for _, chain := range m.alive {
		if next, err := successor(chain); err == nil {
			alive = append(alive, next)
		}
	}
	clear(m.alive[len(alive):])
	m.alive = alive
}

// factors returns the entries of each member's factor, in the order of appendD.
func (m *chains) factors() (entries []float64) {
	for _, chain := range m.alive {
		entries = append(entries, chain.Factor().RawMatrix().Data...)
	}
	return entries
}

func (m *chains) appendD(dst []float64) []float64 {
	for _, chain := range m.alive {
		dst = append(dst, chain.D())
	}
	return dst
}

package spectrum

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// site is one eigenvalue: its place in the table, and its log density there
// without the pair factors.
type site struct{ v, u, lambda, weight float64 }

// chain is a Metropolis-within-Gibbs sampler of the eigenvalues. Every proposal
// is symmetric in the table's v and is tested against the true density, so the
// table decides only how fast the chain mixes.
type chain struct {
	Density
	table  *table
	random *rand.PCG
	sites  []site // ascending
	jumps  int    // in a sweep
	sweeps int
}

// newChain starts every eigenvalue in the given one of the table's basins.
func newChain(d Density, t *table, index, basin, basins int) *chain {
	c := &chain{Density: d, table: t, random: rand.NewPCG(0x9e3779b97f4a7c15*uint64(index+1), 0)}
	for i := range d.p {
		c.sites = append(c.sites, c.siteAt((float64(basin)+(float64(i)+0.1+0.8*c.uniform())/float64(d.p))/float64(basins)))
	}
	if basins > 1 {
		c.jumps = (d.p + 2) / 3
	}
	return c
}

func (c *chain) uniform() float64 { return float64(c.random.Uint64()>>11) * 0x1p-53 }

func (c *chain) siteAt(v float64) site {
	v = min(max(v, 0), 1-0x1p-53)
	u, stretch := c.table.quantile(v)
	lambda := math.Exp(u)
	return site{v, u, lambda, c.LogBoltzmann(lambda) + c.Power*u + stretch}
}

// adopt moves the chain to another table, and leaves its eigenvalues in place.
func (c *chain) adopt(t *table) {
	c.table = t
	for i, s := range c.sites {
		c.sites[i] = c.siteAt(t.cdf(s.u))
	}
}

// sweep moves each eigenvalue between its neighbours, and a few to anywhere.
// Every other sweep tries the mirror image in the gap. That over-relaxation carries the
// whole spectrum along faster than fresh draws alone.
func (c *chain) sweep() {
	c.sweeps++
	low := 0.0
	for i := range c.sites {
		high := 1.0
		if i+1 < len(c.sites) {
			high = c.sites[i+1].v
		}
		v := low + (high - c.sites[i].v)
		if c.sweeps%2 == 0 {
			v = low + (high-low)*c.uniform()
		}
		c.try(i, v)
		low = c.sites[i].v
	}
	for range c.jumps {
		if i := int(c.uniform() * float64(c.p)); c.try(i, c.uniform()) {
			slices.SortStableFunc(c.sites, func(a, b site) int { return cmp.Compare(a.v, b.v) })
		}
	}
}

// try moves the i-th eigenvalue to v if the Metropolis test allows it.
func (c *chain) try(i int, v float64) bool {
	old, tried := c.sites[i], c.siteAt(v)
	gain, ratio := tried.weight-old.weight, 1.0
	for j := range c.sites {
		if j == i {
			continue
		}
		other := c.sites[j].lambda
		factor := (tried.lambda - other) / (old.lambda - other)
		factor *= factor
		if c.PairDegree != 1 {
			factor *= (old.lambda + other) / (tried.lambda + other)
		}
		ratio *= factor
		if ratio > 1e100 || ratio < 1e-100 {
			gain, ratio = gain+math.Log(ratio)/2, 1
		}
	}
	if !(c.uniform() < math.Sqrt(ratio)*math.Exp(gain)) {
		return false
	}
	c.sites[i] = tried
	return true
}

// sweepCost estimates the nanoseconds of a sweep. Work is budgeted by it and
// not by the clock, so that results repeat.
func (c *chain) sweepCost() float64 { return 60 + float64((c.p+c.jumps)*(80+3*c.p)) }

// observe returns D, λ₁ and λ_p.
func (c *chain) observe() [observables]float64 {
	sum := 0.0
	for i := range c.sites {
		sum += c.sites[i].lambda * c.sites[i].lambda
	}
	return [observables]float64{math.Sqrt(sum), c.sites[c.p-1].lambda, c.sites[0].lambda}
}

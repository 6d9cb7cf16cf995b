package spectrum

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"conewalk/internal/numeric/stats"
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

// table is a distribution of u = log λ that is uniform between its knots. The
// chains move in its CDF v, where wells of any width and distance lie side by
// side, and the eigenvalues are about evenly spaced.
type table struct {
	u, v    []float64
	stretch []float64 // log du/dv for each cell
}

func newTable(u, v []float64) *table {
	t := &table{u: u, v: v, stretch: make([]float64, len(u)-1)}
	total := v[len(v)-1]
	for i := range v {
		v[i] /= total
	}
	for i := range t.stretch {
		t.stretch[i] = math.Log((u[i+1] - u[i]) / (v[i+1] - v[i]))
	}
	return t
}

// quantile returns u and log du/dv, for v in [0, 1).
func (t *table) quantile(v float64) (u, stretch float64) {
	i := sort.Search(len(t.stretch), func(i int) bool { return t.v[i+1] > v })
	return t.u[i] + (t.u[i+1]-t.u[i])*((v-t.v[i])/(t.v[i+1]-t.v[i])), t.stretch[i]
}

func (t *table) cdf(u float64) float64 { return stats.Interpolate(t.u, t.v, u) }

// firstTable gives an equal share of v to each basin that an eigenvalue can
// reach, and returns their number. Within one it mixes the density under no,
// half and all of the others' push, and flatter copies for a crowded well.
func (l landscape) firstTable(p int) (t *table, basins int) {
	var u, v []float64
	for _, b := range l.basins {
		knots := thin(l.reach(b))
		if len(knots) < 2 {
			continue
		}
		mass := make([]float64, len(knots)-1)
		for _, push := range []float64{0, l.push / 2, l.push} {
			for _, flatten := range []float64{1, 0.25, 0.25 / float64(p)} {
				addMass(mass, knots, push, flatten)
			}
		}
		if len(u) == 0 {
			u, v = []float64{knots[0].U}, []float64{0}
		} else if knots[0].U > u[len(u)-1] {
			u, v = append(u, knots[0].U), append(v, v[len(v)-1])
		}
		for i, m := range mass {
			u, v = append(u, knots[i+1].U), append(v, v[len(v)-1]+m)
		}
		basins++
	}
	if basins == 0 {
		return nil, 0
	}
	return newTable(u, v), basins
}

// thin drops the knots between which the height hardly changes.
func thin(knots Profile) Profile {
	kept := Profile{knots[0]}
	for i := 1; i < len(knots); i++ {
		last := kept[len(kept)-1]
		if i == len(knots)-1 || !(math.Abs(knots[i+1].Height-last.Height) < 0.2) || knots[i+1].U-last.U > 0.1 {
			kept = append(kept, knots[i])
		}
	}
	return kept
}

// addMass adds to each cell its share of (density·λ^push)^flatten.
func addMass(mass []float64, knots Profile, push, flatten float64) {
	top := math.Inf(-1)
	for _, k := range knots {
		top = max(top, k.Height+push*k.U)
	}
	density := func(k Knot) float64 { return math.Exp(flatten * (k.Height + push*k.U - top)) }
	cells, total, left := make([]float64, len(mass)), 0.0, density(knots[0])
	for i := range cells {
		right := density(knots[i+1])
		cells[i] = (left + right) * (knots[i+1].U - knots[i].U)
		total, left = total+cells[i], right
	}
	for i, m := range cells {
		mass[i] += m / total
	}
}

// fitted returns the table reshaped to follow the given values of u. A share
// stays as it was, so that every well is still proposed.
func (t *table) fitted(seen []float64) *table {
	const kept = 0.06
	slices.Sort(seen)
	u, from, to := slices.Clone(t.u), []float64{0}, []float64{0}
	for _, rank := range cuts(len(seen)) {
		at := seen[rank]
		if v := t.cdf(at); v > from[len(from)-1] && v < 1 {
			u, from, to = append(u, at), append(from, v), append(to, (float64(rank)+0.5)/float64(len(seen)))
		}
	}
	from, to = append(from, 1), append(to, 1)
	slices.Sort(u)
	u = slices.Compact(u)
	v := make([]float64, len(u))
	for i := 1; i < len(u); i++ {
		old := t.cdf(u[i])
		v[i] = max(v[i-1], kept*old+(1-kept)*stats.Interpolate(from, to, old))
	}
	return newTable(u, v)
}

// cuts returns the ranks at which to divide so many sorted values into cells.
// The cells shrink towards both ends, where the first table is far too wide: an
// outer eigenvalue would stick in the small part of a wide cell that it uses.
func cuts(count int) (ranks []int) {
	const perCell, maxCells = 48, 512
	for rank := 1; 2*rank < count; rank += min(rank+2, max(perCell, count/maxCells)) {
		ranks = append(ranks, rank, count-1-rank)
	}
	slices.Sort(ranks)
	return ranks
}

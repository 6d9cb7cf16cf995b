package spectrum

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/numeric/stats"
)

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
	cells := make([]float64, len(mass))
	for i := range cells {
		cells[i] = (density(knots[i]) + density(knots[i+1])) * (knots[i+1].U - knots[i].U)
	}
	floats.AddScaled(mass, 1/floats.Sum(cells), cells)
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

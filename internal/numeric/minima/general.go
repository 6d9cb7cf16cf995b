package minima

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
)

const (
	// generalBudget is in nanoseconds. A key in the explorer may wait for it.
	generalBudget = 3e8
	// generalStarts is the number of random starts, and generalPatience that of [search.hop].
	generalStarts, generalPatience = 16, 4
	// The starts lie within about sizeSpread decades of the best length of Y along their direction.
	sizeSpread = 0.5
	// That length is looked for in steps of half a decade, from 10^−rayDecades to 10^rayDecades.
	rayDecades = 10
	// Wells at other scales are looked for at scaleSteps lengths of Y on either side of the lowest
	// minimum, scaleRatio apart. That covers X from 1e-4 to 1e4 times its size, in steps of a quarter.
	scaleSteps, scaleRatio = 40, 1.122
	// A symmetry gives countless minima of one energy, for which maxTies stand.
	maxTies = 4
	// maxNorm is a length of Y that only a descent without end reaches.
	maxNorm = 1e30
)

// Of returns minima of rank at most p, lowest first, for an energy of which nothing
// is known but the cost of an evaluation. It calls the energy at rank p alone.
// There are none if it is undefined wherever it was tried. If a descent falls
// without end, the result is a point of its domain, with the energy −∞.
func Of(eval descent.Func, n, p int, cost func(n, p int) float64) []trait.Minimum {
	s := newSearch(eval, n, p, cost, generalBudget)
	s.minimize = func(y *mat.Dense) descent.Outcome { return s.descend(descent.Minimize, eval, y, maxEvals) }
	for i := 0; i < generalStarts && (s.found == nil || s.within(hopShare)); i++ {
		y := s.startOnRay(float64(i % 2))
		before := s.value(y)
		if s.try(y) && s.depth == 0 {
			s.depth = before - s.found[0].Energy
		}
	}
	s.hop(generalPatience, 1, func(y *mat.Dense) bool {
		length := s.random.Uniform() * mat.Norm(y, 2) / math.Sqrt(float64(n))
		s.addNoise(y, func(int) float64 { return length })
		return true
	})
	var kept []trait.Minimum
	for i, m := range s.found {
		if i < maxTies || m.Energy-s.found[i-maxTies].Energy > s.tolerance(m.Energy) {
			kept = append(kept, m)
		}
	}
	if s.found = kept; kept != nil {
		s.tryOtherScales(kept[0].Factor) // after the ties are dropped, as its wells may be equally deep
	}
	if s.found != nil && RanAway(s.found[0].Factor) {
		return []trait.Minimum{{Factor: Interior(eval, n, p), Energy: math.Inf(-1)}}
	}
	return s.found
}

// tryOtherScales descends from every other dip of the energy along the multiples of
// a minimum. Starts and hops stay near one scale, and would miss those wells.
func (s *search) tryOtherScales(minimum *mat.Dense) {
	at := func(step int) *mat.Dense {
		var y mat.Dense
		y.Scale(math.Pow(scaleRatio, float64(step)), minimum)
		return &y
	}
	before, here := math.Inf(-1), s.value(at(-scaleSteps))
	for step := -scaleSteps; step < scaleSteps; step++ {
		after := s.value(at(step + 1))
		if step != 0 && here+s.tolerance(here) < min(before, after) {
			s.try(at(step))
		}
		before, here = here, after
	}
}

// Interior returns a factor that lies well inside the domain of an energy, if it can find one.
func Interior(eval descent.Func, n, p int) *mat.Dense {
	s := newSearch(eval, n, p, func(_, _ int) float64 { return 0 }, 0)
	y := s.startOnRay(0)
	for i := 1; i < generalStarts && !(s.value(y) < math.Inf(1)); i++ {
		y = s.startOnRay(0)
	}
	return y
}

// RanAway reports whether a descent that ended at y has found no bottom.
func RanAway(y *mat.Dense) bool { return !(mat.Norm(y, 2) < maxNorm) }

// startOnRay draws a direction, and returns the lowest point along it, or one of
// length 1 if the energy only rises or falls there. With a scatter of 1 it moves
// that point by a random factor, if that stays in the energy's domain.
func (s *search) startOnRay(scatter float64) *mat.Dense {
	direction := s.addNoise(mat.NewDense(s.n, s.p, nil), func(int) float64 { return 1 / math.Sqrt(float64(s.n)) })
	at := func(decades float64) *mat.Dense {
		var y mat.Dense
		y.Scale(math.Pow(10, decades), direction)
		return &y
	}
	values := map[float64]float64{}
	best, nearest := math.NaN(), float64(rayDecades)
	for decades := -float64(rayDecades); decades <= rayDecades; decades += 0.5 {
		value := s.value(at(decades))
		if !(math.Abs(value) < math.Inf(1)) {
			continue
		}
		if values[decades] = value; math.IsNaN(best) || value < values[best]-s.tolerance(value) {
			best = decades
		}
		if math.Abs(decades) < math.Abs(nearest) {
			nearest = decades
		}
	}
	_, below := values[best-0.5]
	if _, above := values[best+0.5]; !below || !above {
		best = nearest
	}
	var shift [1]float64
	s.random.Fill(shift[:], scatter*sizeSpread)
	if y := at(best + shift[0]); s.value(y) < math.Inf(1) {
		return y
	}
	return at(best)
}

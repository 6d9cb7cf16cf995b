// Package minima searches for the local minima of an energy of a factor Y.
//
// A search descends from independent starts, then from perturbations of the lowest
// minimum so far (basin hopping). Its effort is counted by a cost model and never by
// the clock, so it always gives the same answer. It can miss a minimum.
package minima

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/gauss"
)

const (
	// maxKept is the number of minima that a search returns at most.
	maxKept = 32
	// Hops set out from any minimum within this share of the lowest energy, since a
	// flexible map has many that are almost level.
	nearlyLowest = 0.02
	// maxEvals bounds a descent. A sparse map of a hundred points needs about 1,000.
	maxEvals = 4000
	// leastEvals is what a descent is allowed even if the budget has run out.
	leastEvals = 150
	// entryCost is what L-BFGS adds to an evaluation for each entry of Y, and
	// callCost what it adds at any size. Costs are in nanoseconds.
	entryCost, callCost = 15, 500
	// Two energies count as equal if they agree to this share of their size, or,
	// where they are near zero, to zeroShare of the energy's range.
	equalShare, zeroShare = 1e-7, 1e-24
)

// search is the state of one search.
type search struct {
	eval   descent.Func
	n, p   int
	random gauss.Source
	// evalCost estimates one evaluation at rank p.
	evalCost func(n, p int) float64
	// minimize descends from y in place, and pays for it.
	minimize func(y *mat.Dense) descent.Outcome
	// depth is how far the energy falls from a poor start to a minimum.
	depth         float64
	budget, spent float64
	found         []trait.Minimum // lowest first
}

func newSearch(eval descent.Func, n, p int, cost func(n, p int) float64, budget float64) *search {
	return &search{eval: eval, n: n, p: p, random: gauss.New(0, 0), evalCost: cost, budget: budget}
}

// within reports whether less than the given share of the budget is spent.
func (s *search) within(share float64) bool { return s.spent < share*s.budget }

// descend runs a method on f, with the evaluations that the budget still allows.
func (s *search) descend(method func(descent.Func, *mat.Dense, int) descent.Outcome, f descent.Func, y *mat.Dense, evals int) descent.Outcome {
	_, p := y.Dims()
	cost := s.evalCost(s.n, p) + float64(callCost+entryCost*s.n*p)
	end := method(f, y, min(evals, max(leastEvals, int((s.budget-s.spent)/cost))))
	s.spent += cost * float64(end.Evals)
	return end
}

// try descends from y, keeps the minimum, and reports whether it is a new lowest.
// A descent that was cut short is kept only if nothing lower is known.
func (s *search) try(y *mat.Dense) (lowest bool) {
	end := s.minimize(y)
	lowest = len(s.found) == 0 || end.Energy < s.found[0].Energy-s.tolerance(end.Energy)
	if math.IsInf(end.Energy, 1) {
		return false
	}
	if end.Converged || lowest {
		s.keep(trait.Minimum{Factor: y, Energy: end.Energy})
	}
	return lowest
}

// hop descends from perturbations of the lowest minima, until the given share
// of the budget is spent, or it has failed to find a lower one so many times in a row
// for each minimum that is known.
func (s *search) hop(patience int, share float64, perturb func(y *mat.Dense) (promising bool)) {
	for failures := 0; failures < patience*len(s.found) && s.within(share); failures++ {
		ceiling := s.found[0].Energy + nearlyLowest*math.Abs(s.found[0].Energy)
		bases := sort.Search(len(s.found), func(i int) bool { return s.found[i].Energy > ceiling })
		if y := mat.DenseCopyOf(s.found[s.pick(1+s.pick(bases))].Factor); perturb(y) && s.try(y) {
			failures = -1
		}
	}
}

func (s *search) tolerance(energy float64) float64 {
	return equalShare*math.Abs(energy) + zeroShare*s.depth
}

// keep adds a minimum to those found. Of two ends in one basin it keeps the lower.
func (s *search) keep(m trait.Minimum) {
	twin := slices.IndexFunc(s.found, func(other trait.Minimum) bool { return s.sameBasin(m, other) })
	if twin < 0 {
		s.found = append(s.found, m)
	} else if m.Energy < s.found[twin].Energy {
		s.found[twin] = m
	}
	slices.SortStableFunc(s.found, func(a, b trait.Minimum) int { return cmp.Compare(a.Energy, b.Energy) })
	s.found = s.found[:min(len(s.found), maxKept)]
}

// sameBasin reports whether the energy is level between two minima. Unlike a
// distance between them, that needs no scale for X.
func (s *search) sameBasin(a, b trait.Minimum) bool {
	tolerance := s.tolerance(a.Energy)
	if math.Abs(a.Energy-b.Energy) > tolerance {
		return false
	}
	var middle mat.Dense
	middle.Add(a.Factor, descent.Aligned(b.Factor, a.Factor))
	middle.Scale(0.5, &middle)
	return s.value(&middle) <= max(a.Energy, b.Energy)+tolerance
}

func (s *search) value(y *mat.Dense) float64 {
	_, p := y.Dims()
	s.spent += s.evalCost(s.n, p)
	return s.eval(mat.NewDense(s.n, p, nil), y)
}

// addNoise adds to each row of y a normal vector of about the given length.
func (s *search) addNoise(y *mat.Dense, length func(row int) float64) *mat.Dense {
	_, p := y.Dims()
	noise := make([]float64, p)
	for i := range s.n {
		s.random.Fill(noise, length(i)/math.Sqrt(float64(p)))
		floats.Add(y.RawRowView(i), noise)
	}
	return y
}

// pick returns a random index below count.
func (s *search) pick(count int) int { return min(int(s.random.Uniform()*float64(count)), count-1) }

// tryLowerRank descends without the columns of the lowest minimum that have all but
// vanished. The energy is quartic in those, so a descent that keeps them stalls
// above an exact fit.
func (s *search) tryLowerRank() {
	const vanished = 1e-4 // of the largest eigenvalue
	_, lambda, _ := descent.Axes(s.found[0].Factor)
	rank := slices.IndexFunc(lambda, func(l float64) bool { return l < vanished*lambda[0] })
	if rank < 1 {
		return
	}
	narrow := withColumns(onAxes(s.found[0].Factor), rank)
	if end := s.minimize(narrow); end.Energy < s.found[0].Energy {
		s.keep(trait.Minimum{Factor: withColumns(narrow, s.p), Energy: end.Energy})
	}
}

// onAxes returns a factor of the same X with orthogonal columns, the longest first.
func onAxes(y *mat.Dense) *mat.Dense {
	u, lambda, _ := descent.Axes(y)
	return descent.Factor(u, lambda)
}

// withColumns returns a copy of y that is cut, or padded with zeros, to p columns.
func withColumns(y *mat.Dense, p int) *mat.Dense {
	resized := mat.NewDense(y.RawMatrix().Rows, p, nil)
	resized.Copy(y)
	return resized
}

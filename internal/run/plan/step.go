package plan

import (
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/numeric/number"
)

const (
	// autoBias is the KS distance that an automatic step aims to stay under.
	autoBias = 0.005
	// fallbackDt serves an energy that is constant, or undefined where it was tried.
	fallbackDt = 1e-3
)

// safeDt returns a round step that is accurate where the chain usually is, and
// stable wherever it may go.
func (j Job) safeDt() float64 {
	dt := j.accurateDt()
	for _, l := range append([]float64{j.highest}, j.Start...) {
		dt = min(dt, stepFor(1, j.rate(l, false)))
	}
	if j.eigenvalues != nil && !j.Method.Exact() && !j.Descends() {
		for _, state := range j.eigenvalues.states {
			dt = j.besideBarrier(j.withinWells(dt, state), state[j.P-1])
		}
	}
	if !(dt > 0) || math.IsInf(dt, 1) {
		dt = fallbackDt
	}
	return number.Floor(dt)
}

// accurateDt returns the step whose bias is autoBias or, for an exact method,
// whose proposals are mostly accepted.
func (j Job) accurateDt() float64 {
	if j.eigenvalues != nil && j.Method.Traits().Geometric && !j.Descends() && j.Metric != energy.Flat {
		dt := math.Inf(1)
		for _, state := range j.eigenvalues.states {
			dt = min(dt, j.schemeDt(state))
		}
		return dt
	}
	mean := 0.0
	for _, state := range j.states() {
		sum := 0.0
		for _, l := range state {
			sum += j.rate(l, true)
		}
		mean = max(mean, sum/float64(j.P))
	}
	root := math.Sqrt(float64(j.Dimension()))
	accepted := 0.5 / (max(mean, j.stiffest()) * math.Cbrt(root*root))
	switch traits := j.Method.Traits(); {
	case traits.HasMomentum && j.N == j.P: // λ_p comes near zero, where BAOAB loses its order
		return accepted / 3
	case traits.Exact || traits.HasMomentum: // BAOAB is exact on a Gaussian, so MALA's step leaves little bias
		return accepted
	}
	// A step inflates the variance of a mode by rate·Δt/2. Over N modes that
	// shifts D by rate·Δt·√(N/8) deviations, which is 0.4 times as much in KS.
	return autoBias / (0.14 * mean * root)
}

// withinWells shortens a step until it is stable up the side of each well that
// holds an eigenvalue of the state.
func (j Job) withinWells(dt float64, state []float64) float64 {
	for _, l := range state {
		dt = min(dt, stepFor(1, j.rate(j.eigenvalues.Above(l, rareLogOdds), false)))
	}
	return dt
}

// states returns a typical spectrum for each place where the law has real mass.
func (s Scale) states() [][]float64 {
	if s.eigenvalues != nil && len(s.eigenvalues.states) > 1 {
		return s.eigenvalues.states
	}
	return [][]float64{s.Typical}
}

// stiffest returns the fastest rate of a typical state.
func (s Scale) stiffest() (rate float64) {
	for _, l := range slices.Concat(s.states()...) {
		rate = max(rate, s.rate(l, false))
	}
	return rate
}

// StableDt returns a step that is stable at the given eigenvalue.
func (s Scale) StableDt(lambda float64) float64 { return stepFor(1.25, s.rate(lambda, false)) }

// stepFor returns the Δt at which rate·Δt is the given product. Where the energy
// is undefined or infinitely steep, no step helps, and there is no bound.
func stepFor(product, rate float64) float64 {
	if dt := product / rate; dt > 0 {
		return dt
	}
	return math.Inf(1)
}

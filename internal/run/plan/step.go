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
	// MALA's step shrinks as the dimension grows, as N^(−1/3). With malaScale
	// over the rate, most proposals are accepted.
	malaScale = 0.5
	// At n = p, λ_p comes near zero, where BAOAB loses its order and needs a shorter step.
	fullRankCut = 3
	// Under the embedded metric at n = p = 10, a momentum of 0.99 heats that step to a KS of
	// 0.09. A friction of ampleFriction makes it autoBias.
	ampleFriction = 0.2
	// ksPerSD is the KS distance of a normal law from one that is shifted by its SD: 1/√(2π).
	ksPerSD = 0.4
	// A step inflates the variance of a mode by rate·Δt/2. Over N modes that shifts D
	// by rate·Δt·√(N/8) deviations, so ksPerInflation is ksPerSD/√8.
	ksPerInflation = 0.14
)

// A step multiplies a mode's distance from its minimum by 1 − rate·Δt. These are values of rate·Δt.
const (
	halfway        = 0.5
	noOvershoot    = 1
	smallOvershoot = 1.25
	unstable       = 2
)

// safeDt returns a round step that is accurate where the chain usually is, and
// stable wherever it may go.
func (j Job) safeDt() float64 {
	dt := j.accurateDt()
	for _, l := range append([]float64{j.highest}, j.Start...) {
		dt = min(dt, stepFor(noOvershoot, j.rate(l, false)))
	}
	if j.eigenvalues != nil && !j.Method.Exact() && !j.Descends() {
		for _, state := range j.eigenvalues.states {
			for _, l := range state { // stable up the side of each well that holds an eigenvalue
				dt = min(dt, stepFor(noOvershoot, j.rate(j.eigenvalues.Above(l, rareLogOdds), false)))
			}
			dt = j.besideBarrier(dt, state[j.P-1])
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
	accepted := malaScale / (max(mean, j.stiffest()) * math.Cbrt(root*root))
	switch traits := j.Method.Traits(); {
	case traits.HasMomentum: // BAOAB is exact on a Gaussian, so MALA's step leaves little bias
		return accepted * j.heatingCut()
	case traits.Exact:
		return accepted
	}
	return autoBias / (ksPerInflation * mean * root)
}

// heatingCut shortens a step of BAOAB where λ_p comes near zero. The force has no
// bound there, so each close pass heats the chain, and only the friction 1 − μ cools
// it. The chance of coming within a step of zero goes as Δt^((n−p+2)/2).
func (j Job) heatingCut() float64 {
	cut := math.Pow(min((1-j.Momentum.Value())/ampleFriction, 1), 2/float64(j.N-j.P+2))
	if j.N == j.P {
		cut /= fullRankCut
	}
	return cut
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

// SearchDt returns a step that is stable wherever the chain is likely to go. It
// ignores the bias, so it suits a search for a minimum and not a law.
func (s Scale) SearchDt() float64 {
	dt := stepFor(unstable, s.rate(s.highest, false))
	for _, l := range slices.Concat(s.states()...) {
		dt = min(dt, stepFor(halfway, s.rate(l, true)))
	}
	if math.IsInf(dt, 1) {
		return s.SafeDt
	}
	return dt
}

// StableDt returns a step that is stable at the given eigenvalue.
func (s Scale) StableDt(lambda float64) float64 {
	return stepFor(smallOvershoot, s.rate(lambda, false))
}

// stepFor returns the Δt at which rate·Δt is the given product. Where the energy
// is undefined or infinitely steep, no step helps, and there is no bound.
func stepFor(product, rate float64) float64 {
	if dt := product / rate; dt > 0 {
		return dt
	}
	return math.Inf(1)
}

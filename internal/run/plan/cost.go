package plan

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/base/trait"
)

// StepCost estimates the nanoseconds of a step, or of one leapfrog step. Work
// is budgeted by it and not by the clock, so that results repeat. Each term counts
// the operations of one part of a step, and its coefficient is their time.
func (j Job) StepCost() float64 {
	n, p, e := float64(j.N), float64(j.P), energy.TraitsOf(j.Energy)
	ofPhi := 0.0
	if e.Phi != nil && e.Rate == 0 {
		ofPhi = 20 * p
	}
	switch {
	case j.Metric == energy.Flat:
		return 30 + 4*n*n
	case j.OnSpectrum() && j.OnFactor():
		return 20 + ofPhi + p*p*(24+p/20)*min(p/5, 1)
	case j.OnSpectrum():
		return 40 + ofPhi + p*p*(55+0.3*p)
	}
	ofEnergy := ofPhi
	if e.Phi == nil && (e.Nearest == nil || j.N > trait.MaxDecomposed) {
		ofEnergy = evalCost(j.Gibbs)
	}
	ofRank := 0.0 // the small eigenproblem, which the lowest ranks do without
	if j.P > 3 || ofPhi > 0 {
		ofRank = p * p
	}
	switch {
	case !j.OnFactor():
		return ofEnergy + 500 + n*p*(7+p) + 130*ofRank
	case j.Method.Traits().TunesItself && e.Phi == nil: // on the triangular factor
		return ofEnergy + 200 + n*p*(3+p/4) + 8*p*p
	}
	return ofEnergy + 150 + n*p*(5+p/5) + 40*ofRank
}

// evalCost estimates the nanoseconds of one evaluation of an energy that is not spectral.
func evalCost(g energy.Gibbs) float64 {
	if cost := energy.TraitsOf(g.Energy).Cost; cost != nil {
		return cost(g.N, g.P)
	}
	n := float64(g.N)
	return 30*n + n*n*float64(1+g.P) // as if it formed X
}

// CarryCost is what it adds to a step to follow the eigenvectors too.
func (j Job) CarryCost() float64 {
	if !j.OnSpectrum() || !j.HasFactor() {
		return 0
	}
	n, p := float64(j.N), float64(j.P)
	return 80 + n*p*(4+p/5) + 25*p*p
}

// AutocorrelationTime estimates that of the slowest mode, in steps.
func (j Job) AutocorrelationTime() float64 {
	const ofTunedPaths = 3 // HMC gives about one independent draw in three transitions
	slowest := math.Inf(1)
	for _, l := range j.Typical {
		slowest = min(slowest, j.rate(l, true))
	}
	steps := 2 / (slowest * j.Dt)
	if mu := j.Momentum.Value(); j.Method.Traits().HasMomentum { // it diffuses faster, but must forget its velocity too
		steps = steps*(1-mu)/(1+mu) + 1/(1-mu)
	}
	if steps > ofTunedPaths && steps < 1e300 && !j.Method.Traits().TunesItself {
		return steps
	}
	return ofTunedPaths
}

// TransitionCost is StepCost for a whole transition, before its length is known.
func (j Job) TransitionCost() float64 {
	// A path has about six leapfrog steps, or on a large map 1.4·N^¼.
	const usualLeapfrogs, perFourthRoot = 6, 1.4
	if j.Method.Traits().TunesItself {
		return max(usualLeapfrogs, perFourthRoot*math.Pow(float64(j.Dimension()), 0.25)) * j.StepCost()
	}
	return j.StepCost()
}

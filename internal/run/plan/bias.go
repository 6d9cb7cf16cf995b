package plan

import (
	"math"

	"conewalk/internal/base/trait"
)

// The coefficients in this file were fitted to the KS distances of D, λ₁ and λ_p
// on about 35 problems. TestTheAutomaticStepHasASmallBiasInEveryObservable holds them to it.
const (
	// A chain may have a bias up to maxBias, just under the default tolerance, if it
	// would otherwise relax by less than wantedRelaxation in a step.
	maxBias          = 0.009
	wantedRelaxation = 5e-3
	// leastRelaxation is the least that the reflection at zero may cut that to.
	leastRelaxation = 3e-4
	// The KS distance for each unit of three sources of bias.
	inflationKS, inflationPower = 0.1, 0.75 // of the variance, which grows as p^inflationPower
	curvatureKS                 = 0.5
	reflectionKS                = 0.11
	// The density at a typical λ_p over nearZero stands for that at zero.
	nearZero = 20
)

// schemeDt returns the step at which Scheme E or BW has a small bias in D, λ₁
// and λ_p, around a typical spectrum of a spectral energy.
func (j Job) schemeDt(state []float64) float64 {
	slope, rate := j.biasSlope(state), j.rate(state[0], true)
	dt := min(max(autoBias/slope, wantedRelaxation/rate), maxBias/slope)
	if j.Scheme() == trait.SchemeE && j.N == j.P {
		dt = min(dt, max(j.reflectionDt(state[j.P-1]), leastRelaxation/rate))
	}
	return dt
}

// biasSlope returns the KS distance for each unit of a small Δt.
func (j Job) biasSlope(state []float64) float64 {
	p, mean, shift := float64(j.P), 0.0, 0.0
	for _, l := range state {
		rate := j.rate(l, true)
		mean += rate / p
		// Scheme BW squares its drift, and so settles too high by Δt·φ′²/stiffness.
		// The stiffness is rate/4λ, and the spread 1/√(β·stiffness).
		_, slope := j.eigenvalues.phi(l)
		shift = math.Hypot(shift, slope*slope*math.Sqrt(4*j.Beta*l/rate))
	}
	// A step inflates the variance of each mode by rate·Δt/2, which pushes the
	// outer eigenvalues apart. Under Scheme E nothing else grows with n.
	inflation := inflationKS * math.Pow(p, inflationPower) * mean
	switch least := state[j.P-1]; {
	case j.Scheme() == trait.SchemeBW:
		return inflation + ksPerSD*shift
	case j.N == j.P+1: // λ_p comes near enough to zero to feel the curvature term
		return inflation + curvatureKS*(1-1/p)/(j.Beta*least*least)
	}
	return inflation
}

// reflectionDt returns the step at which the reflection at zero, where Scheme E
// has full rank, biases λ_p by maxBias. That bias grows as the noise, √Δt, and
// with the density at zero.
func (j Job) reflectionDt(least float64) float64 {
	atZero := math.Exp(min(j.eigenvalues.LogBoltzmann(least/nearZero)-j.eigenvalues.LogBoltzmann(least), 0))
	noise := least * maxBias / (reflectionKS * (1 - 1/float64(j.P)) * atZero)
	return j.Beta * noise * noise / 2
}

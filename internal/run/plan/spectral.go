package plan

import (
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/law/spectrum"
)

const (
	// rareLogOdds marks a state that a chain visits about once in 10⁷ steps, and
	// neverLogOdds one that it does not visit.
	rareLogOdds  = 16
	neverLogOdds = 30
	// realMass is the least probability of an arrangement that is given a chain.
	realMass  = 0.01
	maxStates = 8
)

// eigenvalueLaw is what planning knows about the eigenvalues of a spectral energy.
type eigenvalueLaw struct {
	spectrum.Density
	phi func(lambda float64) (value, slope float64)
	// states holds a typical spectrum for each arrangement among the wells that
	// has real mass, the most likely first.
	states [][]float64
}

// surveyEigenvalues returns nil if the energy has no law.
func surveyEigenvalues(g energy.Gibbs) *eigenvalueLaw {
	law := &eigenvalueLaw{Density: spectrum.New(g), phi: energy.TraitsOf(g.Energy).Phi}
	support, err := law.Support()
	if err != nil {
		return nil
	}
	if support.Wells() > 1 {
		layout, _ := law.Survey(support) // if the wells are too sharp to sample, there is still a mode
		for i, a := range layout.Arrangements {
			if i == 0 || i < maxStates && a.Probability >= realMass {
				law.states = append(law.states, a.Typical)
			}
		}
	}
	if law.states == nil {
		law.states = [][]float64{law.Mode(support)}
	}
	return law
}

// spectralScale reads the scale of Σφ(λᵢ) from the density of the eigenvalues.
func spectralScale(job Job, e trait.Energy) (s Scale) {
	g := job.Gibbs
	if job.Descends() {
		g.Beta = 1 // a descent starts from a typical state of this law
	}
	s.eigenvalues = surveyEigenvalues(g)
	if s.eigenvalues != nil {
		s.Typical = s.eigenvalues.states[0]
		for _, state := range s.eigenvalues.states {
			s.highest = max(s.highest, s.eigenvalues.Above(state[0], neverLogOdds))
		}
	} else {
		s.Typical, s.highest = arbitrarySpectrum(job.P), 2*headroom
	}
	if g.Metric == energy.Flat { // D² is n²/aβ
		s.Typical = slices.Repeat([]float64{float64(g.N) / math.Sqrt(float64(g.P)*e.Rate*g.Beta)}, g.P)
	}
	s.rate = func(l float64, confinement bool) float64 {
		// A secant over the thermal width copes with kinks and flat bottoms.
		curvature := 0.0
		const narrowest, widest, deviations = 1e-7, 0.6, 2 // two shares of λ, clear of rounding and of zero
		for h := narrowest * l; h < widest*l && g.Beta*curvature*h*h < deviations*deviations; h *= 2 {
			_, above := e.Phi(l + h)
			_, below := e.Phi(l - h)
			curvature = math.Abs(above-below) / (2 * h)
		}
		_, slope := e.Phi(l)
		if job.Descends() { // no noise keeps λ from being pushed across zero
			curvature = max(curvature, math.Abs(slope)/l)
		}
		return job.modeRate(l, slope, curvature, confinement)
	}
	return s
}

// These coefficients were fitted to the KS distances of D, λ₁ and λ_p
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

// rareThrow is the chance in one step of being thrown by a barrier that is
// tolerated. No step rules it out, since the noise can land anywhere.
const rareThrow = 1e-8

// besideBarrier shortens a step until a barrier of the energy at zero seldom
// throws the smallest eigenvalue past the largest that the law allows.
func (j Job) besideBarrier(dt, least float64) float64 {
	const cut, maxCuts = 0.75, 100 // finer than the round steps, over twelve decades
	for cuts := 0; cuts < maxCuts && j.throwChance(dt, least) > rareThrow; cuts++ {
		dt *= cut
	}
	return dt
}

// throwChance estimates how often a step lands so near zero that the next is a throw.
func (j Job) throwChance(dt, least float64) (chance float64) {
	const stride, strides = 0.5, 100 // in log λ
	const normalPeak = 0.4           // 1/√(2π)
	law, noise := j.eigenvalues, math.Sqrt(2*dt/j.Beta)
	// place returns the coordinate that the chain moves in, before and after its drift.
	place := func(l float64) (before, after float64) {
		_, slope := law.phi(l)
		if j.OnFactor() {
			return math.Sqrt(l), math.Sqrt(l) * (1 - 2*dt*slope)
		}
		return l, l - dt*slope
	}
	far, _ := place(j.highest)
	danger := 0.0
	for i := 0.0; i < strides && danger == 0; i++ {
		if before, after := place(least * math.Exp(-stride*i)); after > far {
			danger = before
		}
	}
	if danger == 0 {
		return 0
	}
	// The noise has to be small in each direction that leads away from zero.
	aim := math.Pow(min(danger/noise, 1), float64(j.N-j.P+1))
	for i := range strides {
		l := least * math.Exp(-stride*float64(i))
		if j.Scheme() == trait.SchemeE && j.N > j.P && dt/(j.Beta*l) > danger && noise > danger {
			break // the curvature term holds it clear
		}
		_, after := place(l)
		miss := max(after-danger, 0) / noise
		odds := law.LogBoltzmann(l) - law.LogBoltzmann(least) - law.Power*stride*float64(i)
		if term := math.Exp(min(odds, 0) - miss*miss/2); term > 0 {
			chance += normalPeak * stride * term
		}
	}
	return aim * chance
}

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

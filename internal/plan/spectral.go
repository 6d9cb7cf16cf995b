package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"conewalk/energy"
	"conewalk/internal/spectrum"
	"conewalk/internal/trait"
)

// rareLogOdds marks a state that a chain visits about once in 10⁷ steps.
const rareLogOdds = 16

// spectralScale reads the scale of Σφ(λᵢ) from the density of the eigenvalues.
func spectralScale(job Job, e trait.Energy) (s Scale) {
	g := job.Gibbs
	if job.Descends() {
		g.Beta = 1 // descent starts from a lukewarm state
	}
	density := spectrum.New(g)
	if support, err := density.Support(); err == nil {
		s.Typical, s.highest = density.Mode(support), support.High
		s.lowest = density.Below(s.Typical[job.P-1], rareLogOdds)
	} else {
		s.Typical, s.highest = floats.Span(make([]float64, job.P+1), 2, 1)[:job.P], 4
	}
	if g.Metric == energy.Flat { // D² is n²/aβ
		s.Typical = slices.Repeat([]float64{float64(g.N) / math.Sqrt(float64(g.P)*e.Rate*g.Beta)}, g.P)
	}
	s.rate = func(l float64, confinement bool) float64 {
		// A secant over the thermal width copes with kinks and flat bottoms.
		curvature := 0.0
		for h := 1e-7 * l; h < 0.6*l && g.Beta*curvature*h*h < 4; h *= 2 {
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

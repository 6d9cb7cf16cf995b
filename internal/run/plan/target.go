package plan

import (
	"math"

	"conewalk/internal/base/trait"
)

// targetScale reads the scale of ½‖X−A‖² from the spectrum of A.
func targetScale(job Job, near trait.Spectrum) (s Scale) {
	size := max(math.Abs(near.Values[0]), math.Abs(near.Lowest))
	thermal := job.temperature(1/job.Beta, descentHeat*size*size/float64(job.N))
	// The volume λᵐ lifts an eigenvalue from a to the root of β(λ − a) = m/λ.
	lifted := func(a, m float64) float64 {
		root := math.Sqrt(a*a + 4*m*thermal)
		if a < 0 {
			return 2 * m * thermal / (root - a)
		}
		return (a + root) / 2
	}
	power, pairDegree := trait.MetricOf(job.Metric).EigenvaluePowers(job.N, job.P)
	for i, a := range near.Values {
		s.Typical = append(s.Typical, lifted(a, power+2*pairDegree*float64(job.P-1-i)))
	}
	s.basis = near.Vectors
	// A negative eigenvalue of A pushes back on every direction that turns towards it.
	push := max(-near.Lowest, 0)
	s.rate = func(l float64, confinement bool) float64 {
		slope := l + push
		if job.OnFactor() {
			return job.modeRate(l, slope, 1, confinement)
		}
		return job.modeRate(l, slope, slope/l, confinement)
	}
	const deviations = 8 // the odds are exp(−32), as for neverLogOdds
	s.highest = lifted(near.Values[0], float64(job.N+job.P)) + deviations*math.Sqrt(thermal)
	return s
}

package plan

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
)

// Scale says where a job's law lives and how fast its chain may go.
type Scale struct {
	Landscape // zero for a spectral energy
	// Typical holds likely eigenvalues, descending.
	Typical []float64
	// SafeDt is a stable step with a small bias.
	SafeDt float64
	// UnstableDt estimates the step at which a typical state overshoots. It is
	// positive, and may be infinite.
	UnstableDt float64

	basis *mat.Dense // likely eigenvectors, or nil if all are alike
	// startIndex is set by [Job.ForChain].
	startIndex int
	// eigenvalues is nil unless the energy is spectral and has a law.
	eigenvalues *eigenvalueLaw
	// The chain will not pass highest.
	highest float64
	// rate returns how fast the mode of an eigenvalue relaxes: the curvature of
	// the energy in the coordinates that the chain moves in. With confinement
	// it includes that of the volume, which biases a step but cannot destabilize it.
	rate func(lambda float64, confinement bool) float64
}

const (
	// headroom is the multiple of its typical λ₁ that a chain is taken to stay under, if no law says more.
	headroom = 2
	// A descent starts as if the temperature were descentHeat times the size of the energy, so that its rank is full.
	descentHeat = 1e-6
	// A temperature or an eigenvalue under negligible is zero, as it is for a matrix of zeros.
	negligible = 1e-100
)

// temperature returns the 1/β by which to place a start.
func (j Job) temperature(sampling, descending float64) float64 {
	if j.Descends() {
		sampling = descending
	}
	if sampling < negligible {
		return 1
	}
	return sampling
}

// arbitrarySpectrum returns p distinct eigenvalues from 2 down to 1, for want of better.
func arbitrarySpectrum(p int) []float64 { return floats.Span(make([]float64, p+1), 2, 1)[:p] }

func findScale(job Job) (s Scale, err error) {
	e := energy.TraitsOf(job.Energy)
	if e.Phi != nil {
		return spectralScale(job, e), nil
	}
	if job.Landscape, err = Survey(job.Gibbs); err != nil {
		return s, err
	}
	if e.Nearest != nil {
		s = targetScale(job, e.Nearest(job.P))
	} else {
		s = fitScale(job, e)
	}
	s.Landscape = job.Landscape
	return s, nil
}

// Scheme returns the metric's own scheme, whatever the job's method.
func (j Job) Scheme() trait.Scheme { return trait.MetricOf(j.Metric).Scheme }

// OnFactor reports whether the chain moves Y, and not X.
func (j Job) OnFactor() bool {
	return j.Scheme() == trait.SchemeBW || !j.Method.Traits().Geometric
}

// modeRate turns the slope and curvature of the energy in λ into a rate.
func (j Job) modeRate(lambda, slope, curvature float64, confinement bool) float64 {
	volume := 0.0
	if power := trait.MetricOf(j.Metric).Volume(j.N, j.P).Determinant; confinement && power != 0 {
		volume = 2 * power / (j.Beta * lambda * lambda)
	}
	if j.OnFactor() { // λ = y²
		return 4*lambda*curvature + 2*math.Abs(slope) + 2*lambda*volume
	}
	return curvature + volume
}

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

// fitScale reads the scale of an energy from its lowest minimum, warmed to
// the job's temperature, and from the curvature that it measures there.
func fitScale(job Job, e trait.Energy) (s Scale) {
	y := job.StartNear(job.Minima[0])
	s.basis, s.Typical, _ = descent.Axes(y)
	top, bottom := s.Typical[0], s.Typical[job.P-1]
	geometry := descent.OfMatrix
	if job.OnFactor() {
		geometry = descent.OfFactor
	}
	stiffness := descent.Stiffness(job.Energy.Eval, y, geometry)
	s.highest = headroom * top
	s.rate = func(l float64, confinement bool) float64 {
		volume := job.modeRate(l, 0, 0, confinement)
		switch {
		case !job.OnFactor():
			return volume + stiffness*max(1, bottom/l)
		case e.Map: // springs are as stiff at any length
			return volume + stiffness
		}
		return volume + stiffness*max(1, l/top)
	}
	return s
}

package plan

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/number"
	"conewalk/internal/spectrum"
	"conewalk/internal/trait"
	"conewalk/sampler"
)

// Scale says where a job's law lives and how fast its chain may go.
type Scale struct {
	// Typical holds likely eigenvalues, descending.
	Typical []float64
	// SafeDt is a stable step with a small bias.
	SafeDt float64
	// UnstableDt estimates the step at which a typical state overshoots. It is
	// positive, and may be infinite.
	UnstableDt float64

	basis *mat.Dense // likely eigenvectors, or nil if all are alike
	// The chain will not pass highest, and seldom lowest, which may be 0.
	lowest, highest float64
	// rate returns how fast the mode of an eigenvalue relaxes: the curvature of
	// the energy in the coordinates that the chain moves in. With confinement
	// it includes that of the volume, which biases a step but cannot destabilize it.
	rate func(lambda float64, confinement bool) float64
}

const (
	// autoBias is the KS distance that an automatic step aims to stay under.
	autoBias = 0.005
	// rareLogOdds marks a state that a chain visits about once in 10⁷ steps.
	rareLogOdds = 16
)

func findScale(job Job) (s Scale, err error) {
	switch e := energy.TraitsOf(job.Energy); {
	case e.Phi != nil:
		s = spectralScale(job, e)
	case e.Nearest != nil:
		s = targetScale(job, e.Nearest(job.P))
	default:
		if s, err = pilotScale(job); err != nil {
			return Scale{}, err
		}
	}
	mean, stiffest := 0.0, 0.0
	for _, l := range s.Typical {
		mean += s.rate(l, true) / float64(job.P)
		stiffest = max(stiffest, s.rate(l, false))
	}
	// A step inflates the variance of a mode by rate·Δt/2. Over N modes that
	// shifts D by rate·Δt·√(N/8) deviations, which is 0.4 times as much in KS.
	root := math.Sqrt(float64(job.Dimension()))
	dt := autoBias / (0.14 * mean * root)
	if job.Method.Exact() { // only the acceptance rate is at stake
		dt = 0.5 / (max(mean, stiffest) * math.Cbrt(root*root))
	}
	for _, l := range append([]float64{s.highest}, job.Start...) {
		dt = min(dt, 1/s.rate(l, false))
	}
	switch wall := s.rate(s.lowest, false); { // of a barrier at zero, if the energy has one
	case s.lowest == 0 || job.Method.Exact():
	case job.OnFactor() && dt*wall > math.Sqrt(s.highest/s.lowest): // it could throw Y past the far wall
		dt = 1 / wall
	case !job.OnFactor() && job.N == job.P: // no curvature term keeps X from landing deep inside it
		deep := s.lowest / 10
		dt = min(dt, stepFor(s.Typical[0], deep*s.rate(deep, false)))
	}
	if !(dt > 0) || math.IsInf(dt, 1) { // the energy is constant, or undefined here
		dt = 1e-3
	}
	s.SafeDt, s.UnstableDt = number.Floor(dt), stepFor(2, stiffest)
	return s, nil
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

// OnFactor reports whether the chain moves Y, and not X.
func (j Job) OnFactor() bool {
	return j.Metric == energy.BuresWasserstein || !j.Method.Traits().Geometric
}

// modeRate turns the slope and curvature of the energy in λ into a rate.
func (j Job) modeRate(lambda, slope, curvature float64, confinement bool) float64 {
	volume := 0.0
	if confinement && j.Metric == energy.Embedded {
		volume = float64(j.N-j.P+1) / (j.Beta * lambda * lambda)
	}
	if j.OnFactor() { // λ = y²
		return 4*lambda*curvature + 2*math.Abs(slope) + 2*lambda*volume
	}
	return curvature + volume
}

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

func targetScale(job Job, near trait.Spectrum) (s Scale) {
	size := max(math.Abs(near.Values[0]), math.Abs(near.Lowest))
	thermal := 1 / job.Beta
	if job.Descends() {
		thermal = 1e-6 * size * size / float64(job.N)
		if thermal < 1e-100 {
			thermal = 1
		}
	}
	// The volume λᵐ lifts an eigenvalue from a to the root of β(λ − a) = m/λ.
	lifted := func(a, m float64) float64 {
		root := math.Sqrt(a*a + 4*m*thermal)
		if a < 0 {
			return 2 * m * thermal / (root - a)
		}
		return (a + root) / 2
	}
	for i, a := range near.Values {
		m := float64(job.N + job.P - 1 - 2*i)
		if job.Metric == energy.BuresWasserstein {
			m /= 2
		}
		s.Typical = append(s.Typical, lifted(a, m))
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
	s.highest = lifted(near.Values[0], float64(job.N+job.P)) + 8*math.Sqrt(thermal)
	return s
}

// pilotScale learns about a user's energy from a short warm-up of HMC.
func pilotScale(job Job) (Scale, error) {
	const steps = 170
	c := job.Config
	c.Method, c.WarmUp, c.Dt, c.Seed = sampler.HMC, steps, 1e-3, 0
	if job.Descends() {
		c.Beta = 1
	}
	job.Typical = floats.Span(make([]float64, job.P+1), 2, 1)[:job.P]
	chain, err := sampler.New(c, job.StartFactor(0))
	if err != nil {
		return Scale{}, fmt.Errorf("the energy cannot be evaluated: %w", err)
	}
	_, _ = chain.Run(make([]float64, steps)) // a runaway is reported by the chains themselves
	var svd mat.SVD
	if !svd.Factorize(chain.Factor(), mat.SVDThinU) {
		return Scale{}, fmt.Errorf("the energy cannot be sampled: %w", sampler.ErrNotFinite)
	}
	s := Scale{Typical: chain.AppendEigenvalues(nil), basis: new(mat.Dense)}
	svd.UTo(s.basis)
	// HMC settles near Δt = 1/(rate·√N). That may be the rate of any mode, so on
	// X it is put down to the one of a middling eigenvalue.
	rate := 2 / (chain.Progress().Dt * math.Sqrt(float64(job.Dimension())))
	if !job.OnFactor() {
		rate /= 4 * math.Sqrt(s.Typical[0]*s.Typical[job.P-1])
	}
	top := s.Typical[0]
	s.highest = 2 * top
	s.rate = func(l float64, _ bool) float64 { return rate * max(1, l*l/(top*top)) }
	return s, nil
}

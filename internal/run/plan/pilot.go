package plan

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/sampler"
)

// pilotScale learns about a user's energy from a short warm-up of HMC.
func pilotScale(job Job) (Scale, error) {
	const steps = 170 // enough for HMC to settle its step
	c := job.Config
	c.Method, c.WarmUp, c.Dt, c.Seed = sampler.HMC, steps, fallbackDt, 0
	if job.Descends() {
		c.Beta = 1
	}
	job.Typical = arbitrarySpectrum(job.P)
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
	s.highest = headroom * top
	s.rate = func(l float64, _ bool) float64 { return rate * max(1, l*l/(top*top)) }
	return s, nil
}

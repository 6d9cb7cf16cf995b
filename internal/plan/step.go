package plan

import (
	"math"

	"conewalk/internal/number"
)

const (
	// autoBias is the KS distance that an automatic step aims to stay under.
	autoBias = 0.005
	// fallbackDt serves an energy that is constant, or undefined where it was tried.
	fallbackDt = 1e-3
)

// safeDt returns a round step that is accurate where the chain usually is, and
// stable wherever it may go.
func (j Job) safeDt() float64 {
	dt := j.accurateDt()
	for _, l := range append([]float64{j.highest}, j.Start...) {
		dt = min(dt, 1/j.rate(l, false))
	}
	if j.lowest > 0 && !j.Method.Exact() {
		dt = j.besideBarrier(dt)
	}
	if !(dt > 0) || math.IsInf(dt, 1) {
		dt = fallbackDt
	}
	return number.Floor(dt)
}

// accurateDt returns the step whose bias is autoBias or, for an exact method,
// whose proposals are mostly accepted.
func (j Job) accurateDt() float64 {
	mean := 0.0
	for _, l := range j.Typical {
		mean += j.rate(l, true) / float64(j.P)
	}
	root := math.Sqrt(float64(j.Dimension()))
	if j.Method.Exact() {
		return 0.5 / (max(mean, j.stiffest()) * math.Cbrt(root*root))
	}
	// A step inflates the variance of a mode by rate·Δt/2. Over N modes that
	// shifts D by rate·Δt·√(N/8) deviations, which is 0.4 times as much in KS.
	return autoBias / (0.14 * mean * root)
}

// besideBarrier shortens a step that a barrier of the energy at zero would throw too far.
func (j Job) besideBarrier(dt float64) float64 {
	if wall := j.rate(j.lowest, false); j.OnFactor() && dt*wall > math.Sqrt(j.highest/j.lowest) { // past the far wall
		return 1 / wall
	}
	if !j.OnFactor() && j.N == j.P { // no curvature term keeps X from landing deep inside it
		deep := j.lowest / 10
		return min(dt, stepFor(j.Typical[0], deep*j.rate(deep, false)))
	}
	return dt
}

// stiffest returns the fastest rate of a typical state.
func (s Scale) stiffest() (rate float64) {
	for _, l := range s.Typical {
		rate = max(rate, s.rate(l, false))
	}
	return rate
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

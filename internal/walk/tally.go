package walk

import (
	"math"

	"conewalk/internal/plan"
	"conewalk/internal/stats"
	"conewalk/theory"
)

// Tally is what the chains of one job have shown. What is unknown is NaN.
type Tally struct {
	Job plan.Job
	stats.Summary
	Err error // why a chain diverged

	Steps      int64   // of all chains, with the burn-in
	BurnIn     int64   // the steps of a chain before its draws are numbered
	LeftOut    int64   // the steps of a chain that the statistics leave out
	Seconds    float64 // of all chains
	Dt         float64 // the job's, or the equivalent of HMC's own choice
	Leapfrogs  int
	Proposed   int64 // after the burn-in
	Acceptance float64
	Integral   *Estimate
	Kept       []Kept // by chain

	// Noise is the KS distance that chance explains. It is scaled from noise,
	// which was found at noiseDraws.
	Noise, noise float64
	noiseDraws   int64
}

// Estimate is a Monte Carlo integral, as a multiple of its exact value.
type Estimate struct {
	Ratio, StandardError float64
	LogExact             float64
	FiniteVariance       bool
}

// Pool tallies the walkers of one job.
func Pool(walkers ...*Walker) Tally { return pool(nil, walkers) }

// Glance is Pool at a fraction of the cost: it rescales the noise of a slightly
// earlier tally of the same walker.
func Glance(earlier Tally, w *Walker) Tally { return pool(&earlier, []*Walker{w}) }

func pool(earlier *Tally, walkers []*Walker) Tally {
	r := Tally{Job: walkers[0].Job, Acceptance: math.NaN(), BurnIn: walkers[0].course.BurnIn}
	var streams []*stats.Stream
	var accepted int64
	for _, w := range walkers {
		w.mu.Lock()
		defer w.mu.Unlock()
		streams, r.Kept = append(streams, w.stream), append(r.Kept, w.kept)
		r.Steps, r.Seconds, r.LeftOut = r.Steps+w.steps, r.Seconds+w.busy.Seconds(), max(r.LeftOut, w.leftOut)
		accepted, r.Proposed = accepted+w.progress.Accepted-w.acceptedInBurnIn, r.Proposed+max(w.steps-r.BurnIn, 0)
		if r.Err == nil {
			r.Err = w.err
		}
	}
	r.Dt, r.Leapfrogs = walkers[0].progress.Dt, walkers[0].progress.Leapfrogs
	if r.Job.Method.Exact() {
		r.Acceptance = float64(accepted) / float64(r.Proposed)
	}
	r.Summary = stats.Summarize(streams...)
	if r.Job.Descends() || r.Frozen() { // only rounding varies
		r.ESS, r.RHat = math.NaN(), math.NaN()
	}
	if earlier == nil || math.IsNaN(earlier.noise) {
		r.noise, r.noiseDraws = stats.Band(r.Summary, streams...), r.Draws
	} else {
		r.noise, r.noiseDraws = earlier.noise, earlier.noiseDraws
	}
	r.Noise, r.Integral = r.noise*math.Sqrt(float64(r.noiseDraws)/float64(r.Draws)), r.estimate(streams)
	return r
}

// Frozen reports whether the noise of a step is lost in the rounding of the state.
func (r Tally) Frozen() bool {
	size := r.Job.Typical[0]
	if r.Job.OnFactor() {
		size = math.Sqrt(size)
	}
	return !r.Job.Descends() && math.Sqrt(2*r.Dt/r.Job.Beta) < 1e-14*size
}

func (r Tally) estimate(streams []*stats.Stream) *Estimate {
	if r.Job.Integrand == nil {
		return nil
	}
	integral, err := theory.NewIntegral(*r.Job.Integrand, r.Job.Gibbs)
	if err != nil {
		return nil
	}
	e := &Estimate{LogExact: integral.LogExact(), FiniteVariance: integral.FiniteVariance()}
	e.Ratio, e.StandardError = stats.Expect(func(d float64) float64 {
		return math.Exp(integral.LogWeight(d) - e.LogExact)
	}, r.Summary, streams...)
	if !e.FiniteVariance {
		e.StandardError = math.NaN()
	}
	return e
}

// Sample returns what was kept of the draws that count, with the chains cut to
// one length.
func (r Tally) Sample() []Kept {
	sample := make([]Kept, len(r.Kept))
	draws, factors := math.MaxInt, math.MaxInt
	for i, k := range r.Kept {
		sample[i] = Kept{k.Draws.After(r.LeftOut - r.BurnIn), k.Factors.After(r.LeftOut - r.BurnIn)}
		draws, factors = min(draws, sample[i].Draws.Rows()), min(factors, sample[i].Factors.Rows())
	}
	for i, k := range sample {
		sample[i] = Kept{k.Draws.Head(draws), k.Factors.Head(factors)}
	}
	return sample
}

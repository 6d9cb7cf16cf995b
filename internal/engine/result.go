package engine

import (
	"math"

	"conewalk/internal/stats"
	"conewalk/theory"
)

// Result is what the chains of one job have shown. What is unknown is NaN.
type Result struct {
	Job Job
	Law Law
	stats.Summary
	KS, Band float64
	Verdict  Verdict
	// Reason explains the verdict, and says what to do about it.
	Reason string
	Err    error // why a chain diverged

	Steps      int64   // of all chains, with the burn-in
	BurnIn     int64   // the steps of a chain before its draws are numbered
	LeftOut    int64   // the steps of a chain that the statistics leave out
	Seconds    float64 // of all chains
	Dt         float64 // the job's, or the equivalent of HMC's own choice
	Leapfrogs  int
	Acceptance float64
	Integral   *Estimate
	Kept       []Kept // by chain

	// Band without the error of the law, and the draws at which it was found.
	noise      float64
	noiseDraws int64
}

// Estimate is a Monte Carlo integral, as a multiple of its exact value.
type Estimate struct {
	Ratio, StandardError float64
	LogExact             float64
	FiniteVariance       bool
}

// Measure pools the walkers of one job and judges them against the law.
func Measure(law Law, walkers ...*Walker) Result { return measure(law, nil, walkers) }

// Glance is Measure at a fraction of the cost: it rescales the band of a
// slightly earlier result of the same walker.
func Glance(law Law, earlier Result, w *Walker) Result { return measure(law, &earlier, []*Walker{w}) }

func measure(law Law, earlier *Result, walkers []*Walker) Result {
	r := Result{Job: walkers[0].Job, Law: law, KS: math.NaN(), Acceptance: math.NaN(), BurnIn: walkers[0].course.BurnIn}
	var streams []*stats.Stream
	var accepted, proposed int64
	for _, w := range walkers {
		w.mu.Lock()
		defer w.mu.Unlock()
		streams, r.Kept = append(streams, w.stream), append(r.Kept, w.kept)
		r.Steps, r.Seconds, r.LeftOut = r.Steps+w.steps, r.Seconds+w.busy.Seconds(), max(r.LeftOut, w.leftOut)
		accepted, proposed = accepted+w.progress.Accepted-w.acceptedInBurnIn, proposed+max(w.steps-r.BurnIn, 0)
		if r.Err == nil {
			r.Err = w.err
		}
	}
	r.Dt, r.Leapfrogs = walkers[0].progress.Dt, walkers[0].progress.Leapfrogs
	if r.Job.Method.Exact() {
		r.Acceptance = float64(accepted) / float64(proposed)
	}
	r.Summary = stats.Summarize(streams...)
	if r.Job.Descends() || r.frozen() { // only rounding varies
		r.ESS, r.RHat = math.NaN(), math.NaN()
	}
	if earlier == nil || math.IsNaN(earlier.noise) {
		r.noise, r.noiseDraws = stats.Band(r.Summary, streams...), r.Draws
	} else {
		r.noise, r.noiseDraws = earlier.noise, earlier.noiseDraws
	}
	r.Band, r.Integral = math.NaN(), r.estimate(streams)
	if law.Known() {
		r.KS = r.ECDF.KS(law.CDF)
		if r.ESS >= stats.MinESS {
			r.Band = law.widen(r.noise * math.Sqrt(float64(r.noiseDraws)/float64(r.Draws)))
		}
	}
	r.Verdict, r.Reason = r.judge(proposed)
	return r
}

func (r Result) estimate(streams []*stats.Stream) *Estimate {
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
func (r Result) Sample() []Kept {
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

package judge

import (
	"fmt"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/sampler"
)

const (
	// verdictMemories is the length of a run, in autocorrelation times, that is
	// sure of a verdict. It allows for the burn-in and for the error of an ESS.
	verdictMemories = 3 * stats.MinESS
	// patience is the work, in nanoseconds, beyond which running on is no remedy.
	patience = 30e9
	// Under trustedESS an ESS mostly reflects the length of the run.
	trustedESS = 30
	// slowRatio is how much slower than another an observable may be.
	slowRatio = 30
)

// AutocorrelationTime estimates the autocorrelation time of the slowest observable, in steps.
func (r Result) AutocorrelationTime() float64 {
	ess := r.Slowest().Effective()
	measured := float64(r.Draws) / max(ess, 1)
	switch {
	case ess == 0:
		return r.Job.AutocorrelationTime()
	case ess < trustedESS:
		return max(2*measured, r.Job.AutocorrelationTime())
	}
	return measured
}

// tooFew explains why some observable has too few independent draws.
func (r Result) tooFew() Finding {
	slowest := r.Slowest()
	length := max(verdictMemories*r.AutocorrelationTime()/float64(max(len(r.Kept), 1)), 2*float64(r.Length()), 2*float64(r.BurnIn))
	f := Finding{Verdict: TooFew, StepsNeeded: r.stepsTo(length)}
	fastest := 0.0
	for _, c := range r.Checks {
		fastest = max(fastest, c.Effective())
	}
	lopsided := fastest >= stats.MinESS && fastest > slowRatio*slowest.Effective() && slowest.Effective() > 0
	tedious := length*r.Job.StepCost() > patience
	evidence := "ESS " + number.Count(slowest.ESS) + " in " + slowest.Observable.Symbol()
	if math.IsNaN(slowest.ESS) {
		evidence = ""
	}
	switch {
	case r.Draws == 0:
		return r.longer(f, "no draws yet, as the burn-in is not over", "", length)
	case r.Dt > 2*r.Job.SafeDt && !r.Job.Method.Traits().TunesItself && r.lurches():
		f.Urgency = Wrong
		return r.shorterStep(f, "lurching steps spoil the mixing", evidence, r.retreat())
	case tedious && r.Dt < r.Job.SafeDt/3 && !r.Job.Method.Traits().TunesItself:
		f.Cause, f.Urgency, f.Remedy.Dt = CauseStep, Doubtful, r.Job.SafeDt
		return f.saying("steps too small to mix", evidence, "raise Δt to "+number.Exact(r.Job.SafeDt))
	case (lopsided || tedious) && r.offersHMC():
		f.Cause, f.Urgency, f.Remedy.Method = CauseSlow, Wrong, sampler.HMC
		if lopsided {
			evidence += ", against " + number.Count(fastest) + " in the fastest observable"
		}
		return f.saying("slow directions", evidence, "no Δt suits them and the stiff ones; use the method hmc")
	case slowest.Effective() >= stats.MinESS:
		return r.longer(f, "not yet in equilibrium", "", 2*length)
	}
	return r.longer(f, "too few independent draws", evidence, length)
}

// lurches reports whether steps throw the chain far out, or are nearly all
// rejected, so that it spends its time on the way back or standing still.
func (r Result) lurches() bool {
	if r.Job.Method.Exact() {
		return r.Acceptance < 0.1
	}
	return slices.ContainsFunc(r.Checks, func(c Check) bool {
		return c.Law.Moments.SD > 0 && c.SD > 3*c.Law.Moments.SD && (r.Job.Start == nil || !c.Settling)
	})
}

// longer asks for a run of the given length.
func (r Result) longer(f Finding, headline, evidence string, length float64) Finding {
	f.Cause, f.StepsNeeded = CauseShort, r.stepsTo(length)
	return f.saying(headline, evidence, fmt.Sprintf("run %s more steps", number.Count(float64(f.StepsNeeded))))
}

// stepsTo returns a round number of further steps that make a chain that long.
func (r Result) stepsTo(length float64) int64 {
	return int64(min(number.Step(max(length-float64(r.Length()), 10), 1), 1e15))
}

// offersHMC reports whether the job could turn to HMC, and gain by it.
func (r Result) offersHMC() bool {
	const dearest = 2e5 // nanoseconds a gradient
	hmc := r.Job
	hmc.Method = sampler.HMC
	return !r.Job.Method.Traits().TunesItself && r.Job.Metric != energy.Flat && !r.Job.Descends() && hmc.StepCost() < dearest
}

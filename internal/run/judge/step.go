package judge

import (
	"conewalk/internal/numeric/number"
	"conewalk/sampler"
)

// A step is judged by its ratio to the automatic one, [plan.Scale.SafeDt]. That
// aims at a bias of 0.005 or, for an exact method, at mostly accepted proposals.
const (
	// Within a factor of longStep, the step explains neither a failure nor slow mixing.
	// Beyond that it is blamed, and the automatic one is the remedy.
	longStep = 2
	// Above grossStep the bias grows faster than Δt, so it cannot be extrapolated.
	grossStep = 5
)

// stepAbove reports whether Δt is more than that multiple of the automatic step.
func (r Result) stepAbove(ratio float64) bool { return r.Dt > ratio*r.Job.SafeDt }

// stepBelow reports whether Δt is under the automatic step by more than that factor.
func (r Result) stepBelow(factor float64) bool { return r.Dt < r.Job.SafeDt/factor }

// stepIsChosen reports whether the user can change Δt, which HMC sets by itself.
func (r Result) stepIsChosen() bool { return !r.Job.Method.Traits().TunesItself }

// fallbackDt returns a step well under one that has failed outright.
func (r Result) fallbackDt() float64 {
	if r.stepAbove(longStep) {
		return r.Job.SafeDt
	}
	return number.Floor(r.Dt / decade)
}

// shorterStep blames Δt, and says so if the step that would do is too short to use.
func (r Result) shorterStep(f Finding, headline, evidence string, dt float64) Finding {
	f.Cause = CauseStep
	shorter := r.Job
	shorter.Dt = dt
	if r.offersHMC() && verdictLength*shorter.AutocorrelationTime()*r.Job.StepCost() > practicalWork {
		f.Remedy.Method = sampler.HMC
		return f.saying(headline, evidence, "no practical Δt will do; use the method hmc")
	}
	f.Remedy.Dt = dt
	return f.saying(headline, evidence, "lower Δt to "+number.Exact(dt))
}

// longerStep advises the automatic step in place of a far shorter one.
func (r Result) longerStep(f Finding, headline, evidence string) Finding {
	f.Cause, f.Remedy.Dt = CauseStep, r.Job.SafeDt
	return f.saying(headline, evidence, "raise Δt to "+number.Exact(r.Job.SafeDt))
}

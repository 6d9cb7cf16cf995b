package judge

import (
	"errors"

	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/number"
	"conewalk/sampler"
	"conewalk/theory"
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

// stabilityMargin allows for the states that are stiffer than a typical one. A
// step that far under the unstable one does not cause a divergence.
const stabilityMargin = 4

// diverged explains a chain that blew up or lost rank.
func (r Result) diverged() Finding {
	f, what := Finding{Verdict: Diverged, Cause: CauseEnergy, Urgency: Wrong}, r.Err.Error()
	lostRank := errors.Is(r.Err, sampler.ErrLostRank)
	switch {
	case errors.Is(r.Err, task.ErrPanic):
		return f.saying(what, "", "check the energy's Eval")
	case errors.Is(r.Law.Missing, theory.ErrImproper):
		return f.saying(what, "", r.Law.Reason())
	case r.Steps == 0 && r.Dt <= r.Job.SafeDt:
		return f.saying(what, "", "the energy must be finite for every positive eigenvalue")
	case lostRank && r.Job.Descends():
		return f.saying(what, "", "lower β, p or Δt")
	case r.wrongCurvature() && (lostRank || r.Job.Scheme() == trait.SchemeBW && r.Job.P > 1 && r.Dt < r.Job.UnstableDt/stabilityMargin):
		return r.blameCurvature(f, what, "")
	case r.Dt <= r.Job.SafeDt && r.offersHMC(): // it met a wall, which a shorter step would meet too
		f.Cause, f.Remedy.Method = CauseStep, sampler.HMC
		return f.saying(what, "", "the energy is too steep for a fixed Δt; use the method hmc")
	}
	return r.shorterStep(f, what, "", r.fallbackDt())
}

// vanishing explains a chain whose steps do not change its state.
func (r Result) vanishing() Finding {
	const what = "steps vanish in rounding"
	f := Finding{Verdict: Stuck, Cause: CauseStep, Urgency: Wrong}
	if r.stepBelow(longStep) && r.stepIsChosen() {
		return r.longerStep(f, what, "")
	}
	return f.saying(what, "", "no Δt will do, as the law is narrower than double precision; lower β")
}

package judge

import (
	"errors"

	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
	"conewalk/sampler"
	"conewalk/theory"
)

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

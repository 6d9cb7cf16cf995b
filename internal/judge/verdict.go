package judge

import (
	"errors"
	"math"

	"conewalk/energy"
	"conewalk/internal/task"
	"conewalk/sampler"
	"conewalk/theory"
)

// Verdict is what the draws say about the sampler.
type Verdict string

// The verdicts.
const (
	Consistent Verdict = "consistent"
	Biased     Verdict = "biased"
	TooFew     Verdict = "too-few"
	Stuck      Verdict = "stuck"
	Diverged   Verdict = "diverged"
	NoLaw      Verdict = "no-law"
)

// maxRHat is the split R-hat above which a chain is not in equilibrium.
const maxRHat = 1.1

func (r Result) judge() (Verdict, string) {
	switch {
	case r.Err != nil:
		return Diverged, r.whyDiverged()
	case r.Job.Descends() || errors.Is(r.Law.Missing, theory.ErrImproper):
		return NoLaw, r.Law.Reason()
	case r.Acceptance < 0.002 && r.Proposed >= 500:
		return Stuck, "proposals are rejected: lower Δt"
	case r.Draws > 0 && r.Frozen() || r.Constant && !r.Job.Method.Exact():
		return Stuck, "steps vanish in rounding: raise Δt"
	case !r.Law.Known():
		return NoLaw, r.Law.Reason()
	case math.IsNaN(r.Band):
		return TooFew, "too few independent draws to tell"
	case r.RHat > maxRHat:
		return TooFew, "not yet in equilibrium: run longer"
	case r.KS <= r.Band:
		return Consistent, "consistent with the " + r.Law.Name()
	case r.Job.Method.Exact():
		return Biased, "biased, by chance or a far start: run longer"
	case r.Job.Curvature != sampler.CurvatureOn && r.Job.Metric != energy.Flat:
		return Biased, "biased: the curvature term is " + string(r.Job.Curvature)
	}
	return Biased, "biased: lower Δt"
}

func (r Result) whyDiverged() string {
	remedy := "lower Δt"
	switch {
	case errors.Is(r.Err, task.ErrPanic):
		remedy = "check the energy's Eval"
	case errors.Is(r.Law.Missing, theory.ErrImproper):
		remedy = r.Law.Reason()
	case r.Steps == 0 && r.Dt <= r.Job.SafeDt:
		remedy = "the energy must be finite for every positive eigenvalue"
	case errors.Is(r.Err, sampler.ErrLostRank) && r.Job.Descends():
		remedy = "lower β, p or Δt"
	case errors.Is(r.Err, sampler.ErrLostRank) && r.Job.Curvature != sampler.CurvatureOn:
		remedy = "turn the curvature term on"
	}
	return r.Err.Error() + ": " + remedy
}

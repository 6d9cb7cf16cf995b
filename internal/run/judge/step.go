package judge

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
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
		return f.saying(headline, evidence, "a small enough Δt would be too slow; use the method hmc")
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
	const what = "steps are lost to rounding"
	f := Finding{Verdict: Stuck, Cause: CauseStep, Urgency: Wrong}
	if r.stepBelow(longStep) && r.stepIsChosen() {
		return r.longerStep(f, what, "")
	}
	return f.saying(what, "", "the law is too narrow for double precision; lower β")
}

const (
	// verdictLength is the length of a run, in autocorrelation times, that is
	// sure of a verdict. It allows for the burn-in and for the error of an ESS.
	verdictLength = 3 * stats.MinESS
	// practicalWork is half a minute, in nanoseconds. A longer wait is no remedy.
	practicalWork = 30e9
	// Under trustedESS an ESS mostly reflects the length of the run.
	trustedESS = 30
	// An observable that is slowRatio times slower than another shows scales that no one Δt suits.
	slowRatio = 30
	// MALA mixes best at an acceptance of 0.57, and under lowAcceptance it mostly stands still.
	lowAcceptance = 0.1
	// Draws with inflatedSD times the law's SD come from overshoots, as a short run's SD is too small.
	inflatedSD = 3
	// At maxHMCCost nanoseconds a gradient, HMC's warm-up alone takes seconds.
	maxHMCCost = 2e5
	// decade is the factor by which a remedy changes a setting when nothing measures how far to go.
	decade = 10
)

// AutocorrelationTime estimates that of the slowest observable, in steps.
func (r Result) AutocorrelationTime() float64 {
	ess := r.Slowest().Effective()
	measured := float64(r.Draws) / max(ess, 1)
	switch {
	case ess == 0:
		return r.Job.AutocorrelationTime()
	case ess < trustedESS: // the measurement is only a lower bound
		return max(2*measured, r.Job.AutocorrelationTime())
	}
	return measured
}

// tooFew explains why some observable has too few independent draws.
func (r Result) tooFew() Finding {
	slowest := r.Slowest()
	length := max(verdictLength*r.AutocorrelationTime()/float64(max(len(r.Kept), 1)), 2*float64(r.Length()), 2*float64(r.BurnIn))
	f := Finding{Verdict: TooFew, StepsNeeded: r.stepsTo(length)}
	fastest := r.largest(Check.Effective)
	illConditioned := fastest >= stats.MinESS && fastest > slowRatio*slowest.Effective() && slowest.Effective() > 0
	impractical := length*r.Job.StepCost() > practicalWork
	evidence := "the ESS of " + slowest.Observable.Symbol() + " is " + number.Count(slowest.ESS)
	if math.IsNaN(slowest.ESS) {
		evidence = ""
	}
	switch {
	case r.Draws == 0:
		return r.longer(f, "still in the burn-in", "", length)
	case r.stepAbove(longStep) && r.stepIsChosen() && r.overshoots():
		f.Urgency = Wrong
		return r.shorterStep(f, "Δt is too large to mix well", evidence, r.fallbackDt())
	case impractical && r.stepBelow(longStep) && r.stepIsChosen():
		f.Urgency = Doubtful
		return r.longerStep(f, "Δt is too small to mix", evidence)
	case (illConditioned || impractical) && r.offersHMC():
		f.Cause, f.Urgency, f.Remedy.Method = CauseSlow, Wrong, sampler.HMC
		if illConditioned {
			evidence += ", against " + number.Count(fastest) + " for the fastest observable"
		}
		return f.saying("some directions mix slowly", evidence, "no single Δt suits all directions; use the method hmc")
	case slowest.Effective() >= stats.MinESS:
		return r.longer(f, "not yet in equilibrium", "", 2*length)
	}
	return r.longer(f, "too few independent draws", evidence, length)
}

// overshoots reports whether steps throw the chain far out, or are nearly all
// rejected, so that it spends its time on the way back or standing still.
func (r Result) overshoots() bool {
	if r.Job.Method.Exact() {
		return r.Acceptance < lowAcceptance
	}
	return slices.ContainsFunc(r.Checks, func(c Check) bool {
		return c.Law.Moments.SD > 0 && c.SD > inflatedSD*c.Law.Moments.SD && (r.Job.Start == nil || !c.Settling)
	})
}

// longer asks for a run of the given length.
func (r Result) longer(f Finding, headline, evidence string, length float64) Finding {
	f.Cause, f.StepsNeeded = CauseShort, r.stepsTo(length)
	return f.saying(headline, evidence, fmt.Sprintf("run %s more steps", number.Count(float64(f.StepsNeeded))))
}

// stepsTo returns a round number of further steps that make a chain that long.
func (r Result) stepsTo(length float64) int64 {
	const fewest, most = 10, 1e15 // the most that a run accepts
	return int64(min(number.Step(max(length-float64(r.Length()), fewest), 1), most))
}

// offersHMC reports whether the job could turn to HMC, and gain by it.
func (r Result) offersHMC() bool {
	hmc := r.Job
	hmc.Method = sampler.HMC
	return r.stepIsChosen() && r.Job.Metric != energy.Flat && !r.Job.Descends() && hmc.StepCost() < maxHMCCost
}

package judge

import (
	"fmt"
	"math"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

const (
	// A run that is outlastStart times as long has a burn-in, its first sixth, longer than this whole run.
	outlastStart = 8
	// A run that is halveBand times as long tells a false alarm from a bias.
	halveBand = 4
	// A shorter step aims at this share of the tolerance, which allows for the error of the measured bias.
	biasAim = 0.6
	// Above saturatedKS, the KS distance is no longer in proportion to the bias.
	saturatedKS = 0.25
)

// biased explains a chain that has moved everywhere, and has missed its law.
func (r Result) biased(earlier Finding) Finding {
	worst := r.Worst()
	f := Finding{Verdict: Biased, Cause: CauseStep, Urgency: r.urgency(earlier)}
	headline := "biased in " + worst.Observable.Symbol()
	size := number.Short(r.BiasLow, 2) + " to " + roundedUp(r.BiasHigh)
	evidence := fmt.Sprintf("KS distance %s, tolerance %s", size, number.Exact(r.Job.Tolerance))
	if worst.failsInTails() {
		headline = "wrong tails in " + worst.Observable.Symbol()
		evidence = fmt.Sprintf("mean %s and SD %s, but the law has %s and %s", number.Short(worst.Mean, 4), number.Short(worst.SD, 3),
			number.Short(worst.Law.Moments.Mean, 4), number.Short(worst.Law.Moments.SD, 3))
	}
	switch {
	case f.Urgency == Fine:
		f = f.saying("tolerable bias", "", "KS "+size)
		f.Reason = fmt.Sprintf("a tolerable bias in %s (%s): no change is needed", worst.Observable.Symbol(), evidence)
		return f
	case worst.Settling && r.Job.Start != nil:
		return r.longer(f, headline+" because of the start", evidence, outlastStart*float64(r.Length()))
	case r.Job.Method.Exact() && r.stepAbove(longStep) && r.stepIsChosen():
		return r.shorterStep(f, headline, evidence, r.fallbackDt())
	case r.Job.Method.Exact() && worst.KS > saturatedKS && r.minimaAreSearched(): // it has no bias, and chance is never so far off
		return r.heating(trap, "trapped in a local minimum", evidence, r.Job.Beta/decade)
	case r.Job.Method.Exact():
		f.Urgency = Doubtful
		return r.longer(f, headline+", probably by chance", evidence, halveBand*float64(r.Length()))
	case r.curvatureExplains(worst.KS):
		return r.blameCurvature(f, headline, evidence)
	}
	return r.shorterStep(f, headline, evidence, r.tolerableDt())
}

// urgency weighs the bias against the tolerance. It is Wrong only if the whole
// interval is above that, and Fine if the estimate is under it.
func (r Result) urgency(earlier Finding) Urgency {
	// Each threshold moves away from the side that the last finding was on.
	lean := func(u Urgency) float64 {
		if earlier.Verdict == Biased && earlier.Urgency == u {
			return margin
		}
		return 0
	}
	urgency := Fine
	for _, c := range r.Checks {
		switch {
		case c.Verdict != Biased:
		case c.Gap()-c.Band*(1-lean(Wrong)) > r.Job.Tolerance:
			return Wrong
		case c.Gap()-c.Band*lean(Fine) > r.Job.Tolerance:
			urgency = Doubtful
		}
	}
	return urgency
}

// Order returns the power of Δt by which an observable's bias falls, at the least.
func Order(job plan.Job, name observable.Name) float64 {
	if name == observable.Smallest && !job.OnFactor() && job.N == job.P { // Scheme E reflects it at zero
		return 0.5
	}
	return 1
}

// tolerableDt returns a step at which every bias that was found should be tolerable.
func (r Result) tolerableDt() float64 {
	dt := number.Step(r.Dt, -1)
	for _, c := range r.Checks {
		if c.Verdict != Biased {
			continue
		}
		if c.KS > saturatedKS || c.failsInTails() {
			dt = min(dt, r.fallbackDt())
		}
		if c.KS > c.Band {
			dt = min(dt, r.Dt*math.Pow(biasAim*r.Job.Tolerance/(c.KS-c.Band/2), 1/Order(r.Job, c.Observable)))
		}
	}
	if r.stepAbove(grossStep) && r.Job.Tolerance >= plan.DefaultTolerance {
		dt = max(dt, r.Job.SafeDt/longStep)
	}
	return number.Floor(dt)
}

// curvatureExplains reports whether a wrong curvature term could cause such a
// KS. Under E the projection supplies the term, so only BW's law depends on it:
// by the factor Π√(λᵢ+λⱼ), which matters if the eigenvalues vary in proportion.
func (r Result) curvatureExplains(ks float64) bool {
	if !r.wrongCurvature() || r.Job.Scheme() != trait.SchemeBW {
		return false
	}
	top, bottom := r.Check(observable.Largest), r.Check(observable.Smallest)
	return float64(r.Job.P-1)*max(top.SD/top.Mean, bottom.SD/bottom.Mean) > ks
}

func (r Result) wrongCurvature() bool {
	return r.Job.Curvature != sampler.CurvatureOn && r.Job.Method.Traits().Geometric && r.Job.Metric != energy.Flat
}

func (r Result) blameCurvature(f Finding, headline, evidence string) Finding {
	f.Cause, f.Remedy.Curvature = CauseCurvature, sampler.CurvatureOn
	advice := fmt.Sprintf("the curvature term is %s; turn it on", r.Job.Curvature)
	if r.stepAbove(grossStep) {
		f.Remedy.Dt = r.Job.SafeDt
		advice += ", and lower Δt to " + number.Exact(f.Remedy.Dt)
	}
	return f.saying(headline, evidence, advice)
}

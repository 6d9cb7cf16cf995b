package judge

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/numeric/number"
	"conewalk/sampler"
	"conewalk/theory"
)

// A chain is stuck if it accepts less than one in stuckProposals.
const stuckProposals = 500

// find goes from the plainest faults to the subtlest. A chain is blamed for its
// step only once it is known to have moved everywhere.
func (r Result) find(earlier Finding) Finding {
	switch {
	case r.Err != nil:
		return r.diverged()
	case errors.Is(r.Law.Missing, theory.ErrImproper):
		return Finding{Verdict: NoLaw, Cause: CauseEnergy, Urgency: Doubtful}.saying(r.Law.Reason(), "", "")
	case r.Job.Descends():
		return Finding{Verdict: NoLaw}.saying(r.Law.Reason(), "", "")
	case r.Proposed >= stuckProposals && r.Acceptance < 1.0/stuckProposals:
		return r.shorterStep(Finding{Verdict: Stuck, Urgency: Wrong}, "proposals are rejected", "", r.fallbackDt())
	case r.Draws > 0 && r.Frozen() || r.Constant && !r.Job.Method.Exact():
		return r.vanishing()
	}
	if between, ok := r.betweenFits(); ok {
		return between
	}
	if !r.Law.Known() {
		return r.lawless()
	}
	if trapped, ok := r.trapped(); ok {
		return trapped
	}
	switch {
	case r.has(TooFew):
		return r.tooFew()
	case r.Law.Early: // the other laws, and the wells, are still to come
		return Finding{Verdict: NoLaw}.saying("working out the law…", "", "")
	case r.has(Biased):
		return r.biased(earlier)
	}
	return r.consistent()
}

func (r Result) lawless() Finding {
	switch unsettled, ok := errors.AsType[laws.UnsettledError](r.Law.Missing); {
	case ok && unsettled.Split:
		f := Finding{Verdict: NoLaw, Cause: CauseTrapped, Urgency: Doubtful}
		return r.heating(f, "trapped in one of several modes", unsettled.Evidence, laws.CrossingBeta(r.Job.Beta, unsettled.Barrier))
	case ok:
		f := Finding{Verdict: NoLaw, Cause: CauseSlow, Urgency: Doubtful}
		return f.saying("the reference run mixes too slowly", unsettled.Evidence, "run several long chains, and check their ESS and R-hat")
	}
	return Finding{Verdict: NoLaw}.saying(r.Law.Reason(), "", "")
}

func (r Result) consistent() Finding {
	var unchecked []string
	for _, c := range r.Checks {
		if c.Verdict == NoLaw {
			unchecked = append(unchecked, c.Observable.Symbol())
		}
	}
	f := Finding{Verdict: Consistent, Urgency: Fine}.saying("consistent", "", "any bias is below "+roundedUp(r.BiasHigh)+" in KS")
	f.Reason = fmt.Sprintf("consistent with the %s: any bias is below %s in KS distance", r.Law.Name(), roundedUp(r.BiasHigh))
	if r.minimaAreSearched() { // a search is no proof
		f.Advice += ", for the minima found"
		f.Reason += "; this covers only the local minima that were found"
		if len(r.Law.Fits) > 1 { // a mean and an SD would not reveal two peaks
			where, evidence := r.describe(r.Law.Fits[1:])
			f.Reason += ", which differ in " + where + " (" + evidence + ")"
		}
	}
	if unchecked != nil {
		f.Reason += "; no law was found for " + strings.Join(unchecked, ", ")
	}
	return f
}

// minimaAreSearched reports whether the energy's minima are known only from a search.
func (r Result) minimaAreSearched() bool {
	e := energy.TraitsOf(r.Job.Energy)
	return e.Phi == nil && e.Nearest == nil
}

// atTheEdge says what is true on both sides of the band.
func (r Result) atTheEdge() Finding {
	f := Finding{Verdict: r.Verdict, Cause: r.Cause, Urgency: Doubtful}
	if r.BiasHigh < 2*r.Job.Tolerance {
		f.Urgency = Fine
	}
	return f.saying("at the edge of the noise band", "", "any bias is below "+roundedUp(r.BiasHigh)+" in KS")
}

// roundedUp writes a bound to two digits, and keeps it a bound.
func roundedUp(x float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return number.Short(math.Ceil(x/unit)*unit, 2)
}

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

// Cause is why a verdict is not Consistent.
type Cause string

// The causes.
const (
	CauseStep      Cause = "step"      // Δt is too large, or vanishes in rounding
	CauseTrapped   Cause = "trapped"   // the chain cannot leave its well
	CauseSlow      Cause = "slow"      // some directions hardly move
	CauseCurvature Cause = "curvature" // the curvature term is off or flipped
	CauseShort     Cause = "short"     // the run is too short
	CauseEnergy    Cause = "energy"    // the energy itself is at fault
)

// Urgency says whether the user should act.
type Urgency int

// The urgencies. Only the last is shown in red.
const (
	Waiting Urgency = iota // there is nothing to say yet
	Fine
	Doubtful
	Wrong
)

// Remedy is a change that removes a cause. What is zero stays as it is.
type Remedy struct {
	Dt, Beta  float64
	Method    sampler.Method
	Curvature sampler.Curvature
	// AutoStart asks for the automatic start, and a new chain there.
	AutoStart bool
}

// Finding is a verdict with its explanation.
type Finding struct {
	Verdict Verdict
	Cause   Cause
	Urgency Urgency
	Remedy  Remedy
	// StepsNeeded is how many more each chain needs as it is, if it is too short.
	StepsNeeded int64
	// Headline is the finding in a few words, and Advice the remedy in a few.
	Headline, Advice string
	// Reason has both, with the evidence.
	Reason string
}

// Tolerable reports whether a bias was found that needs no remedy.
func (f Finding) Tolerable() bool { return f.Verdict == Biased && f.Urgency == Fine }

// saying fills in the words. The evidence and the advice may be empty.
func (f Finding) saying(headline, evidence, advice string) Finding {
	f.Headline, f.Advice, f.Reason = headline, advice, headline
	if evidence != "" {
		f.Reason += " (" + evidence + ")"
	}
	if advice != "" {
		f.Reason += ": " + advice
	}
	return f
}

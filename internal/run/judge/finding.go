package judge

import "conewalk/sampler"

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

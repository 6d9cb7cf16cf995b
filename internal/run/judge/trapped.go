package judge

import (
	"fmt"

	"conewalk/energy"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
)

// Above disjointKS the draws and their law have hardly any mass in common.
const disjointKS = 0.5

// trapped explains a failed check by a chain that keeps to one basin of the
// energy. No step size would mend that, so it is ruled out before Δt is blamed.
func (r Result) trapped() (Finding, bool) {
	switch {
	case !r.has(TooFew) && !r.has(Biased):
		return Finding{}, false
	case energy.TraitsOf(r.Job.Energy).Phi != nil:
		return r.trappedInWell()
	}
	return r.trappedInLocalMinimum()
}

// trappedInLocalMinimum serves an energy whose basins cannot be counted. The sign
// is a D that mixes well around the wrong value, at a step too short to explain it.
func (r Result) trappedInLocalMinimum() (Finding, bool) {
	e, median := energy.TraitsOf(r.Job.Energy), r.Law.Quantile(0.5)
	oneBasin := e.Nearest != nil
	wrongValue := r.KS > disjointKS && r.Effective() >= stats.MinESS && r.equilibratedLocally()
	stepExplains := !r.Job.Method.Exact() && r.stepAbove(longStep)
	// A local minimum leaves a residual too large. One too small means that some directions have not moved yet.
	slowDirections := e.DIsResidual() && r.has(TooFew) && r.Mean < median
	if oneBasin || !wrongValue || stepExplains || slowDirections {
		return Finding{}, false
	}
	const headline = "trapped in a local minimum"
	evidence := fmt.Sprintf("D is near %s, and should be near %s", number.Short(r.Mean, 3), number.Short(median, 3))
	if r.startedElsewhere() {
		return trap.restarting(headline, evidence), true
	}
	return r.heating(trap, headline, evidence, r.Job.Beta/decade), true
}

var trap = Finding{Verdict: Stuck, Cause: CauseTrapped, Urgency: Wrong}

// equilibratedLocally reports whether the chains have had the time to explore the basins that they are in.
func (r Result) equilibratedLocally() bool { return !r.has(TooFew) || r.localLength() > stats.MinESS }

// localLength returns the length of a chain, in autocorrelation times within one basin.
func (r Result) localLength() float64 { return float64(r.Length()) / r.Job.AutocorrelationTime() }

// startedElsewhere reports whether the automatic start would be a change.
func (r Result) startedElsewhere() bool { return r.Job.Start != nil || r.Continued }

func (f Finding) restarting(headline, evidence string) Finding {
	f.Remedy.AutoStart = true
	return f.saying(headline, evidence, "no Δt gets out; restart with start auto")
}

// heating advises a β at which chains cross. For data β is the noise of the
// measurements and not the user's to tune, so only more data can decide.
func (r Result) heating(f Finding, headline, evidence string, beta float64) Finding {
	const otherQuestion = "; a lower β would answer another question"
	switch e := energy.TraitsOf(r.Job.Energy); {
	case e.Map:
		return f.saying(headline, evidence, "only more distances can decide"+otherQuestion)
	case e.Data != nil:
		return f.saying(headline, evidence, "only more known cells can decide"+otherQuestion)
	case !(beta > 0):
		return f.saying(headline, evidence, "no chain can cross the wall between the wells; remove it from the energy")
	case beta < 2*r.Job.LeastBeta:
		return f.saying(headline, evidence, "no β that has a Gibbs law lets a chain cross; add data, or lower p")
	}
	f.Remedy.Beta = number.Floor(beta)
	advice := "no Δt or start will do; lower β to " + number.Exact(f.Remedy.Beta)
	if len(energy.TraitsOf(r.Job.Energy).Inputs) > 0 {
		advice += ", unless it stands for the data's noise or number"
	}
	return f.saying(headline, evidence, advice)
}

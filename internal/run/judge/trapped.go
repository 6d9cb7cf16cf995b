package judge

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/law/fits"
	"conewalk/internal/law/laws"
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
	evidence := fmt.Sprintf("D is near %s, but should be near %s", number.Short(r.Mean, 3), number.Short(median, 3))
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
	return f.saying(headline, evidence, "changing Δt will not help; restart with --start auto")
}

// heating advises a β at which chains cross. For data β is the noise of the
// measurements and not the user's to tune, so only more data can decide.
func (r Result) heating(f Finding, headline, evidence string, beta float64) Finding {
	const noisierData = "; a lower β would assume noisier data"
	switch e := energy.TraitsOf(r.Job.Energy); {
	case e.Map:
		return f.saying(headline, evidence, "measure more distances"+noisierData)
	case e.Data != nil:
		return f.saying(headline, evidence, "measure more entries"+noisierData)
	case !(beta > 0):
		return f.saying(headline, evidence, "the barrier between the wells is infinite; remove it from the energy")
	case beta < 2*r.Job.LeastBeta:
		return f.saying(headline, evidence, "the barrier is too high at every valid β; add data, or lower p")
	}
	f.Remedy.Beta = number.Floor(beta)
	advice := "the barrier is too high at any Δt; lower β to " + number.Exact(f.Remedy.Beta)
	if len(energy.TraitsOf(r.Job.Energy).Inputs) > 0 {
		advice += ", unless your data determine β"
	}
	return f.saying(headline, evidence, advice)
}

const (
	// namedPlaces is how many points or cells a message names.
	namedPlaces = 3
	// Ten visits to a light fit, or fitCrossings, give the SD that it causes to about 20%.
	fitCrossings = 20
)

// betweenFits explains chains that seldom pass between the fits that matter. The
// checks can all pass then, and yet the SD is too low wherever the fits differ.
func (r Result) betweenFits() (Finding, bool) {
	var missed []fits.Fit
	barrier, length := 0.0, 0.0 // the length at which the chains should have crossed often enough
	for _, f := range r.Law.Fits[min(1, len(r.Law.Fits)):] {
		crossings := r.crossings(f)
		if crossings >= fitCrossings {
			continue
		}
		wait := math.Exp(f.Barrier) * r.Job.AutocorrelationTime()
		if crossings > 0 {
			wait = float64(r.Steps) / float64(crossings)
		}
		if f.Mass*float64(len(r.States)*r.States[0].MaxRows) < fitCrossings { // too few of the kept draws would lie there
			wait = math.Inf(1)
		}
		missed, barrier, length = append(missed, f), max(barrier, f.Barrier), max(length, 2*fitCrossings*wait/float64(len(r.States)))
	}
	if missed == nil || !r.equilibratedLocally() {
		return Finding{}, false
	}
	where, evidence := r.describe(missed)
	if first := r.States[0]; first.Rows() > 0 && slices.ContainsFunc(missed, func(f fits.Fit) bool { return f.Side(first.Row(first.Rows()-1)) > 0 }) {
		evidence += "; the chain is not in the most probable one"
	}
	if length > float64(r.Length()) && length*r.Job.TransitionCost() < practicalWork {
		return r.longer(Finding{Verdict: TooFew}, "SD not yet known for "+where, evidence+"; the chain has rarely moved between them", length), true
	}
	_, several := r.minimumNoun()
	return r.heating(trap, "several "+several+" for "+where, evidence+"; the reported SDs are too small", laws.CrossingBeta(r.Job.Beta, barrier)), true
}

// crossings counts the passages between a fit and the heaviest. A draw is in one of
// them if the entry that tells them apart is in that one's quarter of the way, or beyond.
func (r Result) crossings(f fits.Fit) (count int) {
	for _, chain := range r.States {
		last := 0.0
		for row := range chain.Rows() {
			if side := f.Side(chain.Row(row)); math.Abs(side) > 0.5 {
				if side*last < 0 {
					count++
				}
				last = side
			}
		}
	}
	return count
}

// minimumNoun calls a local minimum a fit only where there are data to fit.
func (r Result) minimumNoun() (one, several string) {
	if energy.TraitsOf(r.Job.Energy).Data != nil {
		return "fit", "fits"
	}
	return "local minimum", "local minima"
}

// describe names the points or cells in which the fits differ, and gives an example.
func (r Result) describe(missed []fits.Fit) (where, evidence string) {
	e, first := energy.TraitsOf(r.Job.Energy), missed[0]
	var places []string
	others := 0.0
	for _, f := range missed {
		others += f.Mass
		for _, place := range f.Places[:min(len(f.Places), namedPlaces+1)] {
			if !slices.Contains(places, place) {
				places = append(places, place)
			}
		}
	}
	where = strings.Join(places[:min(len(places), namedPlaces)], ", ")
	if len(places) > namedPlaces {
		where += " and more"
	}
	one, several := r.minimumNoun()
	who, entry, gap := "a second "+one+" has", first.Entry.Name(e), math.Abs(first.Value-first.Usual)
	if len(missed) > 1 {
		who = fmt.Sprintf("%d other %s have", len(missed), several)
	}
	switch {
	case e.Map && len(places) == 1:
		where, entry = "point "+where, "the distance "+entry
	case e.Map:
		where, entry = "points "+where, "the distance "+entry
	}
	return where, fmt.Sprintf("%s %s of the probability: %s is %s or %s", who, massInWords(others), entry, number.Beside(first.Usual, gap), number.Beside(first.Value, gap))
}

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
)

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
		evidence += "; the chain is not in the heaviest"
	}
	if length > float64(r.Length()) && length*r.Job.TransitionCost() < practicalWork {
		return r.longer(Finding{Verdict: TooFew}, "SD not yet known for "+where, evidence+"; the chain has seldom crossed", length), true
	}
	return r.heating(trap, "several fits for "+where, evidence+"; the SDs miss that", laws.CrossingBeta(r.Job.Beta, barrier)), true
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
	who, entry, gap := "a second fit holds", first.Entry.Name(e), math.Abs(first.Value-first.Usual)
	if len(missed) > 1 {
		who = fmt.Sprint(len(missed), " other fits hold")
	}
	switch {
	case e.Map && len(places) == 1:
		where, entry = "point "+where, "the distance "+entry
	case e.Map:
		where, entry = "points "+where, "the distance "+entry
	}
	return where, fmt.Sprintf("%s %s of the mass: %s is %s or %s", who, massInWords(others), entry, number.Beside(first.Usual, gap), number.Beside(first.Value, gap))
}

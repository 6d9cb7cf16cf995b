package judge

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"conewalk/internal/law/laws"
	"conewalk/internal/law/spectrum"
	"conewalk/internal/numeric/number"
)

// Barriers are falls in log density. By Kramers' law a chain crosses one of height
// b about once in exp(b) autocorrelation times.
const (
	lowBarrier        = laws.LowBarrier
	highBarrier       = 4  // once in 55: a longer run is still a remedy
	impassableBarrier = 15 // once in 3 million: no run is
	// fewCrossings a chain leave the wells' shares uncertain by 1/√6, or 40%.
	fewCrossings = 6
	// enoughCrossings would give the shares to 3%.
	enoughCrossings = 1000
	// An arrangement with less than negligibleMass, a tenth of the default
	// tolerance, need not be visited. One with dominantMass can stand for the law.
	negligibleMass, dominantMass = 1e-3, 0.98
)

// trappedInWell compares how the chains shared their eigenvalues among the wells
// of φ with how the law does. Each such way is an arrangement. A trap needs all of:
//
//  1. The shares differ by more than the tolerance.
//  2. The chains seldom change their arrangement.
//  3. Neither an unstable step nor slow diffusion explains that.
//  4. The shares account for the failed checks, or the barrier is beyond any run.
//
// Under a moderate barrier the remedy is then a longer run, and otherwise a new start or a lower β.
func (r Result) trappedInWell() (Finding, bool) {
	layout := r.Law.Layout
	if len(layout.Wells) < 2 {
		return Finding{}, false
	}
	usual, distance, crossings := r.occupancy(layout)
	if !(distance > r.Job.Tolerance) || !r.seldomCrosses(crossings) {
		return Finding{}, false
	}
	barrier := barrierAround(usual, layout)
	thrownThere := r.Job.Start == nil && !r.Job.Method.Exact() && r.Dt > r.Job.UnstableDt/2 && layout.Probability(usual) < negligibleMass
	diffusing := barrier < lowBarrier && r.has(TooFew) // the way is long and not steep, and heat would lengthen it
	explainsKS := r.equilibratedLocally() && distance > r.largest(func(c Check) float64 { return c.KS })/2
	impassable := barrier > impassableBarrier && distance > 1-dominantMass && r.has(TooFew)
	switch {
	case thrownThere || diffusing || !explainsKS && !impassable:
		return Finding{}, false
	case barrier < highBarrier && r.localLength() < enoughCrossings*math.Exp(highBarrier):
		length := max(decade*float64(r.Length()), enoughCrossings*math.Exp(barrier)*r.Job.AutocorrelationTime())
		return r.longer(Finding{Verdict: TooFew}, "too few crossings between the wells", "", length), true
	}
	return r.inWrongWells(layout, usual, barrier), true
}

// seldomCrosses goes by the count, or by an ESS that stays low in a long run:
// hops between two arrangements can hide that a third is never reached.
func (r Result) seldomCrosses(crossings int) bool {
	return crossings < fewCrossings*len(r.States) || r.Slowest().Effective() < trustedESS && r.localLength() > enoughCrossings
}

// barrierAround returns the highest barrier that a chain must cross to get from
// its arrangement to the others that have mass.
func barrierAround(own []int, layout spectrum.Layout) (barrier float64) {
	for i, well := range layout.Wells {
		differs := func(a spectrum.Arrangement) bool { return a.Counts[i] != own[i] && a.Probability > negligibleMass }
		if slices.ContainsFunc(layout.Arrangements, differs) {
			barrier = max(barrier, well.Barrier)
		}
	}
	return barrier
}

func (r Result) inWrongWells(layout spectrum.Layout, own []int, barrier float64) Finding {
	const headline = "trapped in a well"
	var places []string
	for i, count := range own {
		if count > 0 {
			places = append(places, fmt.Sprintf("%d near %s", count, number.Short(layout.Wells[i].Bottom, 2)))
		}
	}
	kept := strings.Replace(strings.Join(places, " and "), " near", " of its eigenvalues near", 1)
	evidence := fmt.Sprintf("the chain keeps %s; the probability of that under the law is %s", kept, massInWords(layout.Probability(own)))
	likeliest := layout.Arrangements[0] // where the automatic start is
	if likeliest.Probability > dominantMass && !slices.Equal(likeliest.Counts, own) && r.startedElsewhere() {
		return trap.restarting(headline, evidence)
	}
	return r.heating(trap, headline, evidence, laws.CrossingBeta(r.Job.Beta, barrier))
}

func massInWords(mass float64) string {
	if mass < negligibleMass {
		return "under 0.1%"
	}
	return number.Percent(mass)
}

// occupancy returns the chains' commonest arrangement, the share of their draws that
// the law would put in other arrangements, and the number of changes.
func (r Result) occupancy(layout spectrum.Layout) (usual []int, distance float64, crossings int) {
	var seen []spectrum.Arrangement
	for _, chain := range r.States {
		last := -1
		for row := range chain.Rows() {
			counts := layout.Wells.Count(chain.Row(row))
			i := slices.IndexFunc(seen, func(a spectrum.Arrangement) bool { return slices.Equal(a.Counts, counts) })
			if i < 0 {
				i, seen = len(seen), append(seen, spectrum.Arrangement{Counts: counts})
			}
			seen[i].Probability += 1 / float64(chain.Rows()*len(r.States))
			if last >= 0 && i != last {
				crossings++
			}
			last = i
		}
	}
	most := 0.0
	for _, a := range seen {
		distance += max(a.Probability-layout.Probability(a.Counts), 0)
		if a.Probability > most {
			usual, most = a.Counts, a.Probability
		}
	}
	return usual, distance, crossings
}

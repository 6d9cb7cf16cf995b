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
	seen := r.occupancy(layout.Wells)
	distance := seen.totalVariation(layout)
	if !(distance > r.Job.Tolerance) || !r.seldomCrosses(seen) {
		return Finding{}, false
	}
	usual := seen.commonest()
	barrier := barrierAround(usual, layout)
	thrownThere := r.Job.Start == nil && !r.Job.Method.Exact() && r.Dt > r.Job.UnstableDt/2 && layout.Probability(usual) < negligibleMass
	diffusing := barrier < lowBarrier && r.has(TooFew) // the way is long and not steep, and heat would lengthen it
	explainsKS := r.equilibratedLocally() && distance > r.largestKS()/2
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
func (r Result) seldomCrosses(seen occupancy) bool {
	return seen.crossings < fewCrossings*len(r.States) || r.Slowest().Effective() < trustedESS && r.localLength() > enoughCrossings
}

func (r Result) largestKS() (ks float64) {
	for _, c := range r.Checks {
		ks = max(ks, c.KS)
	}
	return ks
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
	evidence := fmt.Sprintf("its eigenvalues sit %s, where the law has %s of its mass", strings.Join(places, " and "), massInWords(layout.Probability(own)))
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

// occupancy holds the share of the draws in each arrangement, and the number of changes.
type occupancy struct {
	arrangements [][]int
	shares       []float64
	crossings    int
}

func (r Result) occupancy(wells spectrum.Wells) (o occupancy) {
	for _, chain := range r.States {
		last := -1
		for row := range chain.Rows() {
			counts := wells.Count(chain.Row(row))
			i := slices.IndexFunc(o.arrangements, func(seen []int) bool { return slices.Equal(seen, counts) })
			if i < 0 {
				i, o.arrangements, o.shares = len(o.shares), append(o.arrangements, counts), append(o.shares, 0)
			}
			o.shares[i] += 1 / float64(chain.Rows()*len(r.States))
			if last >= 0 && i != last {
				o.crossings++
			}
			last = i
		}
	}
	return o
}

// totalVariation returns the share of the draws that the law would put in other arrangements.
func (o occupancy) totalVariation(layout spectrum.Layout) (distance float64) {
	for i, counts := range o.arrangements {
		distance += max(o.shares[i]-layout.Probability(counts), 0)
	}
	return distance
}

func (o occupancy) commonest() []int {
	return o.arrangements[slices.Index(o.shares, slices.Max(o.shares))]
}

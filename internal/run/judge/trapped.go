package judge

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/spectrum"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
)

const (
	// A chain that has changed wells less often than this has not weighed them.
	fewCrossings = 6
	// A chain crosses a low barrier, in log density, with ease, and one under a
	// high barrier if it is given time.
	lowBarrier, highBarrier = laws.LowBarrier, 4
	// It need not have settled to show that it will never cross a sheer one.
	sheerBarrier = 15
	// longRun is a length, in the autocorrelation times within a well, that leaves no excuse.
	longRun   = 1000
	nearlyAll = 0.98
)

// trapped reports whether the draws miss their law because a chain keeps to one
// basin of the energy, which no step size would mend.
func (r Result) trapped() (Finding, bool) {
	settled := !r.has(TooFew) || float64(r.Length()) > stats.MinESS*r.Job.AutocorrelationTime()
	if !r.has(TooFew) && !r.has(Biased) {
		return Finding{}, false
	}
	f := Finding{Verdict: Stuck, Cause: CauseTrapped, Urgency: Wrong}
	if e := energy.TraitsOf(r.Job.Energy); e.Phi == nil {
		// Frozen directions leave a residual too small, and a false minimum too large.
		frozen := e.DIsResidual() && r.has(TooFew) && r.Mean < r.Law.Quantile(0.5)
		return r.inFalseMinimum(f), settled && !frozen && e.Nearest == nil && r.farWithSmallSteps()
	}
	layout := r.Law.Layout
	if len(layout.Wells) < 2 {
		return Finding{}, false
	}
	v := r.visits(layout.Wells)
	misplaced, gap := v.misplaced(layout), 0.0
	for _, c := range r.Checks {
		gap = max(gap, c.KS)
	}
	memories := float64(r.Length()) / r.Job.AutocorrelationTime()
	seldom := v.crossings < fewCrossings*len(r.Spectra) || r.Slowest().Effective() < trustedESS && memories > longRun
	if !seldom || !(misplaced > r.Job.Tolerance) {
		return Finding{}, false
	}
	own := v.commonest()
	if r.Job.Start == nil && !r.Job.Method.Exact() && r.Dt > r.Job.UnstableDt/2 && layout.Probability(own) < 1e-3 {
		return Finding{}, false // an unstable step threw it there
	}
	barrier := barrierAround(own, layout)
	if barrier < lowBarrier && r.has(TooFew) { // the way is long and not steep, and heat would lengthen it
		return Finding{}, false
	}
	if hopeless := barrier > sheerBarrier && misplaced > 1-nearlyAll && r.has(TooFew); !hopeless && !(settled && misplaced > gap/2) {
		return Finding{}, false
	}
	if barrier < highBarrier && memories < longRun*math.Exp(highBarrier) {
		return r.longer(Finding{Verdict: TooFew}, "too few crossings between the wells", "", max(10*float64(r.Length()), longRun*math.Exp(barrier)*r.Job.AutocorrelationTime())), true
	}
	return r.inWrongWells(f, layout, own, barrier), true
}

// barrierAround returns the highest barrier that a chain must cross to get from
// its arrangement to the others that have mass.
func barrierAround(own []int, layout spectrum.Layout) (barrier float64) {
	for i, well := range layout.Wells {
		if slices.ContainsFunc(layout.Arrangements, func(a spectrum.Arrangement) bool { return a.Counts[i] != own[i] && a.Probability > 1e-3 }) {
			barrier = max(barrier, well.Barrier)
		}
	}
	return barrier
}

// farWithSmallSteps reports whether D is further from its law than the step can explain.
func (r Result) farWithSmallSteps() bool {
	return r.KS > 0.5 && r.Effective() >= stats.MinESS && (r.Job.Method.Exact() || r.Dt <= 3*r.Job.SafeDt)
}

func (r Result) inFalseMinimum(f Finding) Finding {
	const headline = "trapped in a local minimum"
	evidence := fmt.Sprintf("D is near %s, and should be near %s", number.Short(r.Mean, 3), number.Short(r.Law.Quantile(0.5), 3))
	if r.startedElsewhere() {
		return f.restarting(headline, evidence)
	}
	return f.heating(headline, evidence, r.Job.Beta/10)
}

// startedElsewhere reports whether the automatic start would be a change.
func (r Result) startedElsewhere() bool { return r.Job.Start != nil || r.Continued }

func (f Finding) restarting(headline, evidence string) Finding {
	f.Remedy.AutoStart = true
	return f.saying(headline, evidence, "no Δt gets out; restart with start auto")
}

func (f Finding) heating(headline, evidence string, beta float64) Finding {
	f.Remedy.Beta = number.Floor(beta)
	return f.saying(headline, evidence, "no Δt or start will do; lower β to "+number.Exact(f.Remedy.Beta))
}

func (r Result) inWrongWells(f Finding, layout spectrum.Layout, own []int, barrier float64) Finding {
	const headline = "trapped in a well"
	evidence := fmt.Sprintf("its eigenvalues sit %s, where the law has %s of its mass", inWords(own, layout.Wells), share(layout.Probability(own)))
	// The automatic start is in the likeliest wells. If those hold nearly all the
	// mass it will do, until a long run misses the rest.
	if best := layout.Arrangements[0]; best.Probability > nearlyAll && !slices.Equal(best.Counts, own) && r.startedElsewhere() {
		return f.restarting(headline, evidence)
	}
	if math.IsInf(barrier, 1) {
		return f.saying(headline, evidence, "no chain can cross the wall between the wells; remove it from the energy")
	}
	return f.heating(headline, evidence, r.Job.Beta*min(lowBarrier/barrier, 0.5))
}

func inWords(counts []int, wells spectrum.Wells) string {
	var parts []string
	for i, count := range counts {
		if count > 0 {
			parts = append(parts, fmt.Sprintf("%d near %s", count, number.Short(wells[i].Bottom, 2)))
		}
	}
	return strings.Join(parts, " and ")
}

func share(probability float64) string {
	if probability < 0.001 {
		return "under 0.1%"
	}
	return number.Percent(probability)
}

// visits is how the chains shared their eigenvalues among the wells.
type visits struct {
	counts    [][]int
	shares    []float64
	crossings int
}

func (r Result) visits(wells spectrum.Wells) (v visits) {
	for _, chain := range r.Spectra {
		last := -1
		for row := range chain.Rows() {
			counts := wells.Count(chain.Row(row))
			i := slices.IndexFunc(v.counts, func(seen []int) bool { return slices.Equal(seen, counts) })
			if i < 0 {
				i, v.counts, v.shares = len(v.counts), append(v.counts, counts), append(v.shares, 0)
			}
			v.shares[i] += 1 / float64(chain.Rows()*len(r.Spectra))
			if last >= 0 && i != last {
				v.crossings++
			}
			last = i
		}
	}
	return v
}

// misplaced returns the share of the draws that the law would put in other wells.
func (v visits) misplaced(layout spectrum.Layout) (excess float64) {
	for i, counts := range v.counts {
		excess += max(v.shares[i]-layout.Probability(counts), 0)
	}
	return excess
}

func (v visits) commonest() []int { return v.counts[slices.Index(v.shares, slices.Max(v.shares))] }

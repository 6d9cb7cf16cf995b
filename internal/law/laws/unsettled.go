package laws

import (
	"fmt"
	"math"
	"slices"

	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/walk"
)

// LowBarrier is a fall in log density that chains cross with ease.
const LowBarrier = 2.5

// CrossingBeta returns a β at which chains cross a barrier that has that height at the given one.
func CrossingBeta(beta, barrier float64) float64 { return beta * min(LowBarrier/barrier, 0.5) }

// UnsettledError says that the reference chains did not come to agree.
type UnsettledError struct {
	Evidence string
	// Split says that they keep to separate modes. Otherwise they are only slow.
	Split bool
	// Barrier is the rise of βE on the straight way between split chains.
	Barrier float64
}

func (e UnsettledError) Error() string {
	if e.Split {
		return "the law has separate modes: " + e.Evidence
	}
	return "the reference run is too slow to give a law: " + e.Evidence
}

// isSplit tells chains in separate modes from slow ones. Both have a high R-hat, but
// a slow chain also has few independent draws of its own, and a trapped one has many.
func isSplit(walkers []*walk.Walker, worst walk.Series) bool {
	mixesAlone := func(w *walk.Walker) bool {
		return slices.ContainsFunc(walk.Pool(w).All(), func(s walk.Series) bool {
			return s.Observable == worst.Observable && s.ESS >= stats.MinESS
		})
	}
	return worst.RHat > roughRHat && !slices.ContainsFunc(walkers, func(w *walk.Walker) bool { return !mixesAlone(w) })
}

// unsettled explains why the chains gave no law.
func unsettled(walkers []*walk.Walker, worst walk.Series) error {
	name := worst.Observable.Symbol()
	if !isSplit(walkers, worst) {
		return UnsettledError{Evidence: fmt.Sprintf("it has an ESS of %s in %s", number.Count(math.Max(worst.Effective(), 1)), name)}
	}
	evidence := fmt.Sprintf("reference chains that started apart disagree on %s, with R-hat %s", name, number.Fixed(worst.RHat, 2))
	job, first, barrier := walkers[0].Job, walkers[0].Chain().Factor(), 0.0
	for _, w := range walkers[1:] {
		barrier = max(barrier, descent.Barrier(job.Energy.Eval, first, w.Chain().Factor()))
	}
	return UnsettledError{evidence, true, job.Beta * barrier}
}

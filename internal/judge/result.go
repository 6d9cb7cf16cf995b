// Package judge compares a job's draws with its law, and says what to do about a difference.
package judge

import (
	"math"

	"conewalk/internal/laws"
	"conewalk/internal/stats"
	"conewalk/internal/walk"
)

// Result is a tally and its verdict. What is unknown is NaN.
type Result struct {
	walk.Tally
	Law      laws.Law
	KS, Band float64
	Verdict  Verdict
	// Reason explains the verdict, and says what to do about it.
	Reason string
}

// Measure pools the walkers of one job and judges them against the law.
func Measure(law laws.Law, walkers ...*walk.Walker) Result {
	return Against(law, walk.Pool(walkers...))
}

// Against judges a tally.
func Against(law laws.Law, t walk.Tally) Result {
	r := Result{Tally: t, Law: law, KS: math.NaN(), Band: math.NaN()}
	if law.Known() {
		r.KS = r.ECDF.KS(law.CDF)
		if r.ESS >= stats.MinESS {
			r.Band = law.Widen(r.Noise)
		}
	}
	r.Verdict, r.Reason = r.judge()
	return r
}

package laws

import (
	"fmt"
	"math"

	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/walk"
)

const (
	// LowBarrier is a fall in log density that chains cross with ease.
	LowBarrier = 2.5
	// They hardly cross a ridge of highRidge.
	highRidge = 6
)

// ApartError says that reference chains stayed on both sides of a ridge of the energy.
type ApartError struct {
	Evidence string
	// Slow says that they did mingle, though too slowly, as along a narrow, curved valley.
	Slow bool
	// Beta is one at which they would cross it.
	Beta float64
}

func (e ApartError) Error() string {
	cause := "the law has separate modes"
	if e.Slow {
		cause = "the law is too narrow and curved to cross"
	}
	return e.Evidence + ": " + cause + "; lower β to " + number.Exact(e.Beta)
}

// disagreement explains why the chains gave no law.
func disagreement(walkers []*walk.Walker, worst walk.Series) error {
	evidence := fmt.Sprintf("reference chains that started apart disagree on %s, with R-hat %s", worst.Observable.Symbol(), number.Fixed(worst.RHat, 2))
	job, first, ridge := walkers[0].Job, walkers[0].Chain().Factor(), 0.0
	for _, w := range walkers[1:] {
		ridge = max(ridge, descent.Barrier(job.Energy.Eval, first, w.Chain().Factor()))
	}
	if job.Beta*ridge > highRidge && !math.IsInf(ridge, 1) {
		return ApartError{evidence, worst.RHat < apartRHat, number.Floor(LowBarrier / ridge)}
	}
	return fmt.Errorf("%s: the law has separate modes, or does not exist; lower β", evidence)
}

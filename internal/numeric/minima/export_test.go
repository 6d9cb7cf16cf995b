package minima

import (
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
)

// GaussNewton descends from y, so that a test's reference does not stall as L-BFGS does.
func GaussNewton(eval descent.Func, a trait.Data, y *mat.Dense) {
	newFit(eval, a, y.RawMatrix().Cols, func(_, _ int) float64 { return 0 }).gaussNewton(y)
}

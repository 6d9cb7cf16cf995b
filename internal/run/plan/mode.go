package plan

import (
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
)

// ModeNear returns the mode of exp(−βE)·det(YᵀY)^power that is near a minimum, with
// orthogonal columns, and the function that it minimizes: that density's −log, over β.
func (j Job) ModeNear(m trait.Minimum, power float64, evals int) (*mat.Dense, descent.Func) {
	y, f := j.StartNear(m), withVolume(j.Energy, power/j.Beta, j.N, j.P)
	descent.Minimize(f, y, evals)
	_, _, axes := descent.Axes(y)
	y.Mul(mat.DenseCopyOf(y), axes)
	return y, f
}

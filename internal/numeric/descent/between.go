package descent

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Aligned rotates and mirrors y to lie as near r as it can: by UVᵀ, where
// YᵀR = UΣVᵀ (Schönemann, 1966). A y that is not finite stays as it is.
func Aligned(y, r *mat.Dense) *mat.Dense {
	var cross, u, v, rotation, aligned mat.Dense
	var svd mat.SVD
	cross.Mul(y.T(), r)
	if !(mat.Norm(&cross, 1) <= math.MaxFloat64) || !svd.Factorize(&cross, mat.SVDThin) {
		return y
	}
	svd.UTo(&u)
	svd.VTo(&v)
	rotation.Mul(&u, v.T())
	aligned.Mul(y, &rotation)
	return &aligned
}

// Barrier returns how far f rises above both ends on the shortest line between
// two matrices, given by their factors. The easiest way over may be lower.
func Barrier(f Func, from, to *mat.Dense) float64 {
	const points = 64
	to = Aligned(to, from)
	at, grad := mat.DenseCopyOf(from), mat.DenseCopyOf(from)
	ends, top := max(f(grad, from), f(grad, to)), math.Inf(-1)
	for k := range points + 1 {
		share := float64(k) / points
		at.Apply(func(i, j int, v float64) float64 { return v + share*(to.At(i, j)-v) }, from)
		top = max(top, f(grad, at))
	}
	return top - ends
}

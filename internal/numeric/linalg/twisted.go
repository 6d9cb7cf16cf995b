package linalg

import "math"

// findVectors stores the eigenvectors of A for the given values, which must be
// apart from all others. The matrix a is the one that reduce left.
func (t *tridiagonal) findVectors(vectors, a *Square, values []float64) {
	for j, value := range values {
		z := vectors.Row(j)
		t.twist(z, value/t.norm)
		for i := 2; i < a.P; i++ {
			u := a.Row(i)[:i]
			AddScaled(z[:i], -t.tau[i]*Dot(u, z[:i]), u)
		}
	}
	// Rounding mixes a vector with its neighbours, by the inverse of their gap.
	for j, value := range values {
		for k := j - 1; k >= 0 && values[k]-value < 1e-2*t.norm; k-- {
			z, other := vectors.Row(j), vectors.Row(k)
			AddScaled(z, -Dot(z, other), other)
		}
	}
}

// twist stores in z the unit eigenvector of a root of the tridiagonal matrix. It
// eliminates from both ends, and joins them where the vector is largest (Fernando, 1997).
func (t *tridiagonal) twist(z []float64, root float64) {
	const nudge = 0x1p-300 // keeps a pivot off zero
	n := len(z)
	d, e, up, down := t.diagonal[:n], t.side[:n], t.up[:n], t.down[:n]
	for k := range z {
		z[k] = d[k] - root
	}
	fromAbove, fromBelow := 0.0, 0.0
	for k, m := 0, n-1; m > 0; k, m = k+1, m-1 {
		up[k] = e[k] / (d[k] - root - fromAbove + nudge)
		down[m] = e[m-1] / (d[m] - root - fromBelow + nudge)
		fromAbove, fromBelow = e[k]*up[k], e[m-1]*down[m]
		z[k+1] -= fromAbove
		z[m-1] -= fromBelow
	}
	joint, least := 0, uint64(math.MaxUint64)
	for k, miss := range z {
		if size := math.Float64bits(miss) << 1; size < least {
			joint, least = k, size
		}
	}
	z[joint] = 1
	squares := 1.0
	for k, x := joint-1, 1.0; k >= 0; k-- {
		x *= -up[k]
		z[k], squares = x, squares+x*x
	}
	for k, x := joint+1, 1.0; k < n; k++ {
		x *= -down[k]
		z[k], squares = x, squares+x*x
	}
	unit := 1 / math.Sqrt(squares)
	for k := range z {
		z[k] *= unit
	}
}

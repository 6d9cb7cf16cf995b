package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"conewalk/internal/numeric/linalg"
)

func addTransposed(dst *linalg.Tall, weight float64, src *linalg.Tall) {
	to := dst.Data()
	for j := range src.P {
		for i, v := range src.Col(j) {
			to[i*dst.N+j] += weight * v
		}
	}
}

func (g *graph) transpose(a *node) *node {
	switch {
	case a.name == "transpose":
		return a.a
	case a.entries() == 1:
		return a
	}
	return g.node(operation{"transpose", a.cols, a.rows, a, nil}, 0, func(t *tape, out, a, _ *buffer) {
		t.do(func() { addTransposed(out.value, 1, a.value) })
		t.pull(a, func() { addTransposed(a.adjoint, 1, out.adjoint) })
	})
}

// diagonal turns a square matrix into the column of its diagonal, and a column into a diagonal matrix.
func (g *graph) diagonal(a *node) *node {
	n := a.rows
	cols, inGap, outGap := 1, n+1, 1
	if a.cols == 1 {
		cols, inGap, outGap = n, 1, n+1
	}
	strided := func(x []float64, gap int) blas64.Vector { return blas64.Vector{N: n, Inc: gap, Data: x} }
	return g.node(operation{"diagonal", n, cols, a, nil}, 0, func(t *tape, out, a, _ *buffer) {
		t.do(func() { blas64.Axpy(1, strided(a.x, inGap), strided(out.x, outGap)) })
		t.pull(a, func() { blas64.Axpy(1, strided(out.dx, outGap), strided(a.dx, inGap)) })
	})
}

// product is the matrix product. It reads a transposed left operand in place.
func (g *graph) product(a, b *node) *node {
	multiplications := a.entries() * float64(b.cols)
	if a.name == "transpose" {
		return g.node(operation{"aᵀ·b", a.rows, b.cols, a.a, b}, multiplications, func(t *tape, out, a, b *buffer) {
			t.do(func() { linalg.Inner(out.value, a.value, b.value) })
			t.pull(a, func() { linalg.AddMulTransposed(a.adjoint, b.value, out.adjoint) })
			t.pull(b, func() { linalg.AddMul(b.adjoint, a.value, out.adjoint) })
		})
	}
	return g.node(operation{"a·b", a.rows, b.cols, a, b}, multiplications, func(t *tape, out, a, b *buffer) {
		t.do(func() { linalg.Mul(out.value, a.value, b.value) })
		t.pull(a, func() { linalg.AddMulTransposed(a.adjoint, out.adjoint, b.value) })
		if b.dx != nil {
			slope := linalg.NewTall(b.value.N, b.value.P)
			t.pull(b, func() {
				linalg.Inner(slope, a.value, out.adjoint)
				linalg.AddScaled(b.dx, 1, slope.Data())
			})
		}
	})
}

// quadraticForm is tr(ZᵀCZ) for a constant C. It takes one product, where the rule for any product takes two.
func (g *graph) quadraticForm(c, z *node) *node {
	op := operation{"quadratic form", 1, 1, g.add(c, 1, g.transpose(c)), z}
	return g.node(op, c.entries()*float64(z.cols)/2, func(t *tape, out, symmetric, z *buffer) {
		slope := linalg.NewTall(z.value.N, z.value.P)
		t.do(func() {
			linalg.Mul(slope, symmetric.value, z.value)
			out.x[0] = linalg.Dot(slope.Data(), z.x) / 2
		})
		t.pull(z, addProducts(z.dx, slope.Data(), out.dx))
	})
}

// inverse also finds the log determinant. That of a symmetric matrix is
// undefined unless it is positive definite, even if the determinant is positive.
func (g *graph) inverse(a *node) *node {
	n := a.rows
	return g.node(operation{"inverse", n, n, a, nil}, 2*a.entries()*float64(n), func(t *tape, out, a, _ *buffer) {
		swaps, work, half := make([]int, n), make([]float64, n), linalg.NewTall(n, n)
		t.do(func() {
			copy(out.x, a.x)
			if !isSymmetric(a.x, n) {
				out.logDet = invert(out.x, swaps, work)
			} else if out.logDet = invertDefinite(out.x, n); math.IsNaN(out.logDet) {
				copy(out.x, a.x)
				invert(out.x, swaps, work)
			}
		})
		t.pull(a, func() { // −A⁻ᵀ·adjoint·A⁻ᵀ
			if slices.ContainsFunc(out.dx, func(d float64) bool { return d != 0 }) { // else only logdet uses it
				linalg.Inner(half, out.value, out.adjoint)
				floats.Scale(-1, half.Data())
				linalg.AddMulTransposed(a.adjoint, half, out.value)
			}
		})
	})
}

func (g *graph) logDet(a *node) *node {
	return g.node(operation{"logdet", 1, 1, a, g.inverse(a)}, 0, func(t *tape, out, a, inverse *buffer) {
		t.do(func() { out.x[0] = inverse.logDet })
		t.pull(a, func() { addTransposed(a.adjoint, out.dx[0], inverse.value) })
	})
}

func isSymmetric(a []float64, n int) bool {
	const rounding = 1e-7 // enough for a product with the inverse of an ill-conditioned matrix
	for i := range n {
		for j := range i {
			if math.Abs(a[i*n+j]-a[j*n+i]) > rounding*(math.Abs(a[i*n+j])+math.Abs(a[i*n+i])+math.Abs(a[j*n+j])) {
				return false
			}
		}
	}
	return true
}

// invertDefinite is Gauss-Jordan elimination in place. It returns the log determinant,
// or NaN if a is not positive definite. It is our own because the Woodbury
// identity calls it on p×p matrices, where a call of LAPACK costs more than the arithmetic.
func invertDefinite(a []float64, n int) (logDet float64) {
	product := 1.0 // of the pivots that are not yet in logDet
	for k := range n {
		column := a[k*n:][:n]
		pivot := column[k]
		if !(pivot > 0) {
			return math.NaN()
		}
		if column[k], product = 1, product*pivot; product < 1e-100 || product > 1e100 {
			product, logDet = 1, logDet+math.Log(product)
		}
		floats.Scale(1/pivot, column)
		for j := range n {
			if other := a[j*n:][:n]; j != k {
				factor := other[k]
				other[k] = 0
				linalg.AddScaled(other, -factor, column)
			}
		}
	}
	return logDet + math.Log(product)
}

// invert serves any matrix. It returns the log determinant, or NaN if that is not positive.
func invert(a []float64, swaps []int, work []float64) (logDet float64) {
	n, sign := len(swaps), 1.0
	m := blas64.General{Rows: n, Cols: n, Stride: n, Data: a}
	if slices.ContainsFunc(a, notFinite) || !lapack64.Getrf(m, swaps) {
		floats.Scale(math.NaN(), a)
		return math.NaN()
	}
	for k, other := range swaps {
		if logDet += math.Log(math.Abs(a[k*n+k])); a[k*n+k] < 0 != (other != k) {
			sign = -sign
		}
	}
	lapack64.Getri(m, swaps, work, n)
	return logDet + math.Log(sign)
}

func (g *graph) eigenvalues(symmetric *node) *node {
	const perEntry = 100 // multiplications, as measured at small ranks, where it matters
	p := symmetric.rows
	return g.node(operation{"eigenvalues", p, 1, symmetric, nil}, perEntry*symmetric.entries(), func(t *tape, out, a, _ *buffer) {
		square, solver := linalg.NewSquare(p), linalg.NewEigen(p)
		t.do(func() {
			for j := range p {
				copy(square.Row(j), a.value.Col(j))
			}
			if !solver.Solve(square) {
				solver.Values[0] = math.NaN()
			}
			copy(out.x, solver.Values)
		})
		t.pull(a, func() { // V·diag(adjoint)·Vᵀ
			for k, weight := range out.dx {
				vector := solver.Vectors.Row(k)
				for j, v := range vector {
					linalg.AddScaled(a.adjoint.Col(j), weight*v, vector)
				}
			}
		})
	})
}

package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"conewalk/internal/numeric/linalg"
)

// buffer holds a node's value x and its adjoint dx, the derivative of the energy
// with respect to it. A constant has no adjoint. Both are stored by columns.
type buffer struct {
	x, dx          []float64
	value, adjoint *linalg.Tall
	logDet         float64 // of the matrix whose inverse this is
}

func newBuffer(n *node, x, dx []float64) *buffer {
	b := &buffer{x: x, dx: dx, value: linalg.View(n.rows, n.cols, x)}
	if dx != nil {
		b.adjoint = linalg.View(n.rows, n.cols, dx)
	}
	return b
}

// kernel records the steps of an operation on its buffers. These start as zeros,
// and each step adds to them.
type kernel func(t *tape, out, a, b *buffer)

// tape holds the steps of an evaluation. The backward ones run in reverse order.
type tape struct{ forward, backward []func() }

func (t *tape) do(step func()) { t.forward = append(t.forward, step) }

// pull records a step that adds to the adjoint of an operand, if it has one.
func (t *tape) pull(operand *buffer, step func()) {
	if operand.dx != nil {
		t.backward = append(t.backward, step)
	}
}

func (t *tape) runForward() {
	for _, step := range t.forward {
		step()
	}
}

// addProducts returns the step dst[i] += x[i]·y[i], in which the shorter slices
// repeat. A short x or y is thus broadcast, and a short dst gets sums.
func addProducts(dst, x, y []float64) func() {
	if len(x) < len(y) {
		x, y = y, x
	}
	switch {
	case len(x) == 1 && len(dst) == 1:
		to, a, b := &dst[0], &x[0], &y[0]
		return func() { *to += *a * *b }
	case len(x) == 1:
		return func() {
			product := x[0] * y[0]
			for i := range dst {
				dst[i] += product
			}
		}
	case len(y) == 1 && len(dst) == 1:
		return func() { dst[0] += y[0] * floats.Sum(x) }
	case len(y) == 1:
		return func() { linalg.AddScaled(dst, y[0], x) }
	case len(dst) == 1:
		return func() { dst[0] += linalg.Dot(x, y) }
	}
	length := min(len(dst), len(y))
	return func() {
		for at := 0; at < len(x); at += length {
			to, by := dst[min(at, len(dst)-length):][:length], y[min(at, len(y)-length):][:length]
			for i, v := range x[at:][:length] {
				to[i] += v * by[i]
			}
		}
	}
}

func productsKernel(t *tape, out, a, b *buffer) {
	t.do(addProducts(out.x, a.x, b.x))
	if a == b { // one pass over a serves both operands
		twice := linalg.Floats(len(out.x))
		t.pull(a, addProducts(a.dx, twice, a.x))
		t.pull(a, func() {
			for i, d := range out.dx {
				twice[i] = 2 * d
			}
		})
		return
	}
	t.pull(a, addProducts(a.dx, out.dx, b.x))
	t.pull(b, addProducts(b.dx, out.dx, a.x))
}

func addKernel(sign float64) kernel {
	one, weight := []float64{1}, []float64{sign}
	return func(t *tape, out, a, b *buffer) {
		if x, y, sum := a.x, b.x, out.x; len(x) == len(y) {
			t.do(func() {
				for i, v := range x {
					sum[i] = v + sign*y[i]
				}
			})
		} else {
			t.do(addProducts(sum, x, one))
			t.do(addProducts(sum, y, weight))
		}
		t.pull(a, addProducts(a.dx, out.dx, one))
		t.pull(b, addProducts(b.dx, out.dx, weight))
	}
}

func applyKernel(f dual) kernel {
	return func(t *tape, out, a, _ *buffer) {
		slopes := linalg.Floats(len(a.x))
		t.do(func() {
			for i, x := range a.x {
				value, slope := f(x)
				out.x[i], slopes[i] = value, finiteSlope(slope)
			}
		})
		t.pull(a, addProducts(a.dx, out.dx, slopes))
	}
}

func pairKernel(f pairFunction) kernel {
	return func(t *tape, out, a, b *buffer) {
		inA, inB := linalg.Floats(len(out.x)), linalg.Floats(len(out.x))
		t.do(func() {
			for i := range out.x {
				value, du, dv := f(a.x[min(i, len(a.x)-1)], b.x[min(i, len(b.x)-1)])
				out.x[i], inA[i], inB[i] = value, finiteSlope(du), finiteSlope(dv)
			}
		})
		t.pull(a, addProducts(a.dx, out.dx, inA))
		t.pull(b, addProducts(b.dx, out.dx, inB))
	}
}

func addTransposed(dst *linalg.Tall, weight float64, src *linalg.Tall) {
	to := dst.Data()
	for j := range src.P {
		for i, v := range src.Col(j) {
			to[i*dst.N+j] += weight * v
		}
	}
}

func transposeKernel(t *tape, out, a, _ *buffer) {
	t.do(func() { addTransposed(out.value, 1, a.value) })
	t.pull(a, func() { addTransposed(a.adjoint, 1, out.adjoint) })
}

// stridedKernel copies count entries, with the given gaps in the result and in the operand.
func stridedKernel(count, outGap, inGap int) kernel {
	add := func(dst []float64, dstGap int, src []float64, srcGap int) {
		for i := range count {
			dst[i*dstGap] += src[i*srcGap]
		}
	}
	return func(t *tape, out, a, _ *buffer) {
		t.do(func() { add(out.x, outGap, a.x, inGap) })
		t.pull(a, func() { add(a.dx, inGap, out.dx, outGap) })
	}
}

// pullInner records the step that adds xᵀy to an operand's adjoint.
func (t *tape) pullInner(operand *buffer, x, y *linalg.Tall) {
	if operand.dx != nil {
		product := linalg.NewTall(x.P, y.P)
		t.pull(operand, func() {
			linalg.Inner(product, x, y)
			linalg.AddScaled(operand.dx, 1, product.Data())
		})
	}
}

func productKernel(t *tape, out, a, b *buffer) {
	t.do(func() { linalg.Mul(out.value, a.value, b.value) })
	t.pull(a, func() { linalg.AddMulTransposed(a.adjoint, out.adjoint, b.value) })
	t.pullInner(b, a.value, out.adjoint)
}

func outerKernel(t *tape, out, a, b *buffer) {
	t.do(func() { linalg.AddMulTransposed(out.value, a.value, b.value) })
	t.pull(a, func() { linalg.AddMul(a.adjoint, out.adjoint, b.value) })
	t.pullInner(b, out.adjoint, a.value)
}

func innerKernel(t *tape, out, a, b *buffer) {
	t.do(func() { linalg.Inner(out.value, a.value, b.value) })
	t.pull(a, func() { linalg.AddMulTransposed(a.adjoint, b.value, out.adjoint) })
	t.pull(b, func() { linalg.AddMul(b.adjoint, a.value, out.adjoint) })
}

// quadraticKernel is given C + Cᵀ.
func quadraticKernel(t *tape, out, symmetric, z *buffer) {
	slope := linalg.NewTall(z.value.N, z.value.P)
	t.do(func() {
		linalg.Mul(slope, symmetric.value, z.value)
		out.x[0] = linalg.Dot(slope.Data(), z.x) / 2
	})
	t.pull(z, addProducts(z.dx, slope.Data(), out.dx))
}

// inverseKernel also finds the log determinant. That of a symmetric matrix is
// undefined unless it is positive definite, even if the determinant is positive.
func inverseKernel(t *tape, out, a, _ *buffer) {
	n := a.value.N
	swaps, work, half := make([]int, n), make([]float64, n), linalg.NewTall(n, n)
	t.do(func() {
		symmetric := isSymmetric(a.x, n)
		if copy(out.x, a.x); symmetric {
			if out.logDet = invertDefinite(out.x, n); !math.IsNaN(out.logDet) {
				return
			}
			copy(out.x, a.x)
		}
		if logDet := invert(out.x, swaps, work); !symmetric {
			out.logDet = logDet
		}
	})
	t.pull(a, func() { // −A⁻ᵀ·adjoint·A⁻ᵀ
		if slices.ContainsFunc(out.dx, func(d float64) bool { return d != 0 }) { // else only logdet uses it
			linalg.Inner(half, out.value, out.adjoint)
			floats.Scale(-1, half.Data())
			linalg.AddMulTransposed(a.adjoint, half, out.value)
		}
	})
}

func logDetKernel(t *tape, out, a, inverse *buffer) {
	t.do(func() { out.x[0] = inverse.logDet })
	t.pull(a, func() { addTransposed(a.adjoint, out.dx[0], inverse.value) })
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

func eigenKernel(t *tape, out, a, _ *buffer) {
	p := a.value.N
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
}

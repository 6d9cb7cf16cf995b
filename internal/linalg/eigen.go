package linalg

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

const (
	// maxJacobi is about the order past which LAPACK is faster (BenchmarkEigen).
	maxJacobi = 7
	maxSweeps = 40
	epsilon   = 0x1p-53
)

// Eigen decomposes symmetric matrices of one order.
type Eigen struct {
	Values  []float64 // descending
	Vectors *Square   // row i belongs to Values[i]
	a       *Square
	work    []float64
}

// NewEigen returns a solver for matrices of the given order.
func NewEigen(order int) *Eigen {
	return &Eigen{
		Values:  Floats(order),
		Vectors: NewSquare(order),
		a:       NewSquare(order),
		work:    Floats(34 * order),
	}
}

// Solve decomposes a, and reports whether it could: a must be finite.
func (e *Eigen) Solve(a *Square) bool {
	if !(a.SumSquares() <= math.MaxFloat64) {
		return false
	}
	copy(e.a.data, a.data)
	solve := e.jacobi
	if a.P > maxJacobi {
		solve = e.lapack
	}
	ok := solve()
	e.sort()
	return ok
}

func (e *Eigen) lapack() bool {
	a := e.a
	ok := gonum.Implementation{}.Dsyev(lapack.EVCompute, blas.Upper, a.P, a.data, a.stride, e.Values, e.work, len(e.work))
	for i := range a.P {
		for j := range a.P {
			e.Vectors.Set(a.P-1-j, i, a.At(i, j))
		}
	}
	for i, j := 0, a.P-1; i < j; i, j = i+1, j-1 {
		e.Values[i], e.Values[j] = e.Values[j], e.Values[i]
	}
	return ok
}

// jacobi runs cyclic sweeps, of which a nearly diagonal matrix needs about three.
func (e *Eigen) jacobi() bool {
	a := e.a
	e.Vectors.Zero()
	for i := range a.P {
		e.Vectors.Set(i, i, 1)
	}
	for range maxSweeps {
		rotated := false
		for gap := 1; gap < a.P; gap++ {
			for i := 0; i+gap < a.P; i++ {
				rotated = e.rotate(i, i+gap) || rotated
			}
		}
		if !rotated {
			for i := range a.P {
				e.Values[i] = a.At(i, i)
			}
			return true
		}
	}
	return false
}

// rotate zeroes entry (i, j), unless it is already negligible.
func (e *Eigen) rotate(i, j int) bool {
	a := e.a
	ri, rj := a.Row(i), a.Row(j)
	ii, jj, off := ri[i], rj[j], ri[j]
	if off*off <= epsilon*epsilon*math.Abs(ii*jj) {
		return false
	}
	half := (jj - ii) / 2
	var t, c float64
	if math.Abs(off) < 1e-8*math.Abs(half) { // the angle's square is below rounding
		t, c = off/(2*half), 1
	} else {
		t = off / (half + math.Copysign(math.Sqrt(half*half+off*off), half))
		c = 1 / math.Sqrt(1+t*t)
	}
	s := t * c
	vi, vj := e.Vectors.Row(i), e.Vectors.Row(j)
	rj, vi, vj = rj[:len(ri)], vi[:len(ri)], vj[:len(ri)]
	for k, x := range ri {
		y := rj[k]
		x, y = c*x-s*y, s*x+c*y
		ri[k], rj[k] = x, y
		vi[k], vj[k] = c*vi[k]-s*vj[k], s*vi[k]+c*vj[k]
	}
	ri[i], rj[j], ri[j], rj[i] = ii-t*off, jj+t*off, 0, 0
	for k := range ri {
		a.data[k*a.stride+i], a.data[k*a.stride+j] = ri[k], rj[k]
	}
	return true
}

// sort is an insertion sort, because the values come nearly in order.
func (e *Eigen) sort() {
	for i := 1; i < len(e.Values); i++ {
		for j := i; j > 0 && e.Values[j] > e.Values[j-1]; j-- {
			e.Values[j], e.Values[j-1] = e.Values[j-1], e.Values[j]
			above, below := e.Vectors.Row(j-1), e.Vectors.Row(j)
			for k := range above {
				above[k], below[k] = below[k], above[k]
			}
		}
	}
}

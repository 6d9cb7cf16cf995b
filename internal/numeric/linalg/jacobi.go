package linalg

import "math"

const (
	maxSweeps = 40
	epsilon   = 0x1p-53
)

// jacobi finds all eigenvectors by cyclic sweeps, and leaves the eigenvalues in
// e.roots. It is slow, but ties and scales far apart cost it no accuracy.
func (e *Eigen) jacobi() bool {
	a := e.a
	e.Vectors.Zero()
	for i := range a.P {
		e.Vectors.Set(i, i, 1)
		for j, v := range e.given.Row(i)[:i+1] {
			a.SetSym(i, j, v)
		}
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
				e.roots[i] = a.At(i, i)
			}
			e.sortPairs()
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

// sortPairs is an insertion sort, because the values come nearly in order.
func (e *Eigen) sortPairs() {
	for i := 1; i < len(e.roots); i++ {
		for j := i; j > 0 && e.roots[j] > e.roots[j-1]; j-- {
			e.roots[j], e.roots[j-1] = e.roots[j-1], e.roots[j]
			above, below := e.Vectors.Row(j-1), e.Vectors.Row(j)
			for k := range above {
				above[k], below[k] = below[k], above[k]
			}
		}
	}
}

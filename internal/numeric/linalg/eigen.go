package linalg

import "math"

// The fast route is accurate relative to the norm of the matrix. It hands over to
// Jacobi's method when an eigenvalue, or for vectors a gap, is under this share of it.
const leastShare = 1e-6

// Eigen finds the largest eigenpairs of symmetric matrices of one order. The
// values come first and alone, so they are the same with vectors or without.
type Eigen struct {
	_       Fence
	Values  []float64 // descending
	Vectors *Square   // row i belongs to Values[i]

	given *Square
	a     *Square   // a copy of it to work on
	roots []float64 // all the eigenvalues
	route route
	tridiagonal
	_ Fence
}

// route is the way in which the eigenvalues were found.
type route int

const (
	byFormula route = iota
	byReduction
	byJacobi
)

// NewEigen returns a solver for all eigenpairs of matrices of the given order.
func NewEigen(order int) *Eigen { return NewTopEigen(order, order) }

// NewTopEigen returns a solver for the count largest eigenpairs.
func NewTopEigen(order, count int) *Eigen {
	return &Eigen{
		Values: Floats(count), Vectors: NewSquare(order),
		a: NewSquare(order), roots: Floats(order), tridiagonal: newTridiagonal(order),
	}
}

// Solve finds the values and vectors of a, of which it reads the lower triangle,
// and reports whether it could: a must be finite.
func (e *Eigen) Solve(a *Square) bool { return e.FindValues(a) && e.FindVectors() }

// FindValues is the first half of [Eigen.Solve].
func (e *Eigen) FindValues(a *Square) bool {
	e.given, e.route = a, byFormula
	if a.P == len(e.Values) && closedRoots(e.Values, a) {
		return true
	}
	e.route = byReduction
	if !e.reduce(e.a, a) {
		return false
	}
	ok := e.findRoots(e.roots)
	for i := range e.Values {
		e.Values[i] = e.roots[i]
		ok = ok && math.Abs(e.roots[i]) >= leastShare*e.norm
	}
	if !ok {
		e.route, ok = byJacobi, e.jacobi()
		copy(e.Values, e.roots)
	}
	return ok
}

// FindVectors is the second half. The matrix must not have changed since the first.
func (e *Eigen) FindVectors() bool {
	switch e.route {
	case byFormula:
		closedVectors(e.Vectors, e.given, e.Values)
		return true
	case byJacobi:
		return true
	}
	for i := 1; i < min(len(e.Values)+1, len(e.roots)); i++ {
		if e.roots[i-1]-e.roots[i] < leastShare*e.norm {
			return e.jacobi()
		}
	}
	e.findVectors(e.Vectors, e.a, e.Values)
	return true
}

package matfile

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// symmetryTolerance forgives rounding down to single precision.
const symmetryTolerance = 1e-6

type matrix struct {
	*mat.SymDense
	notes []string
}

// shapeError says that a table is not square.
type shapeError struct{ rows, cols int }

func (e shapeError) Error() string {
	shape := fmt.Sprintf("the table is %d×%d, which is not square", e.rows, e.cols)
	if e.rows > e.cols {
		return shape + "; it looks like data rather than a covariance: save cov(data) instead"
	}
	return shape + ": keep only the matrix and its labels, or if it is data save its covariance"
}

// assemble turns rows, in which NaN is a missing value, into a symmetric matrix.
func assemble(rows [][]float64) (matrix, error) {
	n, width, leftAligned := len(rows), 0, true
	for i, row := range rows {
		width, leftAligned = max(width, len(row)), leftAligned && len(row) == n-i
	}
	switch {
	case n == 0:
		return matrix{}, errNoNumbers
	case n > MaxOrder || width > MaxOrder:
		return matrix{}, errTooWide
	case width != n:
		return matrix{}, misshapen(rows, width)
	}
	at := func(i, j int) float64 {
		if leftAligned { // an upper triangle whose rows start at the diagonal
			j -= i
		}
		if j < 0 || j >= len(rows[i]) {
			return math.NaN()
		}
		return rows[i][j]
	}
	transposed := func(i, j int) float64 { return at(j, i) }
	lowerOnly, upperOnly := upperIs(n, at, math.IsNaN), upperIs(n, transposed, math.IsNaN)
	given := func(i, j int) bool { return i == j || i > j && (lowerOnly || !upperOnly) || i < j && !lowerOnly }
	for i := range n {
		for j := range n {
			if v := at(i, j); given(i, j) && (math.IsNaN(v) || math.IsInf(v, 0)) {
				return matrix{}, fmt.Errorf("the value in row %d, column %d is missing or not finite: fill it in", i+1, j+1)
			}
		}
	}
	m, err := symmetrize(n, func(i, j int) float64 {
		if given(i, j) {
			return at(i, j)
		}
		return at(j, i)
	})
	if isZero := func(x float64) bool { return x == 0 }; err != nil && (upperIs(n, at, isZero) || upperIs(n, transposed, isZero)) {
		err = fmt.Errorf("%w. One triangle is all zeros, as in a Cholesky factor: if it is half a matrix, leave those cells empty", err)
	}
	return m, err
}

// misshapen names the one row that is too long, or else the shape.
func misshapen(rows [][]float64, width int) error {
	long := func(row []float64) bool { return len(row) > len(rows) }
	if i := slices.IndexFunc(rows, long); len(rows) > 2 && i >= 0 && !slices.ContainsFunc(rows[i+1:], long) && len(rows[(i+1)%len(rows)]) == len(rows) {
		return fmt.Errorf("row %d has %d values, but there are %d rows: remove the extra ones", i+1, width, len(rows))
	}
	return shapeError{len(rows), width}
}

func upperIs(n int, at func(i, j int) float64, is func(float64) bool) bool {
	for i := range n {
		for j := i + 1; j < n; j++ {
			if !is(at(i, j)) {
				return false
			}
		}
	}
	return true
}

// symmetrize averages a matrix with its transpose, if they differ only by rounding.
func symmetrize(n int, at func(i, j int) float64) (matrix, error) {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			upper, lower := at(i, j), at(j, i)
			if upper != lower {
				scale := max(math.Abs(upper), math.Sqrt(math.Abs(at(i, i)))*math.Sqrt(math.Abs(at(j, j))))
				if math.Abs(upper-lower) > symmetryTolerance*scale {
					return matrix{}, fmt.Errorf("the matrix is not symmetric: entry (%d,%d) is %s but (%[2]d,%[1]d) is %[4]s; correct one, or save (A+Aᵀ)/2",
						i+1, j+1, spelled(upper), spelled(lower))
				}
			}
			a.SetSym(i, j, upper+(lower-upper)/2)
		}
	}
	return matrix{SymDense: a}, nil
}

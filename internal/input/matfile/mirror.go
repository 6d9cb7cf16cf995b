package matfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// symmetryTolerance forgives rounding down to single precision.
const symmetryTolerance = 1e-6

// reconcile returns the entry that two mirrored cells stand for, if they differ only by rounding.
func (t *table) reconcile(i, j int) (float64, bool) {
	x, y := t.at(i, j), t.at(j, i)
	size := math.Abs(x)
	if diagonal := math.Sqrt(math.Abs(t.at(i, i))) * math.Sqrt(math.Abs(t.at(j, j))); diagonal > size {
		size = diagonal
	}
	if math.Abs(x-y) <= max(symmetryTolerance, t.epsilon)*size {
		return x + (y-x)/2, true
	}
	fine, coarse := t.cell(i, j), t.cell(j, i)
	if fine.unit() > coarse.unit() {
		fine, coarse, x = coarse, fine, y
	}
	// One digit is no evidence of rounding, unless the other cell needed an exponent.
	rounded := fine.unit() < coarse.unit() && (significantDigits(coarse.text) > 1 || fine.hasExponent()) &&
		math.Abs(t.at(i, j)-t.at(j, i)) <= 0.5001*coarse.unit()
	if !rounded || !t.roundedByColumn && !t.hasEvenColumns() {
		return 0, false
	}
	t.roundedByColumn = true
	return x, true
}

// hasEvenColumns reports whether each column is printed to a number of decimals of its own, as R and pandas do.
func (t *table) hasEvenColumns() bool {
	return t.delimiter == aligned && t.every(func(i, j int) bool {
		return !t.has(i, j) || !t.has(j, j) || t.cell(i, j).decimals() == t.cell(j, j).decimals()
	})
}

func (c cell) hasExponent() bool { return strings.ContainsAny(c.text, "eE") }

func (c cell) decimals() int {
	mark := strings.LastIndexAny(c.text, ".,")
	if mark < 0 {
		return 0
	}
	return digitRun(c.text[mark+1:])
}

// unit returns the value of the last place that a plain number shows.
func (c cell) unit() float64 {
	_, exponent, _ := strings.Cut(strings.ToLower(c.text), "e")
	power, _ := strconv.Atoi(exponent)
	return math.Pow10(power - c.decimals())
}

func (t *table) asymmetry(i, j int) error {
	err := faultAt(t.line(i, j), "the matrix is not symmetric: entry (%d,%d) is %s but (%[2]d,%[1]d) is %[4]s; correct one, keep one triangle, or save (A+Aᵀ)/2",
		i+1, j+1, spelled(t.at(i, j)), spelled(t.at(j, i)))
	if t.every(func(i, j int) bool { return j <= i || t.at(i, j) == 0 }) || t.every(func(i, j int) bool { return j >= i || t.at(i, j) == 0 }) {
		return fmt.Errorf("%w. One triangle is all zeros, as in a Cholesky factor: if it is half a matrix, leave those cells empty", err)
	}
	return err
}

package matfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// symmetryTolerance forgives arithmetic in single precision that was printed to six digits.
const symmetryTolerance = 2e-5

// joinTriangles makes one value of each two mirrored cells, which may differ only by rounding.
func (t *table) joinTriangles() error {
	n, lower, upper, largest := len(t.rows), t.isLower(), t.isUpper(), t.largest()
	t.values = make([]float64, n*n)
	unknown, oneSided := 0, 0
	for i := range n {
		for j := i; j < n; j++ {
			r, c := i, j // the cell that holds the value, or should
			if lower || !upper && t.has(i, j) == (t.Kind == Complete) && t.has(i, j) != t.has(j, i) {
				r, c = j, i
			}
			x := t.at(r, c)
			switch {
			case i == j && t.Kind == Distances:
				x = 0
			case math.IsNaN(x) && t.Kind == Complete:
				return faultAt(t.line(r, c), "the value in row %d, column %d is missing: fill it in, or use --complete to treat it as unknown", r+1, c+1)
			case math.IsNaN(x):
				unknown++
			case lower || upper:
			case !t.has(c, r):
				oneSided++
			case x != t.at(c, r):
				if x = t.reconcile(i, j, largest); math.IsNaN(x) {
					return t.asymmetry(i, j)
				}
			}
			if t.Kind == Distances && x < -symmetryTolerance*largest {
				return faultAt(t.line(r, c), "the distance in row %d, column %d is negative (%s): correct it, add --missing %[3]s if it stands for an unknown pair, or for covariances use --target", r+1, c+1, spelled(x))
			} else if t.Kind == Distances && x <= 0 {
				x = 0
			}
			t.values[i*n+j], t.values[j*n+i] = x, x
		}
	}
	t.describe(lower && !upper, "lower triangle")
	t.describe(upper && !lower, "upper triangle")
	t.describe(t.everyDiagonal(math.IsNaN), "no diagonal")
	t.describe(unknown > 0, counted(unknown, "unknown pair"))
	t.describe(t.roundedByColumn, "columns rounded differently")
	if oneSided > 0 {
		t.note("the value on one side of the diagonal was used for %s whose other cell is empty: to make a pair unknown, leave both of its cells empty", counted(oneSided, "pair"))
	}
	return nil
}

// isRounding reports whether arithmetic explains the difference of two values, among
// entries of the given size. Programs compute distances through their squares, which
// leaves small ones with larger errors, and print more digits than anyone would type.
func (t *table) isRounding(x, y, size float64) bool {
	const typedDigits = 5
	allowed := max(symmetryTolerance, t.epsilon) * size
	fromSquares := t.Kind == Distances && (t.digits == 0 || t.digits > typedDigits)
	return math.Abs(x-y) <= allowed || fromSquares && math.Abs(x-y)/size*(math.Abs(x)+math.Abs(y)) <= allowed
}

// reconcile returns the entry that two mirrored cells stand for, or NaN if they differ by more than rounding.
func (t *table) reconcile(i, j int, largest float64) float64 {
	fine, coarse := t.cell(i, j), t.cell(j, i)
	if fine.unit() > coarse.unit() {
		fine, coarse = coarse, fine
	}
	x, y, size := t.value(fine), t.value(coarse), largest
	if t.Kind != Distances {
		size = max(math.Abs(x), math.Sqrt(math.Abs(t.at(i, i)))*math.Sqrt(math.Abs(t.at(j, j))))
	}
	// One digit is no evidence of rounding, unless the other cell needed an exponent.
	rounded := fine.unit() < coarse.unit() && (significantDigits(coarse.text) > 1 || strings.ContainsAny(fine.text, "eE")) && math.Abs(x-y) <= 0.5001*coarse.unit()
	if t.isRounding(x, y, size) {
		return x + (y-x)/2
	} else if t.roundedByColumn = rounded && (t.roundedByColumn || t.hasEvenColumns()); t.roundedByColumn {
		return x
	}
	return math.NaN()
}

// hasEvenColumns reports whether each column is printed to a number of decimals of its own, as R and pandas do.
func (t *table) hasEvenColumns() bool {
	return t.delimiter == aligned && t.every(func(i, j int) bool {
		return !t.has(i, j) || !t.has(j, j) || t.cell(i, j).decimals() == t.cell(j, j).decimals()
	})
}

func (t *table) asymmetry(i, j int) error {
	err := faultAt(t.line(i, j), "the matrix is not symmetric: entry (%d,%d) is %s but (%[2]d,%[1]d) is %[4]s; correct one, keep one triangle, or save (A+Aᵀ)/2",
		i+1, j+1, spelled(t.at(i, j)), spelled(t.at(j, i)))
	if t.every(func(i, j int) bool { return j <= i || t.at(i, j) == 0 }) || t.every(func(i, j int) bool { return j >= i || t.at(i, j) == 0 }) {
		return fmt.Errorf("%w. One triangle is all zeros, as in a Cholesky factor: if the zeros only pad one half of a symmetric matrix, leave those cells empty, or %s", err, strings.Replace(remedies[t.Kind].code, "CODE", "0", 1))
	}
	return err
}

const doubleEpsilon = 0x1p-52

// rounding bounds the spectral norm of the error in the values, which by Weyl's inequality
// bounds the shift of any eigenvalue. Programs drop trailing zeros, so an entry
// is credited with the most decimals or digits that any entry shows. A table of
// whole numbers is exact, and so is a 1 on the diagonal.
func (t *table) rounding() float64 {
	n, scale := len(t.rows), math.Abs(cmp.Or(t.scale, 1))
	rowSums, frobenius := make([]float64, n), 0.0
	for i := range n {
		for j := range n {
			x := math.Abs(t.values[i*n+j]) / scale
			if math.IsNaN(x) {
				continue
			}
			unit := x * max(t.epsilon, doubleEpsilon)
			if t.digits > 0 && t.finest < 1 && (i != j || x != 1) {
				unit = max(unit, t.finest)
				if t.digits >= 3 && x > 0 {
					unit = max(unit, lastPlace(x, t.digits))
				}
			}
			if t.roundedByColumn {
				unit = max(unit, min(t.cell(i, j).unit(), t.cell(j, i).unit()))
			}
			rowSums[i], frobenius = rowSums[i]+unit/2, frobenius+unit*unit/4
		}
	}
	return scale * min(slices.Max(rowSums), cmp.Or(math.Sqrt(frobenius), math.Inf(1))) // the squares may underflow
}

// precision returns the most digits that an entry shows, and the unit of the finest
// place, which is at most 1. Both are 0 for a binary file.
func (t *table) precision() (digits int, finest float64) {
	for c, x := range t.entries {
		if shown := significantDigits(c.text); shown > 0 && x != 0 {
			digits, finest = max(digits, shown), min(cmp.Or(finest, 1), lastPlace(x, shown))
		}
	}
	return digits, finest
}

// lastPlace returns the unit of the last of so many digits of x.
func lastPlace(x float64, digits int) float64 {
	return math.Pow10(int(math.Floor(math.Log10(math.Abs(x))+1e-12)) - digits + 1)
}

func significantDigits(text string) (count int) {
	for i := 0; i < len(text) && !strings.ContainsRune("eEdD", rune(text[i])); i++ {
		if c := text[i]; c > '0' && c <= '9' || c == '0' && count > 0 {
			count++
		}
	}
	return count
}

func (c cell) decimals() int {
	if mark := strings.LastIndexAny(c.text, ".,"); mark >= 0 {
		return digitRun(c.text[mark+1:])
	}
	return 0
}

// unit returns the value of the last place that a plain number shows.
func (c cell) unit() float64 {
	_, exponent, _ := strings.Cut(strings.ToLower(c.text), "e")
	power, _ := strconv.Atoi(exponent)
	return math.Pow10(power - c.decimals())
}

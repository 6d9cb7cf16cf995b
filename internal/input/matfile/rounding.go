package matfile

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

const doubleEpsilon = 0x1p-52

// rounding bounds the spectral norm of the error in a, which by Weyl's inequality
// bounds the shift of any eigenvalue. Programs drop trailing zeros, so an entry
// is credited with the most decimals or digits that any entry shows. A table of
// whole numbers is exact, and so is a 1 on the diagonal.
func (t *table) rounding(a *mat.SymDense) float64 {
	n := len(t.rows)
	digits, finest := t.precision()
	scale := math.Abs(cmp.Or(t.scale, 1))
	rowSums, frobenius := make([]float64, n), 0.0
	for i := range n {
		for j := i; j < n; j++ {
			x := math.Abs(a.At(i, j)) / scale
			if math.IsNaN(x) {
				continue
			}
			unit := x * max(t.epsilon, doubleEpsilon)
			if digits > 0 && finest < 1 && (i != j || x != 1) {
				unit = max(unit, finest)
				if digits >= 3 && x > 0 {
					unit = max(unit, lastPlace(x, digits))
				}
			}
			if t.roundedByColumn {
				unit = max(unit, min(t.cell(i, j).unit(), t.cell(j, i).unit()))
			}
			rowSums[i] += unit / 2
			if i == j {
				frobenius += unit * unit / 4
			} else {
				rowSums[j] += unit / 2
				frobenius += unit * unit / 2
			}
		}
	}
	bound := mat.Max(mat.NewVecDense(n, rowSums))
	if frobenius > 0 { // it underflows sooner
		bound = min(bound, math.Sqrt(frobenius))
	}
	return scale * bound
}

// precision returns the most digits that an entry shows, and the unit of the finest
// place, which is at most 1. Both are 0 for a binary file.
func (t *table) precision() (digits int, finest float64) {
	for _, r := range t.rows {
		for _, c := range r.cells {
			if shown := significantDigits(c.text); c.kind == numeric && shown > 0 {
				digits, finest = max(digits, shown), min(cmp.Or(finest, 1), lastPlace(t.value(c), shown))
			}
		}
	}
	return digits, finest
}

// lastPlace returns the unit of the last of so many digits of x.
func lastPlace(x float64, digits int) float64 {
	if x == 0 {
		return 1
	}
	return math.Pow10(int(math.Floor(math.Log10(math.Abs(x))+1e-12)) - digits + 1)
}

func significantDigits(text string) int {
	count := 0
	for i := range len(text) {
		switch c := text[i]; {
		case c|0x20 == 'e' || c|0x20 == 'd':
			return count
		case c > '0' && c <= '9' || c == '0' && count > 0:
			count++
		}
	}
	return count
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

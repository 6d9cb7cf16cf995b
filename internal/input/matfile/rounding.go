package matfile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

const doubleEpsilon = 0x1p-52

// rounding bounds the spectral norm of the error in the values, which by Weyl's inequality
// bounds the shift of any eigenvalue. Programs drop trailing zeros, so an entry
// is credited with the most decimals or digits that any entry shows. A table of
// whole numbers is exact, and so is a 1 on the diagonal.
func (t *table) rounding() float64 {
	n := len(t.rows)
	scale := math.Abs(cmp.Or(t.scale, 1))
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
	bound := slices.Max(rowSums)
	if frobenius > 0 { // it underflows sooner
		bound = min(bound, math.Sqrt(frobenius))
	}
	return scale * bound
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

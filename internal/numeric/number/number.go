// Package number writes numbers for people, and steps along round values.
package number

import (
	"math"
	"strconv"
	"strings"
)

// Unknown stands for a number that is not known.
const Unknown = "–"

var tidyExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

// Short returns x to the given number of significant digits, without padding zeros.
func Short(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return Unknown
	case math.IsInf(x, 1):
		return "∞"
	case math.IsInf(x, -1):
		return "-∞"
	}
	return Exact(round(x, digits))
}

// Beside returns x with the digits that show a change of a tenth of spread, and at least three.
func Beside(x, spread float64) string {
	digits := math.Floor(math.Log10(math.Abs(x))) - math.Floor(math.Log10(spread/10)) + 1
	if !(digits > 3) || math.IsInf(digits, 0) {
		digits = 3
	}
	return Short(x, int(min(digits, 15)))
}

// Exact returns the shortest text that parses back to x.
func Exact(x float64) string {
	switch size := math.Abs(x); {
	case math.IsInf(x, 1):
		return "inf"
	case x == 0:
		return "0"
	case size >= 1e-4 && size < 1e6:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return tidyExponent.Replace(strconv.FormatFloat(x, 'e', -1, 64))
}

// Whole returns a size exactly, and a round million or more as 1e6.
func Whole(n int) string {
	digits := strconv.Itoa(n)
	if short := Exact(float64(n)); len(short) < len(digits) {
		return short
	}
	return digits
}

// Fixed returns x with the given number of decimals, if it is of ordinary size.
func Fixed(x float64, decimals int) string {
	if !(math.Abs(x) < 1000) {
		return Short(x, 2)
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Count returns a count in at most four characters: 950, 4.7k, 120M.
func Count(x float64) string {
	for _, unit := range []string{"", "k", "M", "G", "T"} {
		switch {
		case x < 9.95:
			return Short(math.Round(10*x)/10, 2) + unit
		case x < 999.5:
			return Exact(math.Round(x)) + unit
		}
		x /= 1000
	}
	return Short(x*1e15, 1)
}

// Duration returns a rough length of time: 40 s, 3 min, 2.5 h, 12 days.
func Duration(seconds float64) string {
	switch {
	case seconds < 90:
		return Short(seconds, 1) + " s"
	case seconds < 90*60:
		return Short(math.Round(seconds/60), 2) + " min"
	case seconds < 48*3600:
		return Short(seconds/3600, 2) + " h"
	}
	return Short(seconds/86400, 2) + " days"
}

// Percent returns a share as a percentage.
func Percent(share float64) string {
	if math.IsNaN(share) {
		return Unknown
	}
	return Short(100*share, 2) + "%"
}

func round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return rounded
}

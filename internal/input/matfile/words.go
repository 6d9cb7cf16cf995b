package matfile

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

func count[T any](items []T, test func(T) bool) (n int) {
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

func hasDigit(s string) bool { return strings.ContainsAny(s, "0123456789") }

// endsIn reports whether the last character is one of the set.
func endsIn(s, set string) bool { return strings.TrimRight(s, set) != s }

func isName(s string) bool { return isWord(newCell(s)) }

// isDigits reports whether the text could number something: 12, 12. or (12).
func isDigits(s string) bool {
	s = strings.Trim(strings.TrimSuffix(s, "."), "()")
	return s != "" && digitRun(s) == len(s)
}

func areDigits(labels []string) bool { return len(labels) > 0 && all(labels, isDigits) }

// isBare reports whether the text is a number or a percentage, with no stars or brackets.
func isBare(s string) bool {
	return isNumeric(newCell(s)) && strings.Trim(s, "-+.,%eE0123456789") == ""
}

// isDecimal reports whether the text is a number that can be no label of a pair or a column, or a mistyped one.
func isDecimal(s string) bool { return newCell(s).isGarbled() || isNumeric(newCell(s)) && !isDigits(s) }

func isWhole(s string) bool {
	return math.Mod(newCell(s).value, 1) == 0 && !strings.ContainsAny(s, "eE")
}

func byValue(a, b string) int { return cmp.Compare(newCell(a).value, newCell(b).value) }

// ascends reports whether the labels are numbers in increasing order.
func ascends(labels []string) bool {
	return all(labels, isBare) && slices.IsSortedFunc(labels, byValue) && repeated(labels) < 0
}

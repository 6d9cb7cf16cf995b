package matfile

import (
	"math"
	"slices"
	"strings"
	"time"
)

// weigh says whether the file supports the numbers that a reading takes for labels.
// If the support is not certain, the reading gets a note, and its errors are not reported.
func (b *layout) weigh(built bool) (supported, certain bool) {
	t, labels := b.table, labelsOf(b.table.rows)
	n, width := len(t.rows), t.width()
	switch {
	case built && labels == nil && t.columns != nil && all(t.columns, isBare) && t.edgeCounts() && t.isLower():
		return false, false // the header numbers the rows too
	case !b.header && !b.index:
		return true, true
	case b.index && (b.firstLabels == nil || 2*count(b.firstLabels, isName) > len(b.firstLabels)):
		return false, false
	case !built:
		return b.Kind != anyShape && b.countsUpwards(), true
	case widest(t.rows) == 0 || b.header && t.columns == nil:
		return false, false
	case b.Kind == anyShape:
		return b.showsNumbersAreLabels(), true
	case labels != nil && t.columns != nil, n == width:
	case !b.index || n != width+1 || widest(t.rows[:1]) > 0 && widest(t.rows[width:]) > 0:
		return false, false // labels on one side must leave a square, or a triangle with no diagonal
	}
	corner := newCell(t.corner)
	mirrored := labels != nil && slices.EqualFunc(labels, t.columns, sameLabel)
	paired := mirrored || n > 1 && labels != nil && t.columns != nil && max(agreement(labels[1:], t.columns), agreement(labels, t.columns[1:])) >= n-1
	full := t.has(0, width-1) && t.has(n-1, 0) && t.has(n-1, width-1) == t.has(0, 0)
	laidOut := b.blocks > 1 || b.header && b.openCorner && b.delimiter == aligned // as a printout sets off a header
	switch {
	case b.header && isNumeric(corner), mirrored && full && all(labels, isBare) && corner.kind == missing && t.everyDiagonal(math.IsNaN) && !b.countsUpwards():
		return corner.value == 0 && mirrored && b.index && t.labelsAreNoEntries(), false
	case b.countsUpwards(), labels == nil && areMostlyNames(t.columns), t.columns == nil && t.size == n && !slices.ContainsFunc(labels, isDecimal):
		return true, true
	case n < 2, isMistyped(t.corner), corner.kind == missing && !corner.isEmpty():
		return false, false // the corner is an entry
	case paired && !hasRepeats(labels) && (laidOut || all(labels, isWhole) && ascends(labels) || slices.ContainsFunc(t.columns, isName)):
		return true, true
	case isWord(corner) && !b.index && !ascends(t.columns), b.index && !paired && slices.ContainsFunc(t.columns, isBare):
		return false, false // the header is one row too many, or the two sides disagree
	}
	mayBeLabels := func(names []string) bool {
		return all(names, isBare) && !hasRepeats(names) && howMany(all(names, isWhole), ascends(names), full || paired, mirrored && !full) >= 2
	}
	mistypedRow := func(l line) bool {
		return !b.used[l.number] && l.number != t.sizeLine && len(l.cells) > 1 && all(strings.Fields(phrase(l.cells)), hasDigit)
	}
	t.note("the numbers in the first row or column were taken for labels, not entries")
	return (!b.header || mayBeLabels(t.columns)) && (!b.index || mayBeLabels(labels)) && !slices.ContainsFunc(b.lines, mistypedRow), mirrored && isWord(corner)
}

// howMany counts the signs that hold.
func howMany(signs ...bool) int { return count(signs, func(sign bool) bool { return sign }) }

// countsUpwards reports whether all the numbers taken for labels are consecutive.
func (b *layout) countsUpwards() bool {
	l := b.reading.rows[0]
	names := slices.DeleteFunc(texts(l.cells[l.labelCells:]), func(s string) bool { return s == "" })
	if b.header && b.index && len(names) == 1 && l.cells[0].start > b.margin { // R prints two points so
		return counts(append(names, b.firstLabels...))
	}
	return (!b.header || len(names) > 1 && counts(names)) && (!b.index || len(b.firstLabels) > 1 && counts(b.firstLabels))
}

// labelsAreNoEntries decides about numbers on both sides of a table, around a corner that
// fits its diagonal. With them the table is symmetric too, so only their values can tell.
func (t *table) labelsAreNoEntries() bool {
	labels, n := labelsOf(t.rows), len(t.rows)
	if hasRepeats(labels) || t.width() != n || !all(labels, isBare) {
		return false
	}
	whole, counting := all(labels, isWhole), counts(labels)
	unlike := whole && (counting || n > 3) && t.isMostlyDecimal(n*(n-1))
	t.note("the first row and column of numbers were taken for labels: if they are entries, add a row and a column of names")
	if t.Kind != Distances && !t.everyDiagonal(isOneOrZero) || t.at(0, 0) == 1 { // with a zero variance, the whole is no covariance
		return (whole || ascends(labels)) && t.isNearlyDefinite() || counting && unlike
	}
	const gross, remote = 1.5, 10 // times too long or short to be noise, and times as far as the rest are apart
	pairs, broken := 0, 0         // of the triangle inequality, if the labels were distances
	for i := range n {
		for j := range i {
			a, b, d := newCell(labels[i]).value, newCell(labels[j]).value, t.at(i, j)
			if pairs++; d > gross*(a+b) || gross*d < math.Abs(a-b) {
				broken++
			}
		}
	}
	isRemote := newCell(slices.MinFunc(labels, byValue)).value > remote*t.largest()
	return counting && broken > 0 || whole && n > 2 && (3*broken > pairs || unlike || isRemote)
}

// isMistyped reports whether a word may be a number that was mistyped, as l.5, or that a spreadsheet turned into a date.
func isMistyped(s string) bool {
	return isName(s) && len(s) <= len(time.DateOnly) && !strings.Contains(s, " ") && (hasDigit(s) || strings.Trim(s, "lO") == "" || strings.HasPrefix(s, "##"))
}

// sameLabel allows for a program that prints the label 1.0 as 1 on one side.
func sameLabel(a, b string) bool { return strings.TrimSuffix(a, ".0") == strings.TrimSuffix(b, ".0") }

// edgeCounts reports whether the first row or the first column of cells counts upwards, as labels would.
func (t *table) edgeCounts() bool {
	isCount := func(s []string) bool { return len(s) > 2 && all(s, isBare) && counts(s) }
	return isCount(t.firstColumn()) || isCount(texts(t.rows[0].cells))
}

package matfile

import (
	"math"
	"slices"
	"strings"
	"time"
)

// support says how well a file bears out that some of its numbers are labels.
type support int

const (
	unfounded support = iota
	plausible         // the reading gets a note, and its errors are not reported
	certain
)

// support weighs the evidence for a reading, whose table may not have been built.
func (b *layout) support(built bool) support {
	t, labels := b.table, labelsOf(b.table.rows)
	switch {
	case built && labels == nil && t.columns != nil && all(t.columns, isBare) && t.edgeCounts() && t.isLower():
		return unfounded // the header numbers the rows too
	case !b.header && !b.index:
		return certain
	case b.index && (b.firstLabels == nil || 2*count(b.firstLabels, isName) > len(b.firstLabels)), built && (widest(t.rows) == 0 || b.header && t.columns == nil):
		return unfounded
	case b.Kind == anyShape:
		return when(built && b.showsNumbersAreLabels(), certain)
	case !built:
		return when(b.countsUpwards(), certain)
	case (labels == nil || t.columns == nil) && len(t.rows) != t.width() && (!b.index || len(t.rows) != t.width()+1 || widest(t.rows[:1]) > 0 && widest(t.rows[t.width():]) > 0):
		return unfounded // labels on one side are no evidence unless they leave a square
	}
	corner, mirrored := newCell(t.corner), labels != nil && slices.EqualFunc(labels, t.columns, sameLabel)
	shifted := labels != nil && t.columns != nil && max(agreement(labels[1:], t.columns), agreement(labels, t.columns[1:])) >= max(len(labels)-1, 1)
	full := t.has(0, t.width()-1) && t.has(len(t.rows)-1, 0) && t.has(len(t.rows)-1, t.width()-1) == t.has(0, 0)
	orderly := func(names []string) bool {
		return all(names, isBare) && !hasRepeats(names) && (all(names, isWhole) && (full || mirrored || shifted || ascends(names)) || ascends(names) && (full || mirrored || shifted) || mirrored && !full)
	}
	switch {
	case b.header && (isNumeric(corner) || corner.kind == missing && mirrored && full && t.everyDiagonal(math.IsNaN) && !b.countsUpwards()):
		return when(corner.value == 0 && mirrored && b.index && t.labelsAreNoEntries(), plausible)
	case b.countsUpwards(), b.header && labels == nil && areMostlyNames(t.columns), b.index && !b.header && t.size == len(t.rows) && !slices.ContainsFunc(labels, isDecimal) && all(labels, hasDigit):
		return certain
	case len(t.rows) < 2, isMistyped(t.corner), corner.kind == missing && !corner.isEmpty():
		return unfounded // it is an entry
	case (mirrored || shifted) && !hasRepeats(labels) && (all(labels, isWhole) && ascends(labels) || b.header && b.reading.rows[0].cells[0].start > b.margin || b.blocks > 1 || slices.ContainsFunc(t.columns, isName)):
		return certain
	case slices.ContainsFunc(b.lines, func(l line) bool {
		return !b.used[l.number] && l.number != t.sizeLine && all(strings.Fields(phrase(l.cells)), hasDigit) // a mistyped row
	}),
		isWord(corner) && !b.index && !ascends(t.columns),                          // one row too many
		b.index && !mirrored && !shifted && slices.ContainsFunc(t.columns, isBare): // the two sides disagree
		return unfounded
	}
	t.note("the numbers along the edge of the table were taken for labels")
	return when((!b.header || orderly(t.columns)) && (!b.index || orderly(labels)), max(plausible, when(mirrored && isWord(corner), certain)))
}

func when(holds bool, s support) support {
	if holds {
		return s
	}
	return unfounded
}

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
	t.note("the first row and column of numbers were taken for labels: if they are entries, give the table labels of its own")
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

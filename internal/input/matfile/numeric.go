package matfile

import (
	"math"
	"slices"
	"strings"
)

// judgeNumericLabels decides whether the numbers that a reading takes for labels
// may be labels. It is sure if they count upwards or are the same on both sides.
func (b *builder) judgeNumericLabels() (sure, founded bool) {
	t, byHeader := b.table, b.reading.header
	if !byHeader && !b.index {
		return true, true
	}
	labels, corner := labelsOf(t.rows), newCell(t.corner)
	isSquare := len(t.rows) == t.width() || b.index && len(t.rows) == t.width()+1 && len(t.rows[t.width()].cells) == 0
	mirrored := labels != nil && slices.EqualFunc(labels, t.columns, sameLabel)
	switch {
	case widest(t.rows) == 0, byHeader && t.columns == nil, (labels == nil || t.columns == nil) && !isSquare:
		return false, false
	case byHeader && corner.kind == numeric:
		founded = corner.value == 0 && mirrored && counts(labels)
		return founded, founded
	case b.countsUpwards():
		return true, true
	case byHeader && labels == nil && areMostlyNames(t.columns):
		return true, true // a header of words, with a few names such as 2019
	case corner.kind == word && strings.ContainsAny(corner.text, "0123456789"):
		return false, false // it is an entry with a typo
	case mirrored && corner.kind != word && t.everyDiagonal(math.IsNaN):
		return false, false // they are the first row and column of a table with a blank diagonal
	case mirrored && repeated(labels) < 0 && (areBare(labels) && areWhole(labels) && ascends(labels) || slices.ContainsFunc(t.columns, isName)):
		return true, true
	case corner.kind == word && !b.index && !ascends(t.columns):
		return false, false // it is one row too many
	}
	full := t.has(0, t.width()-1) && t.has(len(t.rows)-1, 0) && t.has(len(t.rows)-1, t.width()-1)
	shifted := labels != nil && t.columns != nil && (agreement(labels[1:], t.columns) > 0 || agreement(labels, t.columns[1:]) > 0)
	plausible := func(names []string) bool {
		return areBare(names) && repeated(names) < 0 && (areWhole(names) && (full || ascends(names)) || ascends(names) && (full || mirrored && corner.isEmpty() || shifted && !byHeader) || mirrored && len(labels) > 2 && t.isLower())
	}
	mistypedRow := func(l line) bool {
		return !b.used[l.number] && !printedSize.MatchString(l.text) && !slices.ContainsFunc(l.cells, func(c cell) bool { return !c.isEmpty() && !strings.ContainsAny(c.text, "0123456789") })
	}
	switch {
	case slices.ContainsFunc(b.lines, mistypedRow), byHeader && !plausible(t.columns), b.index && !plausible(labels), corner.kind == missing && !corner.isEmpty():
		return false, false
	case b.index && t.columns != nil && !mirrored && !shifted && slices.ContainsFunc(t.columns, func(s string) bool { return newCell(s).kind == numeric }):
		return false, false
	case byHeader && b.index:
		t.notes = append(t.notes, "the first row and column of numbers were taken for labels")
	case byHeader:
		t.notes = append(t.notes, "the first row of numbers was taken for labels")
	default:
		t.notes = append(t.notes, "the first column of numbers was taken for labels")
	}
	return mirrored, true
}

// sameLabel allows for a program that prints the label 1.0 as 1 on one side.
func sameLabel(a, b string) bool {
	return strings.TrimSuffix(a, ".0") == strings.TrimSuffix(b, ".0")
}

func isName(label string) bool { return newCell(label).kind == word }

// areMostlyNames reports whether half the labels start with a letter, and the rest are digits.
func areMostlyNames(labels []string) bool {
	rest := slices.DeleteFunc(slices.Clone(labels), func(s string) bool { return startWithLetters([]string{s}) && !isMostlyNumber(s) })
	return 2*len(rest) <= len(labels) && !slices.ContainsFunc(rest, func(s string) bool { return !newCell(s).isDigits() })
}

// countsUpwards reports whether all the numbers taken for labels are consecutive.
func (b *builder) countsUpwards() bool {
	if l := b.header; l != nil {
		if names := slices.DeleteFunc(texts(l.cells[l.first:]), func(s string) bool { return s == "" }); len(names) < 2 || !counts(names) {
			return false
		}
	}
	return !b.index || len(b.firstLabels) > 1 && counts(b.firstLabels)
}

// areBare reports whether the labels are numbers or percentages, with no stars or other dress.
func areBare(labels []string) bool {
	return !slices.ContainsFunc(labels, func(s string) bool {
		s = strings.TrimSuffix(s, "%")
		_, withPoint := parsePlain(s, point)
		_, withComma := parsePlain(s, comma)
		return !withPoint && !withComma
	})
}

func areWhole(labels []string) bool {
	return !slices.ContainsFunc(labels, func(s string) bool { x := newCell(s).value; return x != math.Trunc(x) })
}

// edgeCounts reports whether the first row or the first column of cells counts upwards, as labels would.
func (t *table) edgeCounts() bool {
	var column []string
	for i := range t.rows {
		column = append(column, t.cell(i, 0).text)
	}
	isCount := func(s []string) bool { return len(s) > 2 && areBare(s) && counts(s) }
	return isCount(column) || isCount(texts(t.rows[0].cells))
}

// takeZeroCorner finds labels that were stacked onto a matrix as numbers, with a
// zero in the corner. The whole is symmetric too, so the entries must decide.
func (t *table) takeZeroCorner(k Kind) {
	n := len(t.rows)
	if n < 3 || t.columns != nil || labelsOf(t.rows) != nil || len(t.rows[0].cells) != n || t.at(0, 0) != 0 {
		return
	}
	names := texts(t.rows[0].cells[1:])
	for i := 1; i < n; i++ {
		if t.at(i, 0) != t.at(0, i) || i > 1 && t.at(0, i) <= t.at(0, i-1) {
			return
		}
	}
	counting := t.at(0, 1) <= 1 && t.every(func(i, j int) bool { return i > 0 || j < 2 || t.at(0, j) == t.at(0, j-1)+1 })
	body := &table{}
	for i, r := range t.rows[1:] {
		body.rows = append(body.rows, row{label: names[i], cells: r.cells[1:], line: r.line})
	}
	var areLabels bool
	if k == Distances || body.everyDiagonal(func(x float64) bool { return x == 0 }) { // they are if they break the triangle inequality
		areLabels = counting && !t.every(func(i, j int) bool {
			return i == 0 || j == 0 || j >= n || !t.has(i, j) || t.at(i, j) <= t.at(0, i)+t.at(0, j) && t.at(i, j) >= math.Abs(t.at(0, i)-t.at(0, j))
		})
	} else { // or if the rest could be a covariance, as the whole cannot
		areLabels = body.isNearlyDefinite() || counting && !body.every(func(i, j int) bool { return body.cell(i, j).value == math.Trunc(body.cell(i, j).value) })
	}
	switch {
	case areLabels:
		t.rows, t.columns = body.rows, names
		t.notes = append(t.notes, "the first row and column of numbers were taken for labels: if they are entries, give the table labels of its own")
	case counting:
		t.notes = append(t.notes, "the first row and column count upwards, but were taken for entries: if they are labels, empty the corner")
	}
}

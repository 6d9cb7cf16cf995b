package matfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A table is the labelled cells that a format yields.
type table struct {
	Options
	rows    []row
	columns []string  // their labels, or nil
	values  []float64 // row by row, once it is checked

	scale     float64 // a common factor, or 0
	epsilon   float64 // the relative precision of numbers stored in binary
	delimiter rune    // of text, or 0
	mark      marks

	roundedByColumn bool // mirrored cells show different digits, and the finer was kept

	size, sizeLine int // the number of rows that a printout states, or 0, and where

	// A triangle that lacks its diagonal leaves traces around it.
	before, after string // a lone label above or below the rows
	corner        string // the header's text over the row labels
	spareColumn   bool   // an empty one beside the cells
	unsettled     bool   // no labels show that its edge is the diagonal

	layout, skipped, notes []string
}

type row struct {
	label string
	cells []cell
	line  int // of its first cell, or 0
}

// A misfit says that the cells do not form a square of numbers, so that the text
// may have been divided wrongly. Other errors are about a matrix that was found.
type misfit struct{ error }

func isMisfit(err error) bool {
	_, ok := errors.AsType[misfit](err)
	return ok
}

// faultAt makes an error that names its line, if there is one.
func faultAt(line int, format string, args ...any) error {
	if line > 0 {
		format = fmt.Sprintf("line %d: %s", line, format)
	}
	return fmt.Errorf(format, args...)
}

func (t *table) note(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}

func (t *table) cell(i, j int) cell { return cellAt(t.rows[i].cells, j) }

// at returns an entry before scaling, or NaN.
func (t *table) at(i, j int) float64 {
	switch c := t.cell(i, j); {
	case c.kind != numeric:
		return math.NaN()
	case c.marks == point|comma && t.mark == comma:
		x, _ := parseNumber(c.text, comma)
		return x
	default:
		return c.value
	}
}

func (t *table) has(i, j int) bool {
	cells := t.rows[i].cells
	return j < len(cells) && cells[j].kind == numeric
}

func (t *table) line(i, j int) int { return cmp.Or(int(t.cell(i, j).line), t.rows[i].line) }

func widest(rows []row) int {
	width := 0
	for _, r := range rows {
		width = max(width, len(r.cells))
	}
	return width
}

func (t *table) width() int { return max(widest(t.rows), len(t.columns)) }

func labelsOf(rows []row) []string {
	labels := make([]string, len(rows))
	for i, r := range rows {
		labels[i] = r.label
	}
	if !slices.ContainsFunc(labels, func(s string) bool { return s != "" }) {
		return nil
	}
	return labels
}

// every reports whether the test holds for every cell (i, j).
func (t *table) every(test func(i, j int) bool) bool {
	width := t.width()
	for i := range t.rows {
		for j := range width {
			if !test(i, j) {
				return false
			}
		}
	}
	return true
}

func (t *table) everyDiagonal(test func(x float64) bool) bool {
	for i := range t.rows {
		if !test(t.at(i, i)) {
			return false
		}
	}
	return true
}

func (t *table) isLower() bool {
	return t.every(func(i, j int) bool { return j <= i || !t.has(i, j) })
}

func (t *table) isUpper() bool {
	return t.every(func(i, j int) bool { return j >= i || !t.has(i, j) })
}

// checkCells refuses what is no number, and finds the decimal mark from the
// cells that can be read only one way.
func (t *table) checkCells() error {
	var sample [point | comma + 1]struct {
		text string
		line int
	}
	hundreds := false // 950 beside 1.250 suggests that the point groups thousands
	for i, r := range t.rows {
		for j, c := range r.cells {
			hundreds = hundreds || len(c.text) == 3 && digitRun(c.text) == 3
			switch {
			case c.kind == word:
				return misfit{faultAt(t.line(i, j), "row %d, column %d holds %s, which is not a number: correct it", i+1, j+1, quoted(c.text))}
			case math.IsInf(c.value, 0):
				return faultAt(t.line(i, j), "the value in row %d, column %d is not finite: correct it, or empty the cell if it is unknown", i+1, j+1)
			case sample[c.marks].text == "":
				sample[c.marks].text, sample[c.marks].line = c.text, t.line(i, j)
			}
		}
	}
	withPoint, withComma, either := sample[point], sample[comma], sample[point|comma]
	semicolon := t.delimiter == ';' // then a comma is likely decimal
	mayGroup := semicolon || hundreds && (t.delimiter == aligned || t.delimiter == '\t')
	switch hasComma := strings.Contains(either.text, ","); {
	case withPoint.text != "" && withComma.text != "":
		return faultAt(withComma.line, "%s has a decimal comma but %s a decimal point: use one of them throughout", quoted(withComma.text), quoted(withPoint.text))
	case withComma.text != "" || withPoint.text == "" && hasComma && semicolon:
		t.mark = comma
	case withPoint.text == "" && either.text != "" && (hasComma || mayGroup):
		return faultAt(either.line, "%s is ambiguous, as its mark may be decimal or group thousands: save with commas between cells, decimal points and no grouping", quoted(either.text))
	}
	return nil
}

package matfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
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
	digits    int     // the most that an entry shows, or 0
	finest    float64 // the unit of the finest place that one shows, up to 1

	roundedByColumn bool // mirrored cells show different digits, and the finer was kept

	size, sizeLine int // the number of rows that a printout states, or 0, and where

	// A triangle that lacks its diagonal leaves traces around it.
	before, after string // a lone label above or below the rows
	corner        string // the header's text over the row labels
	spareColumn   bool   // an empty one beside the cells
	unsettled     bool   // no labels show that its edge is the diagonal

	texts []line // titles, notes and comments

	layout, skipped, notes []string
}

type row struct {
	label string
	parts []string // of the label, which a statistical package spreads over several columns
	cells []cell
	line  int // of its first cell, or 0
}

// A misfit says that the cells do not form a square of numbers, so that the text
// may have been divided wrongly. Other errors are about a matrix that was found.
type misfit struct{ error }

// A contradiction is a refusal for what a title or a note says. No other reading can escape it.
type contradiction struct{ error }

func isMisfit(err error) bool { return errors.As(err, new(misfit)) }

func isFinal(err error) bool { return err == nil || errors.As(err, new(contradiction)) }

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
func (t *table) at(i, j int) float64 { return t.value(t.cell(i, j)) }

func (t *table) value(c cell) float64 {
	if c.kind != numeric {
		return math.NaN()
	} else if c.marks == point|comma && t.mark == comma {
		c.value, _ = parseNumber(c.text, comma)
	}
	return c.value
}

// entries yields the cells that hold numbers, with their values.
func (t *table) entries(yield func(cell, float64) bool) {
	t.every(func(i, j int) bool { return !t.has(i, j) || yield(t.cell(i, j), t.at(i, j)) })
}

// isMostlyDecimal reports whether over half of so many entries are not whole.
func (t *table) isMostlyDecimal(entries int) bool {
	for _, x := range t.entries {
		if math.Mod(x, 1) != 0 {
			entries -= 2
		}
	}
	return entries < 0
}

// largest returns the largest magnitude of an entry.
func (t *table) largest() (largest float64) {
	for _, x := range t.entries {
		largest = max(largest, math.Abs(x))
	}
	return largest
}

func (t *table) firstColumn() []string {
	return mapped(t.rows, func(r row) string { return cellAt(r.cells, 0).text })
}

func (t *table) firstLine() int { return cmp.Or(t.line(0, 0), t.rows[len(t.rows)-1].line) }

// describe adds to the account of the layout, if the words hold.
func (t *table) describe(holds bool, words string) {
	if holds {
		t.layout = append(t.layout, words)
	}
}

func (t *table) has(i, j int) bool { return isNumeric(t.cell(i, j)) }

func (t *table) line(i, j int) int { return cmp.Or(int(t.cell(i, j).line), t.rows[i].line) }

func (r *row) indent(columns int) { r.cells = slices.Concat(make([]cell, columns), r.cells) }

func widest(rows []row) (width int) {
	for _, r := range rows {
		width = max(width, len(r.cells))
	}
	return width
}

func (t *table) width() int { return max(widest(t.rows), len(t.columns)) }

// labelsOf returns nil if no row has a label.
func labelsOf(rows []row) []string {
	if all(rows, func(r row) bool { return r.label == "" }) {
		return nil
	}
	return mapped(rows, func(r row) string { return r.label })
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
	return t.every(func(i, j int) bool { return i != j || test(t.at(i, i)) })
}

func (t *table) isLower() bool {
	return t.every(func(i, j int) bool { return j <= i || !t.has(i, j) })
}

func (t *table) isUpper() bool {
	return t.every(func(i, j int) bool { return j >= i || !t.has(i, j) })
}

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

func mapped[T, U any](items []T, f func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

package matfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// assemble checks the table that a format yielded, and works out its values.
func assemble(t *table, err error) (*table, error) {
	switch {
	case err != nil:
		return nil, err
	case widest(t.rows) == 0:
		return nil, errNoNumbers
	case !t.Kind.fits(len(t.rows), t.width()):
		return nil, errTooLarge
	}
	steps := []func() error{t.square, t.checkSize, t.hideCode, t.heedText, t.checkLabels, t.checkTotals, t.checkDiagonal, t.doubtDiagonal, t.joinTriangles, t.checkZeros}
	if t.Kind == anyShape {
		steps = []func() error{t.takeRectangle, t.checkSize, t.heedText, t.checkLabels, t.checkTotals}
	}
	err = t.checkCells()
	t.digits, t.finest = t.precision()
	for i := 0; err == nil && i < len(steps); i++ {
		err = steps[i]()
	}
	if err != nil {
		return nil, err
	}
	t.describe(t.mark == comma, "decimal commas")
	t.describe(!t.every(func(i, j int) bool { return !t.cell(i, j).isBracketed() }), "(x) read as −x")
	t.describe(t.scale != 0, "scaled by "+spelled(t.scale))
	floats.Scale(cmp.Or(t.scale, 1), t.values)
	if slices.ContainsFunc(t.values, func(x float64) bool { return math.IsInf(x, 0) }) {
		return nil, errors.New("a value is not finite after it is multiplied by the file's scale factor: use larger units")
	}
	return t, nil
}

// checkCells refuses what is no number, and finds the decimal mark from the
// cells that can be read only one way.
func (t *table) checkCells() error {
	var sample [point | comma + 1]cell
	hundreds := false // 950 beside 1.250 suggests that the point groups thousands
	for i, r := range t.rows {
		for j := range r.cells {
			t.hideWord(&r.cells[j])
			c := r.cells[j]
			hundreds = hundreds || len(c.text) == 3 && digitRun(c.text) == 3 && c.text != t.Missing
			switch {
			case c.kind == word:
				return misfit{faultAt(t.line(i, j), "row %d, column %d holds %s, which is not a number: %s", i+1, j+1, quoted(c.text), remedies[t.Kind].badCell)}
			case math.IsInf(c.value, 0):
				return faultAt(t.line(i, j), "the value in row %d, column %d is not finite: %s", i+1, j+1, remedies[t.Kind].badCell)
			case sample[c.marks].text == "":
				sample[c.marks] = c
			}
		}
	}
	withPoint, withComma, either := sample[point], sample[comma], sample[point|comma]
	semicolon := t.delimiter == ';' // then a comma is likely decimal
	mayGroup := semicolon || hundreds && (t.delimiter == aligned || t.delimiter == '\t')
	switch hasComma := strings.Contains(either.text, ","); {
	case withPoint.text != "" && withComma.text != "":
		return faultAt(int(withComma.line), "%s has a decimal comma but %s a decimal point: use one of them throughout", quoted(withComma.text), quoted(withPoint.text))
	case withComma.text != "" || withPoint.text == "" && hasComma && semicolon:
		t.mark = comma
	case withPoint.text == "" && either.text != "" && (hasComma || mayGroup):
		return faultAt(int(either.line), "%s is ambiguous, because the mark in it may be a decimal mark or a thousands separator: save the file with commas between cells, decimal points and no thousands separators", quoted(either.text))
	}
	return nil
}

func (t *table) checkDiagonal() error {
	if t.labels() == nil && !t.isLower() && !t.isUpper() && (t.cell(0, 0).isEmpty() || t.at(0, 0) == 0 && len(t.rows) > 3 && areDigits(t.firstColumn()) && ascends(t.firstColumn())) {
		t.note("the first row and column were taken for entries: if they are labels, write a name such as id in the corner")
	}
	absent, largest := len(t.rows) > 1 && t.everyDiagonal(math.IsNaN), t.largest()
	if absent && t.Kind == Distances {
		return nil
	} else if absent {
		return faultAt(t.firstLine(), "the table has no diagonal: add the variances (1, for correlations), with a row for every variable, or if these are distances, use --distances")
	}
	for i := range t.rows {
		switch c, line := t.cell(i, i), t.line(i, i); {
		case c.kind == missing && t.Kind == Distances:
			return faultAt(line, "the diagonal entry in row %d is missing, though others are given: put 0 there", i+1)
		case c.kind == missing:
			return faultAt(line, "the value in row %d, column %[1]d is missing: fill it in, as even --complete needs every diagonal entry", i+1)
		case t.Kind == Distances && !t.isRounding(t.at(i, i), 0, largest):
			err := faultAt(line, "the diagonal entry in row %d is %s, not zero, so this may be a similarity rather than a distance: use --target, or convert it to distances", i+1, spelled(t.at(i, i)))
			if t.isLower() || t.isUpper() {
				err = fmt.Errorf("%w. If the triangle leaves its diagonal out, add a diagonal of zeros, with a row for every point", err)
			}
			return err
		case c.isBracketed():
			return faultAt(line, "the diagonal holds %s, and a number in brackets there is usually a reliability: put the variance there (1, for correlations)", quoted(c.text))
		}
	}
	return nil
}

package matfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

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
		return nil, errTooWide
	}
	steps := []func() error{t.checkCells, t.square, t.checkSize, t.checkLabels, t.checkTotals, t.checkDiagonal, t.doubtDiagonal, t.joinTriangles, t.applyScale}
	if t.Kind == anyShape {
		steps = []func() error{t.checkCells, t.checkRectangle, t.checkSize, t.checkLabels, t.checkTotals, t.copyValues, t.applyScale}
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// fits reports whether a table is within the limit. One of any shape may be longer, if it is narrower.
func (k Kind) fits(rows, columns int) bool {
	return max(rows, columns) <= MaxOrder || k == anyShape && rows <= MaxOrder*MaxOrder/max(columns, 1)
}

func (t *table) copyValues() error {
	t.every(func(i, j int) bool {
		t.values = append(t.values, t.at(i, j))
		return true
	})
	return nil
}

func (t *table) applyScale() error {
	if t.mark == comma {
		t.layout = append(t.layout, "decimal commas")
	}
	if !t.every(func(i, j int) bool { return !t.cell(i, j).isBracketed() }) {
		t.layout = append(t.layout, "(x) as −x")
	}
	if t.scale == 0 {
		return nil
	}
	t.layout = append(t.layout, "scaled by "+spelled(t.scale))
	floats.Scale(t.scale, t.values)
	if slices.ContainsFunc(t.values, func(x float64) bool { return math.IsInf(x, 0) }) {
		return errors.New("a value is not finite once scaled: use larger units")
	}
	return nil
}

func (t *table) checkDiagonal() error {
	k := t.Kind
	absent := len(t.rows) > 1 && t.everyDiagonal(math.IsNaN)
	switch {
	case absent && k == Distances:
		if t.cell(0, 0).isEmpty() && t.labels() == nil && !t.isLower() && !t.isUpper() {
			t.notes = append(t.notes, "the first row and column were taken for distances: if they are labels, write the zeros of the diagonal")
		}
		return nil
	case absent:
		return faultAt(t.firstLine(), "the table has no diagonal: give each variable a row with its own entry (1, for correlations), or for distances use --distances")
	}
	for i := range t.rows {
		switch c, line := t.cell(i, i), t.line(i, i); {
		case c.kind == missing && k == Distances:
			return faultAt(line, "the diagonal entry in row %d is missing, though others are given: put 0 there", i+1)
		case c.kind == missing:
			return faultAt(line, "the value in row %d, column %[1]d is missing: fill it in, as even --complete needs every diagonal entry", i+1)
		case k == Distances && c.value != 0 && math.Abs(c.value) > symmetryTolerance*t.largestIn(i):
			err := faultAt(line, "the diagonal entry in row %d is %s, not zero, so this may be a similarity rather than a distance: use --target, or convert it to distances", i+1, spelled(t.at(i, i)))
			if t.isLower() || t.isUpper() {
				err = fmt.Errorf("%w. If the triangle leaves its diagonal out, give each point a row with its own 0", err)
			}
			return err
		case c.isBracketed():
			return faultAt(line, "the diagonal holds %s, which in brackets is likely a reliability: put the variance there (1, for correlations)", quoted(c.text))
		}
	}
	return nil
}

func (t *table) firstLine() int {
	for _, r := range t.rows {
		if r.line > 0 {
			return r.line
		}
	}
	return 0
}

// largestIn returns the largest magnitude in row and column i.
func (t *table) largestIn(i int) float64 {
	largest := 0.0
	for j := range t.rows {
		for _, x := range [2]float64{t.at(i, j), t.at(j, i)} {
			if math.Abs(x) > largest {
				largest = math.Abs(x)
			}
		}
	}
	return largest
}

// joinTriangles joins the two triangles, which may differ only by rounding.
func (t *table) joinTriangles() error {
	k, n, lower, upper := t.Kind, len(t.rows), t.isLower(), t.isUpper()
	t.values = make([]float64, n*n)
	unknown, oneSided := 0, 0
	for i := range n {
		for j := i; j < n; j++ {
			r, c := i, j // the cell to name
			if lower || !upper && k != Complete && !t.has(i, j) {
				r, c = j, i
			}
			x, y := t.at(r, c), t.at(c, r)
			if lower || upper {
				y = x
			}
			switch {
			case i == j && k == Distances:
				x = 0
			case k == Complete && (math.IsNaN(x) || math.IsNaN(y)):
				if !math.IsNaN(x) {
					r, c = c, r
				}
				return faultAt(t.line(r, c), "the value in row %d, column %d is missing: fill it in, or use --complete to treat it as unknown", r+1, c+1)
			case math.IsNaN(x):
				unknown++
			case math.IsNaN(y):
				oneSided++
			case k == Distances && min(x, y) < 0:
				if x >= 0 {
					r, c = c, r
				}
				return t.negativeDistance(r, c)
			case x != y:
				var agree bool
				if x, agree = t.reconcile(i, j); !agree {
					return t.asymmetry(i, j)
				}
			}
			if k == Distances && x < 0 {
				return t.negativeDistance(r, c)
			}
			t.values[i*n+j], t.values[j*n+i] = x, x
		}
	}
	t.describe(lower, upper, unknown, oneSided)
	return nil
}

func (t *table) describe(lower, upper bool, unknown, oneSided int) {
	for _, fact := range []struct {
		holds bool
		words string
	}{
		{lower && !upper, "lower triangle"},
		{upper && !lower, "upper triangle"},
		{t.everyDiagonal(math.IsNaN), "no diagonal"},
		{unknown > 0, counted(unknown, "unknown pair")},
		{t.roundedByColumn, "columns rounded differently"},
	} {
		if fact.holds {
			t.layout = append(t.layout, fact.words)
		}
	}
	if oneSided > 0 {
		t.notes = append(t.notes, fmt.Sprintf("%s given on one side of the diagonal only, and taken as known: empty both cells to make a pair unknown", counted(oneSided, "pair")))
	}
}

func (t *table) negativeDistance(i, j int) error {
	return faultAt(t.line(i, j), "the distance in row %d, column %d is negative (%s): correct it, empty it if it is unknown, or for covariances use --target", i+1, j+1, spelled(t.at(i, j)))
}

func spelled(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }

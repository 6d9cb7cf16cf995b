package matfile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// square gives the table as many rows as columns, each cell in its true place,
// by restoring what a triangle leaves out.
func (t *table) square() error {
	if !t.cell(0, 0).isEmpty() && t.every(func(i, _ int) bool { return len(t.rows[i].cells) == len(t.rows)-i }) {
		for i := range t.rows { // an upper triangle whose rows all start at the margin
			t.rows[i].indent(i)
		}
	}
	n, width, lower := len(t.rows), t.width(), t.isLower()
	emptyRow := func(i int) bool { return !slices.ContainsFunc(t.rows[i].cells, isNumeric) }
	switch {
	case n == width && (lower || t.isUpper()) && !t.everyDiagonal(math.IsNaN):
		return t.placeTriangle(lower)
	case n == width:
	case n == width+1 && emptyRow(0) && lower:
		t.addColumn(width)
	case n == width+1 && emptyRow(n-1) && t.isUpper():
		t.addColumn(0)
	case width == n+1 && lower && !t.everyDiagonal(isOneOrZero):
		t.addRow(0, t.before)
	case width == n+1 && t.every(func(i, j int) bool { return j > i || !t.has(i, j) }) && !t.every(func(i, j int) bool { return j != i+1 || t.at(i, j) == 0 }):
		t.addRow(n, t.after)
	default:
		return t.misshapen()
	}
	return nil
}

func isOneOrZero(x float64) bool { return x == 1 || x == 0 }

// addRow inserts an empty row, first or last.
func (t *table) addRow(i int, label string) {
	if labelsOf(t.rows) == nil || t.columns != nil && !areNumbers(t.columns) {
		label = ""
	}
	t.rows = slices.Insert(t.rows, i, row{label: label})
}

// addColumn inserts an empty column, first or last.
func (t *table) addColumn(j int) {
	if t.columns != nil {
		t.columns = slices.Insert(t.columns, min(j, len(t.columns)), "")
	}
	for i := 0; j == 0 && i < len(t.rows); i++ {
		t.rows[i].indent(1)
	}
}

// placeTriangle decides whether the edge of a triangle is the diagonal or lies
// next to it. Labels on both sides settle that; otherwise the numbers must.
func (t *table) placeTriangle(lower bool) error {
	n, labels := len(t.rows), labelsOf(t.rows)
	first, second, lone := t.columns, labels, t.before // first is along the side that starts with the first variable
	if !lower {
		first, second, lone = labels, t.columns, t.after
	}
	both, lacksDiagonal := first != nil && second != nil, false
	switch {
	case both && agreement(first[1:], second) > agreement(first, second),
		lone != "" && lone == t.corner && !t.everyDiagonal(isOneOrZero),
		both && n == 1 && !alike(first[0], second[0]) && (t.Kind == Distances || isName(first[0]) && isName(second[0]) && !areNumbers(first) && !areNumbers(second)),
		second != nil && ordinal(second[0]) == "2" && (first == nil || ordinal(first[0]) == "1") && n > 1:
		lacksDiagonal = true
	case n == 1 || both && agreement(first, second) == n && t.corner == "" && !areNumbers(t.columns):
	case t.Kind != Distances:
		t.unsettled, t.spareColumn = true, t.spareColumn || lone != ""
	case t.everyDiagonal(func(x float64) bool { return x == 0 }) || t.peaksOnDiagonal():
	case labels == nil && t.columns == nil && t.edgeCounts():
		return faultAt(t.firstLine(), "the first numbers count upwards, so they may be labels or distances: add the zero diagonal")
	case labels == nil || lone != "" || !lower && t.columns != nil:
		lacksDiagonal = true
	}
	if lacksDiagonal && lower {
		t.addRow(0, t.before)
		t.addColumn(n)
	} else if lacksDiagonal {
		t.addRow(n, t.after)
		t.addColumn(0)
	}
	return nil
}

// peaksOnDiagonal reports whether the diagonal is constant and nothing exceeds it, as with similarities.
func (t *table) peaksOnDiagonal() bool {
	top := t.at(0, 0)
	return t.everyDiagonal(func(x float64) bool { return x == top }) && t.every(func(i, j int) bool { return !t.has(i, j) || t.at(i, j) <= top })
}

// doubtDiagonal guards against a triangle of correlations that was printed
// without its ones, which would pass for a matrix one size smaller.
func (t *table) doubtDiagonal() error {
	if !t.unsettled || t.everyDiagonal(isOneOrZero) {
		return nil
	}
	n, definite := len(t.rows), t.isNearlyDefinite()
	small := t.scale == 0 && t.largest() <= 1
	if small && (t.spareColumn || !definite) && (n == 2 || !t.peaksOnDiagonal()) {
		return faultAt(t.firstLine(), "this looks like a triangle of correlations with no diagonal: put a 1 on the diagonal for each variable, or if the diagonal is there, give the full matrix")
	}
	if small || !definite || agreement(labelsOf(t.rows), t.columns) < n {
		t.note("the triangle was assumed to include its diagonal, which gives %d variables: if there are %d, add the diagonal", n, n+1)
	}
	return nil
}

// isNearlyDefinite reports whether a triangle could be a covariance, give or
// take rounding. With holes it judges only the known pairs.
func (t *table) isNearlyDefinite() bool {
	const slack = 1.05
	n, holes := len(t.rows), false
	a := mat.NewSymDense(n, nil)
	for i := range n {
		a.SetSym(i, i, slack*t.at(i, i)+math.SmallestNonzeroFloat64)
		for j := range i {
			x := t.at(i, j)
			if math.IsNaN(x) {
				x = t.at(j, i)
			}
			if x*x > a.At(i, i)*a.At(j, j) {
				return false
			}
			holes = holes || math.IsNaN(x)
			a.SetSym(i, j, x)
		}
	}
	return holes || new(mat.Cholesky).Factorize(a)
}

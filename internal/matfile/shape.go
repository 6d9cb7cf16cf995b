package matfile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

var totalLabel = regexp.MustCompile(`(?i)^(?:(?:grand|row|col|column)\W*)?(?:totals?|sums?|all|summe|gesamt|somme|σ)\W*$`)

// square gives the table as many rows as columns, each cell in its true place,
// by restoring what a triangle leaves out.
func (t *table) square(k Kind) error {
	t.indentUpper()
	n, width := len(t.rows), t.width()
	lower := t.isLower()
	emptyRow := func(i int) bool { return t.every(func(r, j int) bool { return r != i || !t.has(r, j) }) }
	switch {
	case n == width && (lower || t.isUpper()) && !t.everyDiagonal(math.IsNaN):
		return t.placeTriangle(k, lower)
	case n == width:
	case n == width+1 && emptyRow(0) && lower:
		t.addColumn(width)
	case n == width+1 && emptyRow(n-1) && t.isUpper():
		t.addColumn(0)
	case width == n+1 && lower && !t.everyDiagonal(isOneOrZero):
		t.addRow(0)
	case width == n+1 && t.every(func(i, j int) bool { return j > i || !t.has(i, j) }) && !t.every(func(i, j int) bool { return j != i+1 || t.at(i, j) == 0 }):
		t.addRow(n)
	default:
		return t.misshapen()
	}
	return nil
}

func isOneOrZero(x float64) bool { return x == 1 || x == 0 }

// indentUpper moves the rows of an upper triangle that all start at the margin.
func (t *table) indentUpper() {
	for i, r := range t.rows {
		if len(r.cells) != len(t.rows)-i {
			return
		}
	}
	for i, r := range t.rows {
		t.rows[i].cells = slices.Concat(make([]cell, i), r.cells)
	}
}

// addRow inserts an empty row, first or last.
func (t *table) addRow(i int) {
	label := t.after
	if i == 0 {
		label = t.before
	}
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
		t.rows[i].cells = slices.Concat([]cell{{}}, t.rows[i].cells)
	}
}

// placeTriangle decides whether the edge of a triangle is the diagonal or lies
// next to it. Labels on both sides settle that; otherwise the numbers must.
func (t *table) placeTriangle(k Kind, lower bool) error {
	n, labels := len(t.rows), labelsOf(t.rows)
	first, second := t.columns, labels // along the side that starts with the first variable, and the other
	if !lower {
		first, second = labels, t.columns
	}
	both := first != nil && second != nil
	lone := t.before
	if !lower {
		lone = t.after
	}
	var lacksDiagonal bool
	switch {
	case both && agreement(first[1:], second) > agreement(first, second),
		both && n == 1 && k == Distances && !alike(first[0], second[0]),
		second != nil && ordinal(second[0]) == "2" && (first == nil || ordinal(first[0]) == "1") && n > 1:
		lacksDiagonal = true
	case n == 1 || both && agreement(first, second) == n && t.corner == "" && !areNumbers(t.columns):
	case k != Distances:
		t.unsettled, t.spareColumn = true, t.spareColumn || lone != ""
	case t.everyDiagonal(func(x float64) bool { return x == 0 }) || t.peaksOnDiagonal():
	case labels == nil && t.columns == nil && t.edgeCounts():
		return faultAt(t.firstLine(), "the first numbers count upwards, so they may be labels or distances: add the zero diagonal")
	case labels == nil || lone != "" || !lower && t.columns != nil:
		lacksDiagonal = true
	}
	switch {
	case lacksDiagonal && lower:
		t.addRow(0)
		t.addColumn(n)
	case lacksDiagonal:
		t.addRow(n)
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
	if !t.unsettled || t.peaksOnDiagonal() && (len(t.rows) > 2 || t.at(0, 0) == 1) || t.everyDiagonal(isOneOrZero) || t.scale != 0 {
		return nil
	}
	small := t.every(func(i, j int) bool { return !t.has(i, j) || math.Abs(t.at(i, j)) <= 1 })
	definite := t.isNearlyDefinite()
	if small && (t.spareColumn || !definite) {
		return faultAt(t.firstLine(), "this looks like a triangle of correlations with no diagonal: put a 1 on the diagonal for each variable, or if the diagonal is there, give the full matrix")
	}
	if small || !definite {
		t.notes = append(t.notes, "the edge of the triangle was taken for its diagonal: if the file leaves the diagonal out, add it")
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

// checkTotals refuses margins, which leave a table square and symmetric.
func (t *table) checkTotals() error {
	last := len(t.rows) - 1
	if last < 2 {
		return nil
	}
	named := totalLabel.MatchString(t.rows[last].label) || t.columns != nil && totalLabel.MatchString(t.columns[last])
	switch {
	case named && t.sumsUp(last):
		return faultAt(t.rows[last].line, "the last row and column hold totals: delete them, or rename them if they are a variable")
	case last > 2 && t.rows[last].label == "" && t.columns == nil && t.sumsUp(last):
		t.notes = append(t.notes, "the last row is the sum of the others: if it holds totals, delete it and the last column")
	}
	return nil
}

// sumsUp reports whether a row is about the sum of those above it.
func (t *table) sumsUp(last int) bool {
	all := 0.0
	for j := range min(last, t.width()) {
		sum, size := 0.0, 0.0
		for i := range last {
			if t.has(i, j) {
				sum, size = sum+t.at(i, j), size+math.Abs(t.at(i, j))
			}
		}
		if !t.has(last, j) || math.Abs(sum-t.at(last, j)) > 0.01*size {
			return false
		}
		all += size
	}
	return all > 0
}

// misshapen says why a table is not square.
func (t *table) misshapen() error {
	n, width, labels := len(t.rows), t.width(), labelsOf(t.rows)
	last := t.rows[n-1]
	fault := func(line int, format string, args ...any) error { return misfit{faultAt(line, format, args...)} }
	long := func(r row) bool { return len(r.cells) > n }
	firstLong := slices.IndexFunc(t.rows, long)
	switch {
	case n > width && totalLabel.MatchString(last.label), n == width+1 && n > 2 && t.sumsUp(n-1):
		return faultAt(last.line, "the last row holds totals: delete it")
	case width > n && len(t.columns) == width && totalLabel.MatchString(t.columns[width-1]):
		return faultAt(t.firstLine(), "the last column holds totals: delete it")
	case n > width && t.isPairList():
		return faultAt(t.firstLine(), "the table lists one pair a line (long format): pivot it to a square, with xtabs in R or pivot in pandas")
	case n > 2 && firstLong >= 0 && !slices.ContainsFunc(t.rows[firstLong+1:], long) && len(t.rows[(firstLong+1)%n].cells) == n:
		return fault(t.rows[firstLong].line, "row %d has %d values, but there are %d rows: remove the extra ones", firstLong+1, len(t.rows[firstLong].cells), n)
	case labels != nil && n > width && width > 1 && n%width == 0 && lastWord(labels[0]) == lastWord(labels[width]):
		return faultAt(t.rows[width].line, "the rows start again at %s, so there is more than one matrix: keep one", quoted(labels[width]))
	}
	if extra, other := unmatched(labels, t.columns), unmatched(t.columns, labels); extra >= 0 && n > width {
		return fault(t.rows[extra].line, "the row %s has no column: delete the row, or add its column", quoted(labels[extra]))
	} else if other >= 0 && width > n {
		return faultAt(t.firstLine(), "the column %s has no row, or its row is empty: delete the column, or fill in its row", quoted(t.columns[other]))
	}
	if len(t.columns) > widest(t.rows) && widest(t.rows) == n {
		return faultAt(t.firstLine(), "the header names %d columns, but the rows have %d: fill in or remove the empty ones", len(t.columns), n)
	}
	shape := fmt.Sprintf("the table is %d×%d, which is not square", n, width)
	if last.line > t.firstLine() {
		shape = fmt.Sprintf("lines %d to %d: %s", t.firstLine(), last.line, shape)
	}
	if n > width {
		return fault(0, "%s; it looks like data rather than a covariance: save cov(data) instead, or delete the rows that are not of the matrix", shape)
	}
	return fault(0, "%s: keep only the matrix and its labels, or if it is data save its covariance", shape)
}

func lastWord(s string) string { return s[strings.LastIndexByte(s, ' ')+1:] }

// isPairList reports whether each row is two names or indices and a value.
func (t *table) isPairList() bool {
	if t.width() == 1 {
		return labelsOf(t.rows) != nil && !slices.ContainsFunc(t.rows, func(r row) bool { return !strings.Contains(r.label, " ") })
	}
	return t.width() == 3 && t.every(func(i, j int) bool { return j == 2 || t.cell(i, j).isDigits() && t.at(i, j) <= float64(len(t.rows)) })
}

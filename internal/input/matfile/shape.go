package matfile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

var totalLabel = regexp.MustCompile(`(?i)^(?:(?:grand|row|col|column)\W*)?(?:totals?|sums?|all|summe|gesamt|somme|σ|means?|averages?|avg)\W*$`)

// checkSize holds the table to the size that its printout states.
func (t *table) checkSize() error {
	if t.size > 0 && t.size != len(t.rows) {
		return faultAt(t.sizeLine, "this announces %s, but the table has %d: give the whole table, or correct this line", counted(t.size, "row"), len(t.rows))
	}
	return nil
}

// checkTotals refuses margins, which leave a table square and symmetric.
func (t *table) checkTotals() error {
	last := len(t.rows) - 1
	named := totalLabel.MatchString(t.rows[last].label) || len(t.columns) > last && totalLabel.MatchString(t.columns[last])
	switch {
	case last > 1 && named && (t.sumsUp(last, 1) || t.sumsUp(last, last)):
		return faultAt(t.rows[last].line, "the last row holds totals or averages: delete it and any column of them, or rename it if it is a variable")
	case last > 2 && t.Kind != anyShape && t.rows[last].label == "" && t.columns == nil && t.sumsUp(last, 1):
		t.note("the last row is the sum of the others: if it holds totals, delete it and the last column")
	}
	return nil
}

// sumsUp reports whether a row is about the sum of those above it, over a divisor.
func (t *table) sumsUp(last, divisor int) bool {
	const tolerance = 0.01 // the entries may be rounded
	for j := range min(last, t.width()) {
		column := slices.DeleteFunc(mapped(t.rows[:last], func(r row) float64 { return t.value(cellAt(r.cells, j)) }), math.IsNaN)
		if !(math.Abs(floats.Sum(column)-float64(divisor)*t.at(last, j)) <= tolerance*floats.Norm(column, 1)) {
			return false
		}
	}
	return t.largest() > 0
}

// misshapen says why a table is not square.
func (t *table) misshapen() error {
	n, width, labels := len(t.rows), t.width(), labelsOf(t.rows)
	stacked := n > width && width > 1 && n%width == 0
	long := slices.IndexFunc(t.rows, func(r row) bool { return len(r.cells) > n })
	switch extra, other := unmatched(labels, t.columns), unmatched(t.columns, labels); {
	case n > width && totalLabel.MatchString(t.rows[n-1].label), n == width+1 && n > 2 && t.sumsUp(n-1, 1):
		return faultAt(t.rows[n-1].line, "the last row holds totals or averages: delete it")
	case width > n && len(t.columns) == width && totalLabel.MatchString(t.columns[width-1]):
		return faultAt(t.firstLine(), "the last column holds totals or averages: delete it")
	case stacked && labels != nil && (hasRepeats(mapped(labels, lastWord)) || lastWord(labels[1]) == "Covariance"),
		stacked && t.every(func(i, j int) bool { return t.at(i, j) == t.at(i-i%width+j, i%width) }):
		return faultAt(t.rows[width].line, "a second matrix starts on this line or earlier, and a file cannot hold more than one matrix: keep one")
	case n > 2 && count(t.rows, func(r row) bool { return len(r.cells) == n }) == n-1 && long >= 0:
		return misfitLength(t.rows, long)
	case extra >= 0 && n > width:
		return misfit{faultAt(t.rows[extra].line, "the row %s has no column: delete the row, or add its column", quoted(labels[extra]))}
	case other >= 0 && width > n:
		return faultAt(t.firstLine(), "the column %s has no row, or its row is empty: delete the column, or fill in its row", quoted(t.columns[other]))
	case len(t.columns) > n && widest(t.rows) == n:
		return faultAt(t.firstLine(), "the header names %d columns, but the rows have %d: fill in or remove the empty ones", len(t.columns), n)
	}
	return misfit{faultAt(t.firstLine(), "%w", t.Kind.notSquare(n, width))}
}

// unmatched returns the first label that the others lack, if the lists have any in common, or -1.
func unmatched(labels, others []string) int {
	known := keySet(others)
	lacks := func(s string) bool { return !known[key(s)] && !known[ordinal(s)] }
	if all(labels, lacks) {
		return -1
	}
	return slices.IndexFunc(labels, lacks)
}

func (k Kind) notSquare(rows, columns int) error {
	remedy := remedies[k].rawData
	if rows < columns {
		remedy = remedies[anyShape].rawData
	}
	return fmt.Errorf("the table is %d×%d, which is not square; %s", rows, columns, remedy)
}

func lastWord(s string) string { return s[strings.LastIndexByte(s, ' ')+1:] }

// indexName matches what stands over a column that only numbers the rows.
var indexName = regexp.MustCompile(`(?i)^(?:id|index|row|case|obs|no\.?|unnamed: 0)$`)

// showsSymmetry reports whether the layout shows that a table is meant to be symmetric:
// it is a triangle, or has the same labels on both sides.
func (t *table) showsSymmetry() bool {
	return len(t.rows) > 1 && (t.isLower() || t.isUpper() || agreement(labelsOf(t.rows), t.columns) == len(t.rows))
}

// showsNumbersAreLabels reports whether the layout alone marks the labels: nothing,
// or a name such as id, stands in the corner between a header and a first column.
func (b *layout) showsNumbersAreLabels() bool {
	t, labels := b.table, labelsOf(b.table.rows)
	if labels == nil || t.columns == nil {
		return !b.index && areMostlyNames(t.columns)
	}
	marked := b.openCorner || indexName.MatchString(t.corner) || t.corner == "" && b.index && counts(labels)
	return marked && !hasRepeats(labels) && (!b.index || areDigits(labels)) && (!b.header || ascends(t.columns) || areDigits(t.columns))
}

// takeRectangle takes the values as they stand. It refuses a gap, and an edge that may be labels.
func (t *table) takeRectangle() error {
	n, width := len(t.rows), t.width()
	for i := range n {
		for j := range width {
			if !t.has(i, j) {
				return misfit{faultAt(t.line(i, j), "the value in row %d, column %d is missing: fill it in, or start the line with # if it is a title or a note", i+1, j+1)}
			}
			t.values = append(t.values, t.at(i, j))
		}
	}
	t.describe(t.columns != nil && !slices.Equal(t.columns, labelsOf(t.rows)), "under the header "+quoted(strings.Join(t.columns, " ")))
	if width == 2 && t.delimiter == ',' && t.columns == nil && areDigits(mapped(t.rows, func(r row) string { return r.cells[1].text })) {
		t.note("the commas were taken to separate two columns: if they are decimal commas, write points")
	}
	symmetric := n == width && t.every(func(i, j int) bool { return t.at(i, j) == t.at(j, i) })
	if width == 3 && n > 1 && !symmetric && all(t.rows, func(r row) bool { return areDigits(texts(r.cells[:2])) }) {
		t.note(`the file was read as a matrix of three columns: if it is a list of pairs, give it the header "from to value"`)
	}
	if err := t.doubtEdge("column", t.firstColumn(), n*(width-1)); err != nil || t.columns != nil {
		return err
	}
	return t.doubtEdge("row", texts(t.rows[0].cells), (n-1)*width)
}

// doubtEdge refuses a first row or column that both counts, or gives the size, and is
// whole numbers among so many others that are not. One of the two signs gets a note.
func (t *table) doubtEdge(name string, edge []string, others int) error {
	if len(edge) < 2 && edge[0] != "0" || others == 0 || !areDigits(edge) || hasRepeats(edge) {
		return nil
	}
	numbering := counts(edge) && (len(edge) > 2 || edge[len(edge)-1] == "1") || strings.Join(edge, " ") == fmt.Sprint(len(t.rows)-1, t.width())
	if unlike := t.isMostlyDecimal(others); numbering && unlike {
		return faultAt(t.firstLine(), "the first %s may number the table or may hold entries: if it is only numbering, delete it; otherwise write its first number with a decimal point, as %s.0", name, edge[0])
	} else if numbering || unlike {
		t.note("the first %s was taken for entries: delete it if it only labels the table", name)
	}
	return nil
}

// checkNothingIsLost refuses an empty line in a vector, and a column of numbers that was taken for labels.
func (b *layout) checkNothingIsLost(lines []*line) error {
	gaps := map[int]int{} // a line after a gap of each size
	for i := 1; i < len(lines); i++ {
		gaps[lines[i].number-lines[i-1].number] = lines[i].number
	}
	switch firsts := column(lines, 0); {
	case b.Kind != anyShape:
	case b.table.width() == 1 && gaps[1] > 0 && gaps[2] > 0 && !slices.ContainsFunc(b.lines, func(l line) bool { return l.number == gaps[2]-1 }):
		return faultAt(gaps[2]-1, "this line is empty, so a value may be missing: fill it in, or delete the line")
	case !b.index && b.margin > 0 && areDigits(firsts) && !counts(firsts):
		return faultAt(lines[0].number, "a column of words follows a column of numbers: keep only one column of labels, and put it first")
	}
	return nil
}

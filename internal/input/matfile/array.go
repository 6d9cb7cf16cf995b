package matfile

import (
	"regexp"
	"slices"
	"strconv"
)

// indexName matches what stands over a column that only numbers the rows.
var indexName = regexp.MustCompile(`(?i)^(?:|id|index|row|case|obs|no\.?|unnamed: 0)$`)

// showsSymmetry reports whether the layout shows that a table is meant to be symmetric:
// it is a triangle, or has the same labels on both sides.
func (t *table) showsSymmetry() bool {
	return len(t.rows) > 1 && (t.isLower() || t.isUpper() || agreement(labelsOf(t.rows), t.columns) == len(t.rows))
}

// showsNumbersAreLabels reports whether the layout alone marks the labels: nothing,
// or a name such as id, stands in the corner between a header and a first column.
func (b *layout) showsNumbersAreLabels() bool {
	t := b.table
	labels := labelsOf(t.rows)
	if b.header && labels == nil {
		return areMostlyNames(t.columns)
	}
	return t.columns != nil && indexName.MatchString(t.corner) && labels != nil && !hasRepeats(labels) &&
		(!b.index || areDigits(labels) && (b.delimiter != aligned || counts(labels))) && (!b.header || ascends(t.columns) || areDigits(t.columns))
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
	row, column := texts(t.rows[0].cells), t.firstColumn()
	isSize := slices.Equal(row, []string{strconv.Itoa(n - 1), strconv.Itoa(width)})
	for _, edge := range []struct {
		name    string
		suspect bool
		rest    int
	}{
		{"row", t.columns == nil && (isSize || areDigits(row) && counts(row) && (width > 2 || width == 2 && row[0] == "0")), (n - 1) * width},
		{"column", areDigits(column) && counts(column) && n > 2, n * (width - 1)},
	} {
		switch {
		case !edge.suspect || edge.rest == 0:
		case 2*t.decimals() > edge.rest:
			return faultAt(t.firstLine(), "the first %s may number the table or belong to it: delete it, or if it holds entries write the first with a decimal point, as %s.0", edge.name, row[0])
		default:
			t.note("the first %s was taken for entries: delete it if it only numbers the table", edge.name)
		}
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

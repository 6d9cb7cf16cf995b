package matfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
)

// indexName matches what stands over a column that only numbers the rows.
var indexName = regexp.MustCompile(`(?i)^(?:|id|index|row|case|obs|no\.?|unnamed: 0)$`)

// readAnyShape reads a table that need not be square. With no symmetry to show a
// mistake, it takes no row for a caption, and a number for a label only where the
// layout says so.
func (p *page) readAnyShape() (*table, error) {
	t, err := p.readTable(Options{Kind: Complete})
	if err == nil && len(t.rows) > 1 && (t.isLower() || t.isUpper() || agreement(labelsOf(t.rows), t.columns) == len(t.rows)) {
		return t, nil
	}
	if list := p.findPairs(anyShape); list != nil {
		return assemble(p.pairTable(list, Options{Kind: anyShape}))
	}
	return p.readTable(Options{Kind: anyShape})
}

// showsNumbersAreLabels reports whether the layout alone marks the labels: nothing,
// or a name such as id, stands in the corner between a header and a first column.
func (b *builder) showsNumbersAreLabels() bool {
	t := b.table
	labels := labelsOf(t.rows)
	if b.header != nil && labels == nil {
		return areMostlyNames(t.columns) && t.columns != nil
	}
	return t.columns != nil && indexName.MatchString(t.corner) && labels != nil && repeated(labels) < 0 &&
		(!b.index || areDigits(labels) && (b.delimiter != aligned || counts(labels))) && (b.header == nil || ascends(t.columns) || areDigits(t.columns))
}

// takeRectangle takes the values as they stand. It refuses a gap, and an edge that may be labels.
func (t *table) takeRectangle() error {
	n, width := len(t.rows), t.width()
	var column []string
	decimals := 0
	for i := range n {
		column = append(column, t.cell(i, 0).text)
		for j := range width {
			if !t.has(i, j) {
				return misfit{faultAt(t.line(i, j), "the value in row %d, column %d is missing: fill it in, or start the line with # if it is a title or a note", i+1, j+1)}
			} else if x := t.at(i, j); x != math.Trunc(x) {
				decimals++
			}
			t.values = append(t.values, t.at(i, j))
		}
	}
	row := texts(t.rows[0].cells)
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
		case 2*decimals > edge.rest:
			return faultAt(t.firstLine(), "the first %s may number the table or belong to it: delete it, or if it holds entries write the first with a decimal point, as %s.0", edge.name, row[0])
		default:
			t.note("the first %s was taken for entries: delete it if it only numbers the table", edge.name)
		}
	}
	return nil
}

// checkNoRowIsLost refuses what may be a row that was skipped, or a column that was taken for labels.
func (b *builder) checkNoRowIsLost(lines []*line) error {
	var firsts []string
	gaps := map[int]int{} // the first line after a gap of each size
	for i, l := range lines {
		firsts = append(firsts, l.cells[0].text)
		if i > 0 {
			gaps[l.number-lines[i-1].number] = l.number
		}
	}
	for _, l := range b.lines {
		if !b.used[l.number] && !isComment(l.text) && l.number > lines[0].number && (l.number < lines[len(lines)-1].number || len(l.cells) == len(lines[0].cells) && !titleWords.MatchString(l.text)) {
			return misfit{faultAt(l.number, "%s is not a row of numbers: correct it, or start it with # if it is a note", quoted(phrase(l.cells)))}
		}
	}
	switch {
	case b.table.width() == 1 && gaps[1] > 0 && gaps[2] > 0 && !slices.ContainsFunc(b.lines, func(l line) bool { return l.number == gaps[2]-1 }):
		return faultAt(gaps[2]-1, "this line is empty, so a value may be missing: fill it in, or delete the line")
	case !b.index && labelsOf(b.table.rows) != nil && areDigits(firsts) && !counts(firsts):
		return faultAt(lines[0].number, "a column of words follows a column of numbers: keep only one column of labels, and put it first")
	}
	return nil
}

package matfile

import (
	"slices"
	"strconv"
	"strings"
)

// A block is a run of rows with the lines above it. A wide matrix is printed as several.
type block struct {
	above []*line
	rows  []row
	bare  map[string]bool // the labels below its first row that stand alone
}

// blocks divides the rows wherever a header or a range of columns stands between them.
func (b *builder) blocks(rows []row) (blocks []block, below []*line) {
	for i := range b.lines {
		l := &b.lines[i]
		if len(rows) == 0 || rows[0].line != l.number {
			below = append(below, l)
			if blocks != nil && b.isBareLabel(l) {
				blocks[len(blocks)-1].bare[phrase(l.bareLabel())] = true
			}
			continue
		}
		if blocks == nil || slices.ContainsFunc(below, b.startsBlock) {
			blocks = append(blocks, block{above: below, bare: map[string]bool{}})
		}
		last := &blocks[len(blocks)-1]
		last.rows, b.used[l.number] = append(last.rows, rows[0]), true
		rows, below = rows[1:], nil
	}
	return blocks, below
}

func (b *builder) startsBlock(l *line) bool {
	switch {
	case l.role == heading || l.repeatsLabels || columnRange.MatchString(l.text) || strings.HasPrefix(l.text, "$"): // R lists its elements so
		return true
	case isComment(l.text) && !b.known[key(l.cells[0].text)] || b.isBareLabel(l):
		return false
	case b.delimiter != aligned:
		return len(l.cells) > max(b.labelColumns, 1)
	}
	return l.cells[0].start > b.labelEnd || 2*b.matches(texts(l.cells)) >= len(l.cells)
}

// isBareLabel reports whether a line is the label of a row, with no values in this block.
func (b *builder) isBareLabel(l *line) bool {
	label := l.bareLabel()
	inMargin := len(label) <= b.labelColumns || b.delimiter == aligned && l.cells[0].start < b.labelEnd
	return inMargin && b.known[key(phrase(label))]
}

// join adds a block's columns to the table.
func (b *builder) join(bl block) error {
	t := b.table
	if t.rows != nil && t.rows[0].label != "" && !slices.ContainsFunc(t.rows, func(r row) bool { return r.label == bl.rows[0].label }) {
		return secondTable(bl)
	}
	if err := checkLabelled(bl.rows); err != nil {
		return err
	}
	if b.delimiter == aligned {
		if err := placeColumns(bl.rows, b.labelEnd); err != nil {
			return err
		}
	}
	names, err := b.findHeader(bl)
	if err != nil {
		return err
	}
	if b.delimiter != aligned {
		names = b.dropEmptyColumns(bl.rows, names)
	}
	offset, width := t.width(), max(widest(bl.rows), len(names))
	ranged, err := b.checkRange(bl, offset, width)
	switch {
	case err != nil:
		return err
	case offset > 0 && offset+width > maxLineCells:
		return errTooWide
	case t.rows == nil && len(t.skipped) > 0 && names == nil:
		return faultAt(bl.rows[0].line, "there are rows of statistics, but no header to tell them from variables: delete those rows")
	case t.rows == nil:
		t.rows, t.columns = bl.rows, names
		return nil
	}
	if names == nil && !ranged || (names == nil) != (t.columns == nil) ||
		names != nil && !slices.ContainsFunc(names, func(s string) bool { return !slices.Contains(t.columns, s) }) {
		return secondTable(bl)
	}
	t.columns = append(t.columns, names...)
	return t.extend(bl, offset)
}

func secondTable(bl block) error {
	return misfit{faultAt(bl.rows[0].line, "a second table starts here, which does not continue the first: keep only the matrix")}
}

// extend appends a block to the rows that have its labels. A lower triangle
// leaves out rows at the top of a block, and an upper one adds rows at the bottom.
func (t *table) extend(bl block, offset int) error {
	i := slices.IndexFunc(t.rows, func(r row) bool { return r.label == bl.rows[0].label })
	if i < 0 || bl.rows[0].label == "" && len(bl.rows) != len(t.rows) {
		return secondTable(bl)
	}
	lost := func(i int) error {
		return faultAt(bl.rows[0].line, "the block of columns that starts here has no row %s: paste the whole printout", quoted(t.rows[i].label))
	}
	if i > offset || i > 0 && len(t.rows[0].cells) == offset && offset > 1 && !t.has(1, 0) {
		return lost(i - 1)
	}
	for _, r := range bl.rows {
		for ; i < len(t.rows) && t.rows[i].label != r.label; i++ {
			if !bl.bare[t.rows[i].label] {
				return lost(i)
			}
		}
		if i == len(t.rows) {
			if i < offset-1 || len(t.rows) > 1 && t.has(1, 0) {
				return faultAt(r.line, "the row %s is missing from the block of columns before: paste the whole printout", quoted(r.label))
			}
			t.rows = append(t.rows, row{label: r.label, line: r.line})
		}
		to := &t.rows[i]
		if len(to.cells) > 0 && int(to.cells[len(to.cells)-1].line) <= to.line {
			to.cells = slices.Clone(to.cells) // the page keeps its own
		}
		to.cells = append(append(to.cells, make([]cell, offset-len(to.cells))...), r.cells...)
		i++
	}
	if i < len(t.rows) && !bl.bare[t.rows[i].label] {
		return lost(i)
	}
	return nil
}

// checkLabelled refuses a row with no label among rows that have one.
func checkLabelled(rows []row) error {
	if i := slices.Index(labelsOf(rows), ""); i >= 0 {
		return misfit{faultAt(rows[i].line, "these numbers have no label, unlike the other rows: label them, or if they are p-values or counts, print the matrix without them")}
	}
	return nil
}

// checkRange holds a block to the "Columns 4 through 6" above it.
func (b *builder) checkRange(bl block, offset, width int) (found bool, err error) {
	for _, l := range bl.above {
		m := columnRange.FindStringSubmatch(l.text)
		if m == nil {
			continue
		}
		if m[1] != strconv.Itoa(offset+1) || m[2] != strconv.Itoa(offset+width) && (m[2] != "" || width != 1) {
			return true, faultAt(l.number, "this announces %s, but what follows is columns %d to %d: paste the whole printout", quoted(strings.TrimSpace(l.text)), offset+1, offset+width)
		}
		found, b.used[l.number] = true, true
	}
	return found, nil
}

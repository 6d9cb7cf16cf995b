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
}

// divideIntoBlocks starts a block wherever a header or a range of columns stands between rows.
func (b *layout) divideIntoBlocks(rows []row) (blocks []block, below []*line) {
	wrapped := hasRepeats(labelsOf(rows))
	for i := range b.lines {
		l := &b.lines[i]
		var r row
		switch {
		case len(rows) > 0 && rows[0].line == l.number:
			r, rows = rows[0], rows[1:]
		case wrapped && b.isBareLabel(l):
			r = row{label: phrase(l.bareLabel()), line: l.number}
		default:
			below = append(below, l)
			continue
		}
		if blocks == nil || slices.ContainsFunc(below, b.startsBlock) {
			blocks = append(blocks, block{above: below})
		}
		last := &blocks[len(blocks)-1]
		last.rows, b.used[l.number], below = append(last.rows, r), true, nil
	}
	return blocks, below
}

func (b *layout) startsBlock(l *line) bool {
	switch {
	case b.headers[l.number] || columnRange.MatchString(l.text) || strings.HasPrefix(l.text, "$"): // R lists its elements so
		return true
	case isComment(l.text) && !b.known[key(l.cells[0].text)] || b.isBareLabel(l):
		return false
	case b.delimiter != aligned:
		return len(l.cells) > max(int(b.margin), 1)
	}
	names := texts(b.groupByLabels(l.cells, false))
	return l.cells[0].start > b.margin || 2*b.matches(names) >= len(names)
}

// isBareLabel reports whether a line is the label of a row, with no values in this block.
func (b *layout) isBareLabel(l *line) bool {
	label := l.bareLabel()
	return (b.delimiter != aligned && len(label) <= int(b.margin) || b.delimiter == aligned && label[0].start < b.margin) && b.known[key(phrase(label))]
}

// join adds a block's columns to the table.
func (b *layout) join(bl block) error {
	t, top := b.table, bl.rows[0]
	second := misfit{faultAt(top.line, "a second table starts here, which does not continue the first: keep only the matrix")}
	start := slices.IndexFunc(t.rows, func(r row) bool { return r.label == top.label })
	if t.rows != nil && (start < 0 || top.label == "" && len(bl.rows) != len(t.rows)) {
		return second
	} else if i := slices.Index(labelsOf(bl.rows), ""); i >= 0 {
		return misfit{faultAt(bl.rows[i].line, "these numbers have no label, unlike the other rows: label them, or if they are p-values or counts, print the matrix without them")}
	} else if len(bl.rows) > 4*MaxOrder && b.Kind != anyShape {
		return misfit{errTooLarge}
	}
	names, err := b.arrange(bl)
	if err != nil {
		return err
	}
	offset, width := t.width(), max(widest(bl.rows), len(names))
	ranged, err := b.checkRange(bl, offset, width)
	switch {
	case err != nil:
		return err
	case t.rows == nil && len(t.skipped) > 0 && names == nil:
		return faultAt(top.line, "some rows are named like statistics, such as means or counts, and there is no header to show whether they are variables: delete those rows")
	case t.rows == nil:
		t.rows, t.columns = bl.rows, names
		return nil
	case offset+width > maxLineCells:
		return errTooLarge
	case names == nil && !ranged, (names == nil) != (t.columns == nil), names != nil && all(names, func(s string) bool { return slices.Contains(t.columns, s) }):
		return second
	}
	t.columns = append(t.columns, names...)
	return t.extend(bl.rows, start, offset)
}

// extend appends a block to the rows from start on. A lower triangle leaves
// out rows at the top of a block, and an upper one adds rows at the bottom.
func (t *table) extend(rows []row, start, offset int) error {
	upper := len(t.rows) == 1 || !t.has(1, 0)
	for i := len(t.rows); i < start+len(rows) && upper && i >= offset-1; i++ {
		t.rows = append(t.rows, row{label: rows[i-start].label, line: rows[i-start].line})
	}
	if start > offset || start > 0 && upper && offset > 1 && len(t.rows[0].cells) == offset || !slices.EqualFunc(t.rows[start:], rows, func(a, b row) bool { return a.label == b.label }) {
		return faultAt(rows[0].line, "the block of columns that starts here does not have the same rows as the block before it: paste the whole printout")
	}
	for i, r := range rows {
		to := &t.rows[start+i]
		to.cells = append(append(to.cells, make([]cell, offset-len(to.cells))...), r.cells...)
	}
	return nil
}

// checkRange holds a block to the "Columns 4 through 6" above it.
func (b *layout) checkRange(bl block, offset, width int) (found bool, err error) {
	for _, l := range bl.above {
		if m := columnRange.FindStringSubmatch(l.text); m != nil {
			if m[1] != strconv.Itoa(offset+1) || m[2] != strconv.Itoa(offset+width) && (m[2] != "" || width != 1) {
				return true, faultAt(l.number, "this announces %s, but what follows is columns %d to %d: paste the whole printout", quoted(oneLine(l.text)), offset+1, offset+width)
			}
			found, b.used[l.number] = true, true
		}
	}
	return found, nil
}

package matfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A builder lays out the lines of a page as a table, under one reading.
type builder struct {
	*page
	reading
	kind  Kind
	table *table

	header   *line // the row that the reading takes for a header
	sizeLine *line

	labelColumns int             // in delimited text
	labelEnd     int32           // in aligned text
	known        map[string]bool // the keys of the row labels
	firstLabels  []string
	used         map[int]bool // the lines that are accounted for
}

// A block is a run of rows with the lines above it. A wide matrix is printed as several.
type block struct {
	above []*line
	rows  []row
	bare  map[string]bool // the labels below its first row that stand alone
}

func (b *builder) build(lines []*line) error {
	rows, stubs, err := b.cutLabels(lines)
	if err != nil {
		return err
	}
	b.known, b.used = keySet(labelsOf(rows)), map[int]bool{}
	blocks, below := b.blocks(rows)
	b.firstLabels = labelsOf(blocks[0].rows)
	if len(blocks[0].rows) > 4*MaxOrder {
		return errTooWide
	}
	hasStatistics := len(blocks) == 1 && b.kind != Distances
	if hasStatistics {
		blocks[0].rows = b.dropStatistics(blocks[0], stubs)
		b.known = keySet(labelsOf(blocks[0].rows))
	}
	for _, bl := range blocks {
		if err := b.join(bl); err != nil {
			return err
		}
	}
	t := b.table
	if len(blocks) > 1 {
		t.layout = append(t.layout, fmt.Sprintf("%d blocks of columns", len(blocks)))
	}
	if hasStatistics {
		b.dropStatisticColumns()
	}
	first, last := lines[0], lines[len(lines)-1]
	if above := blocks[0].above; len(above) > 0 {
		t.before = b.loneLabel(above[len(above)-1], first.number-1)
	}
	if len(below) > 0 {
		t.after = b.loneLabel(below[0], last.number+1)
	}
	t.spareColumn = t.columns == nil && b.delimiter != '|' && (last.padded && len(first.cells) < len(last.cells) || t.spareColumn)
	return b.skipTheRest(first.number)
}

// loneLabel returns the text of a line next to the rows that may be a row with no values.
func (b *builder) loneLabel(l *line, number int) string {
	text := phrase(l.cells)
	if b.firstLabels == nil || l.number != number || b.used[l.number] || isComment(l.text) || titleWords.MatchString(text) || strings.Count(text, " ") > 2 {
		return ""
	}
	return text
}

// blocks divides the rows wherever a header or a range of columns stands between them.
func (b *builder) blocks(rows []row) (blocks []block, below []*line) {
	for i := range b.lines {
		l := &b.lines[i]
		if len(rows) == 0 || rows[0].line != l.number {
			if below = append(below, l); blocks != nil && b.isBareLabel(l) {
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
	case l.role == heading || columnRange.MatchString(l.text):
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
	case offset+width > maxLineCells:
		return errTooWide
	case t.rows == nil && len(t.skipped) > 0 && names == nil:
		return faultAt(bl.rows[0].line, "there are rows of statistics, but no header to tell them from variables: delete those rows")
	case t.rows == nil:
		t.rows, t.columns = bl.rows, names
		return nil
	}
	earlier := keySet(t.columns)
	if names == nil && !ranged || (names == nil) != (t.columns == nil) ||
		names != nil && !slices.ContainsFunc(names, func(s string) bool { return !earlier[key(s)] }) {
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
		if len(to.wraps) == 0 {
			to.cells = slices.Clone(to.cells) // the page keeps its own
		}
		to.cells = append(append(to.cells, make([]cell, offset-len(to.cells))...), r.cells...)
		to.wraps = append(to.wraps, wrap{offset, r.line})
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

// skipTheRest accounts for the lines that are not part of the table.
func (b *builder) skipTheRest(firstRow int) error {
	t := b.table
	if err := t.checkUnits(firstRow-1, t.corner); err != nil {
		return err
	}
	names := keySet(t.columns)
	var numbers []int
	var sample string
	for i := range b.lines {
		l := &b.lines[i]
		if b.used[l.number] {
			continue
		}
		text := phrase(l.cells)
		if b.delimiter == aligned || isComment(l.text) {
			text = l.text
		}
		if b.isBareLabel(l) || names[key(text)] {
			continue
		}
		if (l.role == values || !isComment(l.text) && l.number > firstRow) && strings.ContainsAny(text, "0123456789") && b.startsWithLostLabel(l, names) {
			return misfit{faultAt(l.number, "%s starts like a row, but its values cannot be read: correct it", quoted(phrase(l.cells)))}
		}
		if l != b.sizeLine {
			if err := t.skip(l.number, text, l.number < firstRow); err != nil {
				return err
			}
		}
		if _, isScale := scaleOf(phrase(l.cells)); !isScale {
			if numbers = append(numbers, l.number); sample == "" {
				sample = strings.TrimSpace(text)
			}
		}
	}
	t.recordSkipped(numbers, sample)
	return nil
}

// startsWithLostLabel reports whether a line starts with the name of a column that has no row.
func (b *builder) startsWithLostLabel(l *line, names map[string]bool) bool {
	for n := 1; n < min(len(l.cells), 5) && len(b.known) > 0; n++ {
		if k := key(phrase(l.cells[:n])); names[k] && !b.known[k] && !statistic.MatchString(k) {
			return true
		}
	}
	return false
}

// recordSkipped names skipped lines, in runs, and quotes the first.
func (t *table) recordSkipped(numbers []int, first string) {
	var runs []string
	for i := 0; i < len(numbers); i++ {
		from := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		run := strconv.Itoa(numbers[from])
		if i > from {
			run += "–" + strconv.Itoa(numbers[i])
		}
		if from == 0 {
			run += " (" + quoted(first) + ")"
		}
		runs = append(runs, run)
	}
	switch {
	case len(numbers) == 1:
		t.skipped = append(t.skipped, "line "+runs[0])
	case len(numbers) > 1:
		t.skipped = append(t.skipped, "lines "+listed(runs, 4))
	}
}

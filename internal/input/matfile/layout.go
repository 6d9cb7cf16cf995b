package matfile

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// A layout arranges the lines of a page as a table, under one reading.
type layout struct {
	*page
	reading
	table *table

	headers     map[int]bool    // the numbers of the lines that are headers, though they hold numbers
	used        map[int]bool    // the same for all lines that are part of the table
	known       map[string]bool // the keys of the row labels
	firstLabels []string        // those of the first block of columns
	margin      int32           // where the labels end: a column of the table, or of aligned text
	remarks     cell            // the first of the words that were cut from the right, with its place for a start
	openCorner  bool            // the header leaves the margin empty
	blocks      int
}

func (b *layout) build() error {
	b.headers, b.used = map[int]bool{}, map[int]bool{}
	t, lines := b.table, b.withoutHeaders()
	if len(lines) == 0 {
		return errNoNumbers
	}
	rows, err := b.cutLabels(lines)
	if err != nil {
		return err
	}
	b.known = keySet(labelsOf(rows))
	blocks, below := b.divideIntoBlocks(rows)
	b.blocks, b.firstLabels = len(blocks), labelsOf(blocks[0].rows)
	if len(blocks) == 1 && b.Kind != Distances && b.Kind != anyShape {
		blocks[0].rows = b.dropStatistics(blocks[0])
	}
	for _, bl := range blocks {
		if err := b.join(bl); err != nil {
			return err
		}
	}
	err = b.dropSpareColumns()
	t.skipped = append(t.skipped, b.skipped...)
	t.describe(len(blocks) > 1, counted(len(blocks), "block")+" of columns")
	first, last := lines[0], lines[len(lines)-1]
	t.before, t.after = b.loneLabel(blocks[0].above, first.number-1), b.loneLabel(below, last.number+1)
	t.spareColumn = t.columns == nil && b.delimiter != '|' && (last.padded && len(first.cells) < len(last.cells) || t.spareColumn)
	return cmp.Or(err, b.skipTheRest(first.number, last.number), b.checkNothingIsLost(lines))
}

// withoutHeaders sets aside the rows that are headers: the one that the reading names,
// those that leave the margin of labels empty, and those that repeat the corner over it.
func (b *layout) withoutHeaders() (rows []*line) {
	lines, margin := b.reading.rows, int32(math.MaxInt32)
	for _, l := range lines {
		end := l.labelEnd()
		if l.isLabelled() && l.clings(l.labelCells) { // the label may end in a number
			end = l.cells[l.labelCells].end()
		}
		margin = min(margin, end)
	}
	corners, seen := map[string]bool{}, map[string]bool{} // the first words of lines above the rows, and of rows
	for _, l := range b.lines {
		if l.number < lines[0].number || l.number == lines[0].number && b.header {
			corners[l.cells[0].text] = isWord(l.cells[0]) && l.cells[0].start <= margin
		}
	}
	hasMargin := b.delimiter == aligned && (b.index || mostAreLabelled(lines))
	for i, l := range lines {
		start := l.cells[0].text
		indented := hasMargin && l.cells[0].start > margin && (b.header || l.isLabelled() || !slices.ContainsFunc(texts(l.cells), isDecimal))
		repeatsCorner := corners[start] && !seen[start] && i+1 < len(lines) && seen[lines[i+1].cells[0].text]
		if b.headers[l.number] = i == 0 && b.header || indented || repeatsCorner; !b.headers[l.number] {
			rows, seen[start] = append(rows, l), true
		}
	}
	return rows
}

// loneLabel returns the text of the line with that number, if it may be a row with no values.
func (b *layout) loneLabel(lines []*line, number int) string {
	const mostWords = 3
	for _, l := range lines {
		if text := phrase(l.cells); l.number == number && b.firstLabels != nil && !b.used[number] && !isComment(l.text) && !titleWords.MatchString(text) && strings.Count(text, " ") < mostWords {
			return text
		}
	}
	return ""
}

// skipTheRest accounts for the lines that are not part of the table.
func (b *layout) skipTheRest(firstRow, lastRow int) error {
	t, names := b.table, keySet(b.table.columns)
	var rest []line
	for _, l := range b.lines {
		if b.used[l.number] {
			continue
		} else if b.delimiter != aligned && !isComment(l.text) {
			l.text = phrase(l.cells)
		}
		switch {
		case b.known[key(l.text)] || names[key(l.text)]:
		case b.mayBeLostRow(&l, names, firstRow, lastRow):
			return misfit{faultAt(l.number, "%s looks like a row, but cannot be read as one: correct it, or delete it if it is a note", quotedLine(l.text))}
		default:
			rest = append(rest, l)
		}
	}
	return t.skipAll(rest, firstRow)
}

// mayBeLostRow reports whether a line that is left over may belong to the table after all.
func (b *layout) mayBeLostRow(l *line, names map[string]bool, firstRow, lastRow int) bool {
	t, width, below := b.table, b.table.width(), l.number > firstRow && !isComment(l.text)
	for n := 1; n < min(len(l.cells), mostLabelWords) && len(b.known) > 0 && (l.isRow || below) && hasDigit(l.text); n++ {
		if k := key(phrase(l.cells[:n])); (names[k] || k == key(t.corner) && l.isRow) && !b.known[k] && !statistic.MatchString(k) {
			return true // it starts with the name of a column that has no row
		}
	}
	switch long := len(l.cells) > max(width, 2); {
	case isComment(l.text):
		return len(b.known) > 0 && (l.numbers > t.unnoticedLength() || len(t.rows) == 1 && l.number > firstRow && hasDigit(l.text))
	case long && (all(l.cells[:max(width, 2)], isNumeric) || b.delimiter != aligned && slices.ContainsFunc(l.cells, isNumeric)):
		return true
	case b.Kind == anyShape: // no square shows that a row is gone
		return below && (l.number < lastRow || len(l.cells) == len(b.reading.rows[0].cells) && !titleWords.MatchString(l.text))
	case len(t.rows) == 1 && width == 1 && t.columns == nil:
		return hasDigit(l.text)
	}
	return below && len(l.cells) > t.unnoticedLength() && l.cells[len(l.cells)-1].text == t.cell(0, 0).text
}

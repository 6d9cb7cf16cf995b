package matfile

import (
	"fmt"
	"strings"
)

// A builder lays out the lines of a page as a table, under one reading.
type builder struct {
	*page
	reading
	table *table

	header *line // the row that the reading takes for a header

	labelColumns int             // in delimited text
	labelEnd     int32           // in aligned text
	known        map[string]bool // the keys of the row labels
	firstLabels  []string
	wordsOnRight bool         // each row ended in one
	used         map[int]bool // the lines that are accounted for
}

func (b *builder) build(lines []*line) error {
	rows, stubs, err := b.cutLabels(lines)
	if err != nil {
		return err
	}
	b.known, b.used = keySet(labelsOf(rows)), map[int]bool{}
	blocks, below := b.blocks(rows)
	b.firstLabels = labelsOf(blocks[0].rows)
	if len(blocks[0].rows) > 4*MaxOrder && b.table.Kind != anyShape {
		return misfit{errTooWide}
	}
	hasStatistics := len(blocks) == 1 && (b.table.Kind == Complete || b.table.Kind == WithHoles)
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
	t.skipped = append(t.skipped, b.skipped...)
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

// skipTheRest accounts for the lines that are not part of the table.
func (b *builder) skipTheRest(firstRow int) error {
	t := b.table
	names := keySet(t.columns)
	var rest []line
	for _, l := range b.lines {
		if b.used[l.number] {
			continue
		}
		if b.delimiter != aligned && !isComment(l.text) {
			l.text = phrase(l.cells)
		}
		below := l.number > firstRow && !isComment(l.text)
		switch {
		case b.isBareLabel(&l) || names[key(l.text)]:
		case (l.role == values || below) && strings.ContainsAny(l.text, "0123456789") && b.startsWithLostLabel(&l, names),
			below && len(l.cells) > t.unnoticedLength() && l.cells[len(l.cells)-1].text == t.cell(0, 0).text:
			return misfit{faultAt(l.number, "%s looks like a row, but its values cannot be read: correct it", quotedLine(phrase(l.cells)))}
		default:
			rest = append(rest, l)
		}
	}
	err := t.skipAll(rest, firstRow)
	title := t.corner
	if len(t.columns) == 1 || b.delimiter == aligned && len(b.known) == 0 { // the header may be a title with as many words
		title += " " + strings.Join(t.columns, " ")
	}
	t.texts = append(t.texts, line{number: firstRow - 1, text: oneLine(title)})
	return err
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

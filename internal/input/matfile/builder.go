package matfile

import (
	"fmt"
	"strconv"
	"strings"
)

// A builder lays out the lines of a page as a table, under one reading.
type builder struct {
	*page
	reading
	table *table

	header   *line // the row that the reading takes for a header
	sizeLine *line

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
	title := t.corner
	if len(t.columns) == 1 {
		title += " " + t.columns[0]
	}
	if err := t.checkUnits(firstRow-1, title); err != nil {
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
		if l.number > firstRow && !isComment(l.text) && len(l.cells) > t.unnoticedLength() && l.cells[len(l.cells)-1].text == t.cell(0, 0).text {
			return misfit{faultAt(l.number, "%s ends like a row, but its values cannot be read: correct it", quoted(text))}
		}
		if l != b.sizeLine {
			if err := t.skip(l.number, text, l.number < firstRow); err != nil {
				return err
			}
		}
		if _, isScale := scaleOf(phrase(l.cells)); !isScale {
			numbers = append(numbers, l.number)
			if sample == "" {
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

// skipAll accounts for lines of text around a table that starts on the given line.
func (t *table) skipAll(lines []line, firstRow int) error {
	var numbers []int
	for _, l := range lines {
		if err := t.skip(l.number, l.text, l.number < firstRow); err != nil {
			return err
		}
		numbers = append(numbers, l.number)
	}
	if len(lines) > 0 {
		t.recordSkipped(numbers, strings.TrimSpace(lines[0].text))
	}
	return nil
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

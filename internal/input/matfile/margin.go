package matfile

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

const mostLabelWords = 8 // in aligned text

var (
	// coefficient is what SPSS writes after the variable in a row of the matrix.
	coefficient = regexp.MustCompile(` (?:Pearson Correlation|Correlation Coefficient)$`)
	ellipsis    = regexp.MustCompile(`^(?:\.\.\.?|[…⋮⋱⋯])$`)
)

// cutLabels divides each line into its label and its values.
func (b *layout) cutLabels(lines []*line) ([]row, error) {
	rows := make([]row, len(lines))
	for i, l := range lines {
		if slices.ContainsFunc(l.cells, func(c cell) bool { return isWord(c) && ellipsis.MatchString(c.text) }) {
			return nil, faultAt(l.number, "the printout was shortened with ...: save the matrix to a file instead, as with to_csv")
		}
		rows[i] = row{cells: slices.Clip(l.cells), line: l.number} // joining blocks must not write to the page
	}
	b.cutRightMargin(rows)
	if b.delimiter == aligned {
		b.cutWords(rows, lines)
	} else {
		b.cutColumns(rows)
	}
	nameRows(rows)
	return rows, nil
}

// cutRightMargin takes off the words that stand to the right of all numbers. They
// are labels if each row has one and no other label, and otherwise remarks.
func (b *layout) cutRightMargin(rows []row) {
	place := func(r row, j int) int { return max(j, int(r.cells[j].start)) }
	isRemark := func(c cell) bool { return isWord(c) && !c.isGarbled() && !mistyped.MatchString(c.text) }
	end := 0
	for _, r := range rows {
		for j := len(r.cells) - 1; j >= 0; j-- {
			if isNumeric(r.cells[j]) {
				end = max(end, place(r, j))
				break
			}
		}
	}
	inEveryRow := len(rows) > 1 && all(rows, func(r row) bool { return len(r.cells) > 1 && isRemark(r.cells[len(r.cells)-1]) })
	for i := range rows {
		r := &rows[i]
		for last := len(r.cells) - 1; last > 0 && isRemark(r.cells[last]) && (place(*r, last) > end || inEveryRow && r.label == ""); last = len(r.cells) - 1 {
			if inEveryRow {
				r.label = strings.TrimSpace(r.cells[last].text + " " + r.label)
			}
			b.remarks = r.cells[last]
			b.remarks.start, r.cells = int32(place(*r, last)), slices.Clip(trimEnd(r.cells[:last]))
		}
	}
}

// cutColumns takes off the leading columns, up to the last that is mostly words.
func (b *layout) cutColumns(rows []row) {
	const mostLabelColumns = 4
	from, to := widest(rows), 0
	for _, r := range rows {
		from = min(from, max(slices.IndexFunc(r.cells, func(c cell) bool { return !c.isEmpty() }), 0))
	}
	for j := from; j < from+mostLabelColumns; j++ {
		inColumn := func(test func(cell) bool) int {
			return count(rows, func(r row) bool { return test(cellAt(r.cells, j)) })
		}
		words := inColumn(func(c cell) bool { return isWord(c) && (j == from || !c.isGarbled()) })
		if 2*words > inColumn(func(c cell) bool { return c.kind != missing }) && words >= min(2, len(rows)) {
			to = j + 1
		} else if inColumn(func(c cell) bool { return isNumeric(c) && !isDigits(c.text) }) > 0 {
			break
		}
	}
	if b.index && to == 0 {
		to = from + 1
	}
	b.margin = int32(to)
	for i := 0; to > 0 && i < len(rows); i++ {
		r := &rows[i]
		for j := from; j < to; j++ {
			r.parts = append(r.parts, cellAt(r.cells, j).text)
		}
		for j := 0; i > 0 && j < len(r.parts)-1 && r.parts[j] == ""; j++ {
			r.parts[j] = rows[i-1].parts[j] // a group is named once
		}
		r.cells = r.cells[min(to, len(r.cells)):]
	}
}

// cutWords takes off the leading words of aligned rows, with any number that belongs to them.
func (b *layout) cutWords(rows []row, lines []*line) {
	var headers string
	wordsEnd, last := int32(0), lines[len(lines)-1].number
	for _, l := range b.lines {
		const enough = 1 << 16 // bytes to search for each label
		if isHeader := b.headers[l.number] || !l.isRow || l.number < lines[0].number; !isHeader && l.isLabelled() && l.number <= last {
			wordsEnd = max(wordsEnd, l.labelEnd())
		} else if isHeader && len(headers) < enough && l.number < last && !titleWords.MatchString(l.text) {
			headers += " " + phrase(l.cells) + " \n"
		}
	}
	first := slices.IndexFunc(lines, (*line).isLabelled)
	byWords := 2*count(lines, func(l *line) bool { return l.isLabelled() && !l.cells[0].isGarbled() }) > len(lines) || first >= 0 && strings.Contains(headers, " "+lines[first].label()+" ")
	for i := 0; i < len(lines) && (byWords || b.index); i++ {
		l, n := lines[i], 1
		if byWords && !l.isLabelled() && (l.cells[0].start > wordsEnd || isNumeric(l.cells[0]) && !isDigits(l.cells[0].text)) {
			continue // it has no label, not even one such as NA or 2019
		} else if byWords {
			n = max(l.labelCells, 1)
			if l.clings(n) && (l.isInMargin(n, wordsEnd) || slices.ContainsFunc(lines[max(i-1, 0):min(i+2, len(lines))], l.isNumberedLike)) {
				n++
			}
			for n < mostLabelWords && l.clings(n) && strings.Contains(headers, " "+phrase(l.cells[:n+1])+" ") && !statistic.MatchString(l.label()) {
				n++
			}
		}
		rows[i].parts, rows[i].cells = []string{phrase(l.cells[:n])}, rows[i].cells[min(n, len(rows[i].cells)):]
		b.margin = max(b.margin, l.cells[n-1].end())
	}
}

// clings reports whether there is a cell n, one space after the cell before.
func (l *line) clings(n int) bool {
	return n < len(l.cells) && l.cells[n].start == l.cells[n-1].end()+1
}

// isInMargin reports whether cell n is a whole number in the space that other labels fill, apart from the values.
func (l *line) isInMargin(n int, margin int32) bool {
	c := l.cells[n]
	return isDigits(c.text) && c.start < margin && n+1 < len(l.cells) && l.cells[n+1].start > max(margin, c.end()+2)
}

// isNumberedLike reports whether two rows start as "Item 1" and "Item 2" do, in one block.
func (l *line) isNumberedLike(other *line) bool {
	n := l.labelCells
	if n == 0 || l.label() != other.label() || !other.clings(n) || !isDigits(l.cells[n].text) || !isDigits(other.cells[n].text) {
		return false
	}
	step := math.Abs(l.cells[n].value - other.cells[n].value)
	return step == 1 || step > 0 && max(l.number-other.number, other.number-l.number) == 1
}

// nameRows labels the rows by the first of their parts that tells them apart, or by all of them.
func nameRows(rows []row) {
	for j := 0; j < len(rows[0].parts) && len(rows[0].parts) > 1 && !areDigits(rows[0].parts[:1]); j++ {
		for i, r := range rows {
			rows[i].label = r.parts[j]
		}
		if labels := labelsOf(rows); labels != nil && !hasRepeats(labels) && !slices.Contains(labels, "") {
			return
		}
	}
	for i, r := range rows {
		if r.parts != nil {
			rows[i].label = coefficient.ReplaceAllString(strings.TrimSpace(strings.Join(r.parts, " ")), "")
		}
	}
}

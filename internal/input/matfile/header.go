package matfile

import (
	"slices"
	"strings"
	"unicode"
)

// findHeader returns the labels of a block's columns, or nil. Of the lines above
// the block it takes the one that names the most rows, or else the nearest.
func (b *layout) findHeader(bl block) (names []string, err error) {
	const reach = 3 // a line of units or the name of the index may stand between
	above := slices.DeleteFunc(slices.Clone(bl.above), b.isBareLabel)
	var chosen *line
	best := -1
	for i := len(above) - 1; i >= max(len(above)-reach, 0) && (best <= 0 || 2*best < len(names)); i-- {
		l := above[i]
		found, corner := b.namesIn(l, bl.rows)
		score := b.matches(found)
		likeTitle := titleWords.MatchString(phrase(l.cells)) && (b.delimiter == aligned || len(l.cells) == 1) || strings.Contains(l.text, "=") && b.delimiter == aligned
		switch {
		case found == nil && (b.headers[l.number] || b.matches(texts(l.cells)) > 1 && !likeTitle && !isComment(l.text)):
			err = misfit{faultAt(l.number, "the header does not fit the %s below it: keep only the matrix, and give each column one label with no spaces", counted(widest(bl.rows), "column"))}
			continue
		case b.headers[l.number]:
			score += len(found) + 1
		case found == nil, likeTitle && (2*score < len(found) || b.index && score < len(found)), isNumeric(newCell(corner)), l.isRow && len(found) == 2 && isDigits(found[1]) && score == 0:
			continue
		case score > 0:
		case slices.ContainsFunc(found, isMostlyNumber), len(b.known) == 0 && (i < len(above)-1 || b.delimiter == aligned && l.number+1 != bl.rows[0].line):
			continue
		case (l.isRow || isComment(l.text)) && (len(found) != widest(bl.rows) || len(found) < 3 || !all(found, startsWithLetter) && (b.delimiter == aligned || !areMostlyNames(found))):
			continue // a comment or a caption may have the right number of words by chance
		}
		if score > best {
			names, b.table.corner, best, chosen = found, corner, score, l
		}
	}
	if chosen == nil {
		return nil, err
	}
	b.openCorner = chosen.cells[0].isEmpty() && b.table.corner == "" || b.delimiter == aligned && b.margin > 0 && chosen.cells[0].start > b.margin && !isComment(chosen.text)
	title := line{number: chosen.number, text: b.table.corner}
	if best > 0 {
		err = nil
	} else if len(names) == 1 || b.delimiter == aligned && strings.Contains(chosen.text, phrase(chosen.cells)) {
		title.text = phrase(chosen.cells) // it may be a title with as many words as there are columns
	}
	b.used[chosen.number], b.table.texts = true, append(b.table.texts, title)
	return names, err
}

// namesIn divides a line into a name for each column and the text over the row labels, if it can.
func (b *layout) namesIn(l *line, rows []row) (names []string, corner string) {
	cells := l.cells
	if isComment(l.text) && !b.known[key(cells[0].text)] && (b.margin == 0 || !b.headers[l.number]) && (b.delimiter != aligned || cells[0].start <= b.margin || b.matches(texts(cells)) == 0) {
		cells = trimEnd(split(strings.TrimLeft(l.text, "#%/ "), b.delimiter)) // as numpy.savetxt writes a header
	}
	switch {
	case len(cells) == 0 || columnRange.MatchString(l.text) || len(l.text) < longestLine && printedSize.MatchString(l.text) && !b.headers[l.number] || cells[len(cells)-1].text == "*":
		return nil, ""
	case b.delimiter == aligned:
		return b.alignedNames(cells, rows)
	}
	width, from := widest(rows), int(b.margin)
	if from > 0 && width > 0 && len(cells) == width+from-1 && !cells[from-1].isEmpty() {
		from-- // R writes no cell over the row labels
	}
	names = texts(cells[min(from, len(cells)):])
	given := count(names, func(s string) bool { return s != "" })
	if len(names) < width || given < min(2, max(width, 1)) || len(names) > 1 && all(names, func(s string) bool { return s == names[0] }) && b.matches(names) == 0 {
		return nil, ""
	}
	return names, phrase(cells[:from])
}

// alignedNames tries several ways to join words into names, and keeps the one that names the
// most rows. There may be a name to spare, as a triangle with no diagonal leaves a column empty.
func (b *layout) alignedNames(cells []cell, rows []row) (names []string, corner string) {
	width, best := widest(rows), -1
	divisions := [][]cell{b.groupByLabels(cells, false), b.groupByLabels(cells, true), cells, groupByColumns(cells, rows)}
	maySpare := len(b.known) > 0 || !b.remarks.isEmpty() || len(rows[0].cells) <= 1 && !(&table{rows: rows}).everyDiagonal(isOneOrZero)
	for _, want := range []int{width, width + 1} {
		for _, division := range divisions {
			from := 0
			for len(division)-from > width && division[from].start < b.margin && !b.known[key(division[from].text)] && (from == 0 || !isDigits(division[from].text)) {
				from++
			}
			found := texts(division[from:])
			if score := b.matches(found); len(found) == want && want > 0 && (want == width || maySpare) && score > best {
				names, corner, best = found, phrase(division[:from]), score
			}
		}
	}
	return names, corner
}

// groupByLabels joins the words that together label a row, and if asked, other words that are one space apart.
func (b *layout) groupByLabels(cells []cell, byGaps bool) (groups []cell) {
	joinable := false
	for l := (line{cells: cells}); len(l.cells) > 0; {
		n := 1
		for n < mostLabelWords && l.clings(n) {
			n++
		}
		// A sign alone has no key, so it must not be swallowed from the next name.
		for n > 1 && (!b.known[key(phrase(l.cells[:n]))] || !isWord(l.cells[0]) && isDigits(l.cells[1].text) || key(phrase(l.cells[:n])) == key(phrase(l.cells[:n-1])) && l.clings(n)) {
			n--
		}
		group := merged(l.cells[:n])
		isKnown := b.known[key(group.text)]
		if last := len(groups) - 1; joinable && !isKnown {
			groups[last].text += " " + group.text
		} else {
			groups = append(groups, group)
		}
		joinable, l.cells = byGaps && !isKnown && l.clings(n), l.cells[n:]
	}
	return groups
}

// groupByColumns joins the words that end flush with a column of values.
func groupByColumns(cells []cell, rows []row) (groups []cell) {
	ends := map[int32]bool{}
	for _, c := range slices.Concat(rows[0].cells, rows[len(rows)-1].cells) {
		ends[c.end()] = true
	}
	from := 0
	for i, c := range cells {
		if ends[c.end()] {
			groups, from = append(groups, merged(cells[from:i+1])), i+1
		}
	}
	if from < len(cells) || slices.ContainsFunc(texts(cells), isMostlyNumber) {
		return nil
	}
	return groups
}

func merged(cells []cell) cell { return cell{text: phrase(cells), start: cells[0].start, kind: word} }

// matches counts the names that label a row.
func (b *layout) matches(names []string) int {
	return count(names, func(name string) bool { return b.known[key(name)] })
}

// isMostlyNumber reports whether a name is rather a decimal with a typo. R puts an X before a number.
func isMostlyNumber(name string) bool {
	return strings.Count(name, ".") == 1 && 2*count([]rune(name), unicode.IsDigit) >= len(name) && name[0] != 'X'
}

func startsWithLetter(name string) bool { return strings.IndexFunc(name, unicode.IsLetter) == 0 }

// areMostlyNames reports whether half the labels are words, and the rest digits or such as NA.
func areMostlyNames(labels []string) bool {
	names := count(labels, func(s string) bool { return isName(s) && startsWithLetter(s) && !isMostlyNumber(s) })
	return names > 0 && 2*names >= len(labels) && all(labels, func(s string) bool { return isDigits(s) || startsWithLetter(s) && !isMostlyNumber(s) })
}

package matfile

import (
	"slices"
	"strings"
	"unicode"
)

// findHeader returns the labels of a block's columns, or nil. Of the lines above
// the block it takes the one that names the most rows, or else the nearest.
func (b *builder) findHeader(bl block) ([]string, error) {
	const reach = 3 // a line of units or the name of the index may stand between
	var (
		chosen, suspect *line
		names           []string
		corner          string
		best, tried     = -1, 0
	)
	for _, l := range slices.Backward(bl.above) {
		if b.isBareLabel(l) {
			continue
		}
		tried++
		if tried > reach || best > 0 && 2*best >= len(names) {
			break
		}
		cells, certain := l.cells, l == b.header || l.role == heading
		if isComment(l.text) && !b.known[key(cells[0].text)] && !certain && (cells[0].start <= b.labelEnd || b.matches(texts(cells)) == 0) { // as numpy.savetxt writes a header
			cells, _ = split(strings.TrimLeft(l.text, "#%/ "), b.delimiter)
			cells = trimEnd(cells)
		}
		if len(cells) == 0 || columnRange.MatchString(l.text) || printedSize.MatchString(l.text) || cells[len(cells)-1].text == "*" {
			continue
		}
		divide := b.delimitedNames
		if b.delimiter == aligned {
			divide = b.alignedNames
		}
		found, over := divide(cells, bl.rows)
		score := b.matches(found)
		if certain {
			score += len(found) + 1
		}
		likeTitle := titleWords.MatchString(phrase(cells)) && (b.delimiter == aligned || len(cells) == 1) || strings.Contains(l.text, "=") && b.delimiter == aligned
		switch {
		case found == nil && (certain || b.matches(texts(cells)) > 1 && !likeTitle && !isComment(l.text)):
			suspect = l
		case found == nil || score <= best || score == 0 && slices.ContainsFunc(found, isMostlyNumber):
		case score > 0 && (!likeTitle || 2*score >= len(found)),
			!likeTitle && (tried == 1 || len(b.known) > 0) && (b.delimiter != aligned || len(b.known) > 0 || l.number+1 == bl.rows[0].line):
			// A comment or a caption may have the right number of words by chance.
			exact := len(found) == widest(bl.rows) && len(found) > 2 && (startWithLetters(found) || b.delimiter != aligned && areMostlyNames(found))
			if score > 0 || exact || l.role == prose && !isComment(l.text) {
				chosen, names, corner, best = l, found, over, score
			}
		}
	}
	if suspect != nil && best <= 0 {
		return nil, misfit{faultAt(suspect.number, "the header does not fit the %s below it: keep only the matrix, and give each column one label with no spaces", counted(widest(bl.rows), "column"))}
	}
	if chosen == nil {
		return nil, nil
	}
	b.used[chosen.number], b.table.corner = true, corner
	if b.delimiter == aligned && len(names) > widest(bl.rows) && b.leansRight(bl.rows, names) {
		for i, r := range bl.rows {
			bl.rows[i].cells = slices.Concat([]cell{{}}, r.cells)
		}
	}
	return names, nil
}

// isMostlyNumber reports whether a name is rather a decimal with a typo. R puts an X before a number.
func isMostlyNumber(name string) bool {
	digits := 0
	for _, r := range name {
		if unicode.IsDigit(r) {
			digits++
		}
	}
	return strings.Count(name, ".") == 1 && 2*digits >= len(name) && name[0] != 'X'
}

func startWithLetters(names []string) bool {
	return !slices.ContainsFunc(names, func(s string) bool { return strings.IndexFunc(s, unicode.IsLetter) != 0 })
}

// leansRight reports whether the column with no values is the first, as in an upper triangle with no diagonal.
func (b *builder) leansRight(rows []row, names []string) bool {
	if len(rows) == 1 {
		return rows[0].label == names[0]
	}
	last := rows[len(rows)-1].cells
	return len(rows[0].cells) == widest(rows) && (len(last) == 0 || last[0].isEmpty())
}

// matches counts the names that label a row.
func (b *builder) matches(names []string) int {
	count := 0
	for _, name := range names {
		if b.known[key(name)] {
			count++
		}
	}
	return count
}

// delimitedNames reads a header whose cells stand over their columns, or one
// that has no cell over the row labels, as R writes it.
func (b *builder) delimitedNames(cells []cell, rows []row) (names []string, corner string) {
	width, from := widest(rows), b.labelColumns
	if from > 0 && width > 0 && len(cells) == width+from-1 && !cells[from-1].isEmpty() {
		from--
	}
	if from >= len(cells) {
		return nil, ""
	}
	names = texts(cells[from:])
	given := 0
	for _, name := range names {
		if name != "" {
			given++
		}
	}
	if len(names) < width || given < min(2, width) || len(names) > 1 && len(slices.Compact(slices.Clone(names))) == 1 && b.matches(names) == 0 {
		return nil, ""
	}
	return names, phrase(cells[:from])
}

// alignedNames divides a header into a name for each column, or one more, since
// a triangle with no diagonal leaves a column empty. A name may hold spaces.
func (b *builder) alignedNames(cells []cell, rows []row) (names []string, corner string) {
	width := widest(rows)
	byLabel := b.groupByLabels(cells)
	divisions := [][]cell{byLabel, groupByGaps(cells), cells, groupByColumns(cells, rows)}
	// In a triangle with no diagonal, the first name or the last labels no row.
	isKnown := func(c cell) bool { return b.known[key(c.text)] }
	if first := slices.IndexFunc(byLabel, isKnown); first >= 0 {
		end := len(byLabel)
		for !isKnown(byLabel[end-1]) {
			end--
		}
		if first > 1 {
			divisions = append(divisions, slices.Concat([]cell{merged(byLabel[:first])}, byLabel[first:]))
		} else if end < len(byLabel) {
			divisions = append(divisions, slices.Concat(byLabel[:end], []cell{merged(byLabel[end:])}))
		}
	}
	best := -1
	for _, spare := range []int{0, 1} {
		for _, division := range divisions {
			from := 0
			for len(division)-from > width && division[from].start < b.labelEnd && !b.known[key(division[from].text)] && (from == 0 || !division[from].isDigits()) {
				from++
			}
			found := texts(division[from:])
			if len(found) != width+spare || spare == 1 && len(b.known) == 0 && (len(rows[0].cells) > 1 || (&table{rows: rows}).everyDiagonal(isOneOrZero)) {
				continue
			}
			if score := b.matches(found); names == nil || score > best {
				names, corner, best = found, phrase(division[:from]), score
			}
		}
	}
	return names, corner
}

// groupByLabels joins the words that together label a row.
func (b *builder) groupByLabels(cells []cell) []cell {
	var groups []cell
	for len(cells) > 0 {
		n := 1
		for n < min(mostLabelWords, len(cells)) && cells[n].start <= cells[n-1].end()+1 {
			n++
		}
		// A sign alone has no key, so it must not be swallowed from the next name.
		for n > 1 && (!b.known[key(phrase(cells[:n]))] || cells[0].isDigits() && cells[1].isDigits() || key(phrase(cells[:n])) == key(phrase(cells[:n-1])) && n < len(cells)) {
			n--
		}
		groups, cells = append(groups, merged(cells[:n])), cells[n:]
	}
	return groups
}

// groupByGaps joins the words that are one space apart.
func groupByGaps(cells []cell) []cell {
	var groups []cell
	from := 0
	for i := range cells {
		if i+1 == len(cells) || cells[i+1].start > cells[i].end()+1 {
			groups, from = append(groups, merged(cells[from:i+1])), i+1
		}
	}
	return groups
}

// groupByColumns joins the words that end flush with a column of values.
func groupByColumns(cells []cell, rows []row) []cell {
	ends := map[int32]bool{}
	for _, c := range slices.Concat(rows[0].cells, rows[len(rows)-1].cells) {
		ends[c.end()] = true
	}
	var groups []cell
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

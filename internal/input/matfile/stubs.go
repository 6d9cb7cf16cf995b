package matfile

import (
	"regexp"
	"slices"
	"strings"
)

// A stub is the cells that label a row. Statistical packages print several: the
// variable, and what the row says about it.
type stub []string

var (
	// coefficient is what SPSS writes after the variable in a row of the matrix.
	coefficient = regexp.MustCompile(` (?:Pearson Correlation|Correlation Coefficient)$`)
	ellipsis    = regexp.MustCompile(`^(?:\.\.\.?|[…⋮⋱⋯])$`)
)

// cutLabels divides each line into its label and its values.
func (b *builder) cutLabels(lines []*line) ([]row, []stub, error) {
	rows := make([]row, len(lines))
	onRight := len(lines) > 1
	for i, l := range lines {
		if slices.ContainsFunc(l.cells, func(c cell) bool { return c.kind == word && ellipsis.MatchString(c.text) }) {
			return nil, nil, faultAt(l.number, "the printout was shortened with ...: save the matrix to a file instead, as with to_csv")
		}
		rows[i] = row{cells: l.cells, line: l.number}
		last := l.cells[len(l.cells)-1]
		onRight = onRight && len(l.cells) > 1 && last.kind == word && !last.isGarbled()
	}
	for i, r := range rows {
		if last := len(r.cells) - 1; onRight {
			rows[i].label, rows[i].cells = r.cells[last].text, trimEnd(r.cells[:last])
		}
	}
	b.wordsOnRight = onRight
	cut := b.cutColumns
	if b.delimiter == aligned {
		cut = b.cutWords
	}
	stubs, ok := cut(rows, lines)
	if !ok {
		return nil, nil, errUnfounded
	}
	name(rows, stubs)
	return rows, stubs, nil
}

// cutColumns takes off the leading columns, up to the last that is mostly words.
func (b *builder) cutColumns(rows []row, _ []*line) ([]stub, bool) {
	const mostLabelColumns = 4
	margin := widest(rows)
	for _, r := range rows {
		if j := slices.IndexFunc(r.cells, func(c cell) bool { return !c.isEmpty() }); j >= 0 {
			margin = min(margin, j)
		}
	}
	for j := margin; j < margin+mostLabelColumns; j++ {
		var words, numbers, decimals int
		for _, r := range rows {
			if j >= len(r.cells) {
				continue
			}
			switch c := r.cells[j]; {
			case c.kind == word && (j == margin || !c.isGarbled()):
				words++
			case c.kind != missing:
				numbers++
				if !c.isDigits() {
					decimals++
				}
			}
		}
		if words > numbers && words >= min(2, len(rows)) {
			b.labelColumns = j + 1
		} else if decimals > 0 {
			break
		}
	}
	if b.index {
		if b.labelColumns > 0 {
			return nil, false
		}
		b.labelColumns = margin + 1
	}
	stubs := make([]stub, len(rows))
	for i := 0; b.labelColumns > 0 && i < len(rows); i++ {
		at := min(b.labelColumns, len(rows[i].cells))
		stubs[i] = make(stub, b.labelColumns-margin)
		copy(stubs[i], texts(rows[i].cells[min(margin, at):at]))
		for j := 0; i > 0 && j < len(stubs[i])-1 && stubs[i][j] == ""; j++ {
			stubs[i][j] = stubs[i-1][j] // a group is named once
		}
		rows[i].cells = rows[i].cells[at:]
	}
	return stubs, true
}

// cutWords takes off the leading words of aligned rows.
func (b *builder) cutWords(rows []row, lines []*line) ([]stub, bool) {
	labelled := 0
	for _, l := range lines {
		if l.named || l.isLabelled() && !l.cells[0].isGarbled() {
			labelled++
		}
	}
	first := slices.IndexFunc(lines, (*line).isLabelled)
	byWords := 2*labelled > len(lines) || labelled > 0 && !b.index && b.isNamedAbove(lines[first])
	if byWords && b.index {
		return nil, false
	}
	numberedStems := b.numberedStems(lines)
	var margin int32
	for _, l := range lines {
		if l.isLabelled() {
			margin = max(margin, l.cells[l.first-1].end())
		}
	}
	stubs := make([]stub, len(rows))
	for i, l := range lines {
		at := 0
		switch {
		case b.index:
			at = 1
		case !byWords:
		case l.isLabelled() && !l.named && (numberedStems[phrase(l.cells[:l.first])] || l.hasNumberIn(margin)):
			at = l.first + 1
		case l.isLabelled():
			at = l.first
		case l.cells[0].start <= lines[max(i-1, 0)].cells[0].start && (l.cells[0].kind == missing || l.cells[0].isDigits()):
			at = 1 // a label such as NA or 2019
		}
		at = min(at, len(rows[i].cells))
		if at > 0 {
			stubs[i] = stub{coefficient.ReplaceAllString(phrase(l.cells[:at]), "")}
			rows[i].cells, b.labelEnd = rows[i].cells[at:], max(b.labelEnd, l.cells[at-1].end())
		}
	}
	return stubs, true
}

// hasNumberIn reports whether a number clings to the label, within the margin that other labels fill.
func (l *line) hasNumberIn(margin int32) bool {
	if l.first+1 >= len(l.cells) {
		return false
	}
	label, number, next := l.cells[l.first-1], l.cells[l.first], l.cells[l.first+1]
	return number.isDigits() && number.start == label.end()+1 && number.end() <= margin && next.start > max(margin, number.end()+2)
}

// numberedStems finds the words, such as Item, whose following number is part of
// the label: several rows number them differently, or a header has them so.
func (b *builder) numberedStems(lines []*line) map[string]bool {
	var headers strings.Builder
	for i := range b.lines {
		if l := &b.lines[i]; l.role != values && l.number < lines[len(lines)-1].number && headers.Len() < 1<<16 && !titleWords.MatchString(l.text) {
			headers.WriteString(" " + phrase(l.cells) + " \n")
		}
	}
	numbers, ruledOut := map[string][]string{}, map[string]bool{}
	for _, l := range lines {
		if !l.isLabelled() {
			continue
		}
		stem, next := phrase(l.cells[:l.first]), l.cells[l.first]
		if next.isDigits() && next.start == l.cells[l.first-1].end()+1 && !statistic.MatchString(stem) {
			numbers[stem] = append(numbers[stem], next.text)
		} else {
			ruledOut[stem] = true
		}
	}
	stems := map[string]bool{}
	for stem, following := range numbers {
		several := len(following) > 1 && ascends(following[:2]) && (counts(following[:2]) || repeated(following) < 0 && headers.Len() == 0)
		stems[stem] = !ruledOut[stem] && (several && !strings.HasPrefix(stem, "[") && adjacent(lines, stem) || strings.Contains(headers.String(), " "+stem+" "+following[0]+" "))
	}
	return stems
}

// adjacent reports whether two successive rows start with the stem, which rules
// out a label that recurs only because the table is wrapped.
func adjacent(lines []*line, stem string) bool {
	run := 0
	for _, l := range lines {
		run++
		if phrase(l.cells[:l.first]) != stem {
			run = 0
		}
		if run == 2 {
			return true
		}
	}
	return false
}

// name labels the rows by the first column of their stubs that tells them apart, or by all of them.
func name(rows []row, stubs []stub) {
	if len(stubs[0]) > 1 && !newCell(stubs[0][0]).isDigits() {
		for j := range stubs[0] {
			column := make([]string, len(stubs))
			for i, s := range stubs {
				column[i] = s[j]
			}
			if repeated(column) < 0 && !slices.Contains(column, "") {
				for i := range rows {
					rows[i].label = column[i]
				}
				return
			}
		}
	}
	for i, s := range stubs {
		if len(s) > 0 {
			rows[i].label = strings.TrimSpace(strings.Join(s, " "))
		}
	}
}

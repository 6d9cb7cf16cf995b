package matfile

import (
	"slices"
	"strings"
)

// A page is lines divided into cells.
type page struct {
	Options
	lines     []line
	delimiter rune
	cells     int
	skipped   []string
}

func newPage(raw []line, delimiter rune, o Options) (*page, error) {
	p := &page{Options: o, delimiter: delimiter}
	sparse := false
	for _, l := range raw {
		if sparse { // R prints its zeros as dots
			l.text = strings.ReplaceAll(strings.ReplaceAll(l.text+" ", " . ", " 0 "), " . ", " 0 ")
		}
		sparse = sparse || strings.Contains(l.text, "sparse Matrix of class")
		var err error
		if l.cells, err = split(l.text, delimiter); err == nil {
			err = p.add(l)
		}
		if err != nil {
			return nil, err
		}
	}
	p.dropDescriptives()
	if delimiter == aligned {
		p.dropTests()
		p.unwrapRows()
	}
	return p, nil
}

func (p *page) add(l line) error {
	p.cells += len(l.cells)
	if p.cells > maxCells || len(p.lines) >= maxLines {
		return errTooWide
	}
	cells := trimEnd(l.cells)
	for j := range cells {
		cells[j].line = int32(l.number)
		if p.hideWord(&cells[j]); cells[j].kind == word && errorCell.MatchString(cells[j].text) && !isComment(l.text) {
			return faultAt(l.number, "a cell holds the error %s: %s", quoted(cells[j].text), remedies[p.Kind].badCell)
		}
	}
	l.cells, l.padded = cells, len(cells) < len(l.cells)
	if len(cells) > 0 {
		l.classify()
		p.lines = append(p.lines, l)
	}
	return nil
}

// unwrapRows joins the lines of a long row, which PHYLIP folds. Its first line gives
// the number of rows, and each row starts with a name or further left than its other lines.
func (p *page) unwrapRows() {
	if len(p.lines) < 2 || len(p.lines[0].cells) > 1 {
		return
	}
	size, rows := p.lines[0].statedSize(), slices.Clone(p.lines[:2])
	for _, l := range p.lines[2:] {
		last := &rows[len(rows)-1]
		if l.numbers == len(l.cells) && (last.isLabelled() || l.cells[0].start > last.cells[0].start) && last.numbers >= l.numbers && last.numbers+l.numbers <= size+1 {
			last.cells, last.numbers = slices.Concat(last.cells, l.cells), last.numbers+l.numbers
		} else {
			rows = append(rows, l)
		}
	}
	if len(rows) == size+1 {
		p.lines = rows
	}
}

package matfile

import (
	"slices"
	"strings"
)

// A reading is one answer to all that a line's own cells cannot tell.
type reading struct {
	rows   []*line // the lines that are rows, rather than captions or comments
	header bool    // the first of them is a header, though it holds numbers
	index  bool    // their first column is labels, though they are numbers
}

// read returns the matrix that the page shows as a table or as a list of pairs.
func (p *page) read() (*table, error) {
	list := p.findPairs()
	if list != nil && list.isNoTable {
		return assemble(p.pairTable(list))
	}
	symmetric := *p
	if p.Kind == anyShape {
		symmetric.Kind = Complete
	}
	switch t, err := symmetric.readTable(); {
	case p.Kind == anyShape && err == nil && t.showsSymmetry(), p.Kind != anyShape && (isFinal(err) || list == nil):
		return t, err
	case list != nil:
		return assemble(p.pairTable(list))
	}
	return p.readTable()
}

// readTable tries the readings that the file supports, likeliest first, and returns
// the first that passes every check. If none does, it reports the one that came closest.
func (p *page) readTable() (*table, error) {
	closest, best := errNoNumbers, -1
	for _, r := range p.readings() {
		b := layout{page: p, reading: r, table: &table{Options: p.Options, delimiter: p.delimiter, texts: []line{{text: p.title}}}}
		err := b.build()
		supported, certain := b.weigh(err == nil)
		if !supported {
			continue
		}
		t, err := assemble(b.table, err)
		if isFinal(err) {
			return t, err
		}
		// A fault in a matrix that was found counts twice as much as finding labels.
		if closeness := 2*howMany(!isMisfit(err)) + howMany(r.header || r.index); certain && closeness > best {
			closest, best = err, closeness
		}
	}
	return nil, closest
}

func (p *page) readings() (readings []reading) {
	unmarked := p.rows(false)
	choices := [][]*line{unmarked}
	if marked := p.rows(true); len(marked) > len(unmarked) && (mostAreLabelled(unmarked) || marked[0].numbers > 2 && isComment(marked[0].text)) {
		choices = [][]*line{marked, unmarked} // "%fat" or "# rooms" may be a label, and "#ID" a corner
	}
	for _, rows := range choices {
		for _, rows := range p.withoutCaptions(rows) {
			both, plain, header, index := reading{rows, true, true}, reading{rows: rows}, reading{rows, true, false}, reading{rows, false, true}
			if p.Kind == anyShape { // its plain reading seldom fails, so it comes last
				readings = append(readings, both, index, header, plain)
			} else {
				readings = append(readings, both, plain, header, index)
			}
		}
	}
	return readings
}

// rows returns the lines that hold values, captions included.
func (p *page) rows(withComments bool) (rows []*line) {
	for i := range p.lines {
		if l := &p.lines[i]; l.isRow && (withComments || !isComment(l.text)) {
			rows = append(rows, l)
		}
	}
	return rows
}

func mostAreLabelled(rows []*line) bool { return 2*count(rows, (*line).isLabelled) >= len(rows) }

// withoutCaptions lists the ways to trim a size, or captions such as "Wave 2" and
// "N 305", from the rows. The tip of a triangle looks the same, so the innermost
// are tried both ways. A wrong choice cannot go unnoticed, as it leaves no square.
func (p *page) withoutCaptions(rows []*line) (choices [][]*line) {
	uses := map[string]int{}
	for _, l := range rows {
		uses[l.label()]++
	}
	isCaption := func(l *line) bool {
		return l.mayBeCaption() && (!l.isLabelled() || uses[l.label()] == 1 && !p.isNamedAbove(l))
	}
	top, end := 0, len(rows)
	for top < end && (isCaption(rows[top]) || rows[top].statedSize() > 0 && (top == 0 || rows[top-1].statedSize() == 0)) {
		top++
	}
	for top < end && isCaption(rows[end-1]) {
		end--
	}
	const mostTips = 2 // with no diagonal, a row of blanks comes before the tip
	mayBeTip := func(l, next *line) bool {
		return l == next || l.numbers == 0 || next.entries() <= 2 || next.entries() == 3 && !next.isLabelled()
	}
	for from := max(top-mostTips, 0); from <= top && top < end && p.Kind != anyShape; from++ {
		isSize := from < top && rows[from].statedSize() > 0 && rows[top].isLabelled()
		for to := min(end+mostTips, len(rows)); to >= end; to-- {
			if to-from > 1 && !isSize && mayBeTip(rows[from], rows[top]) && mayBeTip(rows[to-1], rows[end-1]) {
				choices = append(choices, rows[from:to])
			}
		}
	}
	if choices != nil && (top > 0 && rows[top-1].statedSize() > 0 || rows[max(end-2, top)].entries() == rows[end-1].entries()) {
		slices.Reverse(choices) // a size that agrees is no coincidence, and a full table has no tip
	}
	if choices == nil && len(rows) > 0 {
		return [][]*line{rows}
	}
	return choices
}

// captionWords mark a line as no header, whatever labels it mentions.
var captionWords = anyOf(`\b(?:matrix|table|correlations?|covariances?)\b| = |^[>.] `)

// isNamedAbove reports whether a line that may be a header holds the label of l.
func (p *page) isNamedAbove(l *line) bool {
	const reach = 100           // lines from the top
	word := lastWord(l.label()) // a quick test first, since every line of a long list comes here
	holdsWord := func(c cell) bool { return strings.Contains(c.text, word) }
	return l.isLabelled() && slices.ContainsFunc(p.lines[:min(len(p.lines), reach)], func(above line) bool {
		return above.number < l.number && (!above.isRow || above.labelCells > 1 && (p.delimiter != aligned || above.mayBeCaption())) &&
			slices.ContainsFunc(above.cells, holdsWord) && strings.Contains(" "+phrase(above.cells)+" ", " "+l.label()+" ") && !captionWords.MatchString(above.text)
	})
}

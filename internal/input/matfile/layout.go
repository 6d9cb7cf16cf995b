package matfile

import (
	"errors"
	"slices"
	"strings"
)

// A reading is one answer to what a line's own cells cannot tell.
type reading struct {
	top, bottom int  // so many rows at each end are captions
	comments    bool // rows that start with # or % are comments
	header      bool // the first row is a header of numbers
	index       bool // the first column is labels that are numbers
}

var captionWords = anyOf(`\b(?:matrix|table|correlations?|covariances?)\b| = |^[>.] `)

// errUnfounded rejects a reading that nothing in the file suggests.
var errUnfounded = errors.New("unfounded reading")

// read returns the matrix that the page shows as a table or as a list of pairs.
func (p *page) read(o Options) (*table, error) {
	if o.Kind == anyShape {
		return p.readAnyShape()
	}
	t, err := p.readTable(o)
	if _, final := errors.AsType[contradiction](err); err != nil && !final {
		if list := p.findPairs(o.Kind); list != nil {
			return assemble(p.pairTable(list, o))
		}
	}
	return t, err
}

// readTable returns the matrix under the plainest reading that passes every check.
// If none does, it reports the one that came closest.
func (p *page) readTable(o Options) (*table, error) {
	var closest error
	best := -1
	for _, r := range p.readings(o.Kind) {
		t, sure, err := p.table(r, o)
		m, err := assemble(t, err)
		if _, final := errors.AsType[contradiction](err); err == nil || final {
			return m, err
		}
		rank := 1
		switch {
		case errors.Is(err, errUnfounded):
			continue
		case !sure:
			rank = 0
		case !isMisfit(err) && (r.header || r.index):
			rank = 4
		case !isMisfit(err):
			rank = 3
		case r.header && t != nil:
			rank = 2
		}
		if rank > best {
			closest, best = err, rank
		}
	}
	if closest == nil {
		closest = errNoNumbers
	}
	return nil, closest
}

// rowsUnder returns the lines that are rows, captions included.
func (p *page) rowsUnder(comments bool) []*line {
	var rows []*line
	for i := range p.lines {
		if l := &p.lines[i]; l.role == values && (!comments || !isComment(l.text)) {
			rows = append(rows, l)
		}
	}
	return rows
}

func mostAreLabelled(rows []*line) bool {
	labelled := 0
	for _, l := range rows {
		if l.isLabelled() {
			labelled++
		}
	}
	return 2*labelled >= len(rows)
}

func (p *page) readings(k Kind) []reading {
	// Among labelled rows, "%fat" or "# rooms" is first tried as a label.
	unmarked := p.rowsUnder(true)
	choices := []bool{true}
	if len(unmarked) < len(p.rowsUnder(false)) && (len(unmarked) == 0 || mostAreLabelled(unmarked)) {
		choices = []bool{false, true}
	}
	var all []reading
	for _, comments := range choices {
		rows := p.rowsUnder(comments)
		spans := p.captions(rows)
		if k == anyShape && len(rows) > 0 {
			spans = [][2]int{{0, 0}}
		}
		for _, span := range spans {
			plain := reading{top: span[0], bottom: span[1], comments: comments}
			header, index, both := plain, plain, plain
			header.header, index.index, both.header, both.index = true, true, true, true
			if first := rows[plain.top].cells; k == anyShape {
				all = append(all, both, index, header, plain)
			} else if len(first) > 2 && first[0].isEmpty() && counts(texts(first)) {
				all = append(all, both, plain, header, index)
			} else {
				all = append(all, plain, both, header, index)
			}
		}
	}
	return all
}

// captions lists how many rows at the top and the bottom may be captions. The tip
// of a labelled triangle looks like one too, so the innermost is tried both ways.
// Taking a tip for a caption cannot go unnoticed, since what is left is not square.
func (p *page) captions(rows []*line) [][2]int {
	if len(rows) == 0 {
		return nil
	}
	uses := map[string]int{}
	for _, l := range rows {
		uses[phrase(l.cells[:l.first])]++
	}
	isCaption := func(l *line) bool {
		return l.mayBeCaption() && !l.named && (l.first == 0 || uses[phrase(l.cells[:l.first])] == 1 && !p.isNamedAbove(l))
	}
	top, bottom := 0, 0
	for top < len(rows) && (isCaption(rows[top]) || statedSize(rows[top]) > 0 && (top == 0 || statedSize(rows[top-1]) == 0)) {
		top++
	}
	for top+bottom < len(rows) && isCaption(rows[len(rows)-1-bottom]) {
		bottom++
	}
	core := rows[top : len(rows)-bottom]
	if len(core) == 0 {
		return [][2]int{{0, 0}}
	}
	tops, bottoms := []int{top}, []int{bottom}
	for i := top - 1; i >= 0 && i >= top-2 && mayBeTip(rows[i], rows[i+1:len(rows)-bottom], 1); i-- {
		tops = slices.Insert(tops, 0, i)
	}
	for i := bottom - 1; i >= 0 && i >= bottom-2 && mayBeTip(rows[len(rows)-1-i], rows[top:len(rows)-1-i], -1); i-- {
		bottoms = slices.Insert(bottoms, 0, i)
	}
	// A full table has no tip, and its faults are clearest without its captions.
	if len(core) > 1 && core[0].numbers == core[len(core)-1].numbers && (top == 0 || statedSize(rows[top-1]) == 0) {
		slices.Reverse(tops)
		slices.Reverse(bottoms)
	}
	var spans [][2]int
	for _, top := range tops {
		for _, bottom := range bottoms {
			if len(rows)-top-bottom > 1 {
				spans = append(spans, [2]int{top, bottom})
			}
		}
	}
	if spans == nil {
		return [][2]int{{0, 0}}
	}
	return spans
}

// mayBeTip reports whether a row with one value may belong to the rest, which lie below it or above.
func mayBeTip(l *line, rest []*line, direction int) bool {
	neighbour := func(i int) *line {
		if direction < 0 {
			return rest[len(rest)-1-i]
		}
		return rest[i]
	}
	if statedSize(l) > 0 {
		return !neighbour(0).isLabelled()
	}
	entries := neighbour(0).entries()
	if !neighbour(0).isLabelled() && mostAreLabelled(rest) { // its label is a number, or NA
		entries--
	}
	return l.numbers == 0 || entries == 2 && (len(rest) == 1 || neighbour(1).entries() >= 3)
}

// isNamedAbove reports whether a line that is no row or title holds the label of l.
func (p *page) isNamedAbove(l *line) bool {
	label := " " + phrase(l.cells[:l.first]) + " "
	return l.isLabelled() && slices.ContainsFunc(p.lines[:min(len(p.lines), 100)], func(above line) bool {
		return above.number < l.number && (above.role != values || above.first > 1 && p.delimiter != aligned) && strings.Contains(" "+phrase(above.cells)+" ", label) &&
			!captionWords.MatchString(above.text)
	})
}

// statedSize reads a line such as "3" or "3 3", or returns 0.
func statedSize(l *line) int {
	if c := l.cells[0]; len(l.cells) <= 2 && c.isDigits() && c.value > 1 && c.value <= MaxOrder && l.cells[len(l.cells)-1].text == c.text {
		return int(c.value)
	}
	return 0
}

// table lays out the page under one reading. It is sure of the reading if no
// number that it takes for a label could well be an entry.
func (p *page) table(r reading, o Options) (t *table, sure bool, err error) {
	k := o.Kind
	rows := p.rowsUnder(r.comments)
	size, sizeLine := 0, 0
	var header *line
	for _, l := range rows[:r.top] {
		if statedSize(l) > 0 {
			size, sizeLine = statedSize(l), l.number
		}
	}
	rows = rows[r.top : len(rows)-r.bottom]
	if r.header {
		header, rows = rows[0], rows[1:]
	}
	if len(rows) == 0 || (r.header || r.index) && len(rows) < 2 {
		return nil, false, errUnfounded
	}
	b := builder{page: p, reading: r, header: header, table: &table{size: size, sizeLine: sizeLine, Options: o, delimiter: p.delimiter}}
	if err := b.build(rows); err != nil {
		if k == anyShape && (r.header || r.index) {
			return nil, false, errUnfounded
		}
		return nil, !r.header && !r.index && size == 0 || (r.header || r.index) && b.countsUpwards(), err
	}
	t = b.table
	if k == anyShape {
		if (r.header || r.index) && !b.showsNumbersAreLabels() {
			return nil, false, errUnfounded
		}
		return t, true, b.checkNoRowIsLost(rows)
	}
	sure, founded := b.judgeNumericLabels()
	if !founded {
		return nil, false, errUnfounded
	}
	if !r.index && !r.header && labelsOf(t.rows) == nil && t.columns != nil && areBare(t.columns) && t.edgeCounts() {
		return nil, false, errUnfounded // the header numbers the rows too
	}
	if first := rows[0]; len(t.rows) > 1 && first.mayBeCaption() && t.has(0, 0) && t.columns == nil && !t.has(1, 0) && t.has(1, 1) && t.isLower() {
		return nil, false, errUnfounded // a caption would pass for a variable whose pairs are all unknown
	}
	if r.comments && labelsOf(t.rows) != nil && p.commentsOutRow(t) {
		return nil, false, errUnfounded
	}
	if len(t.rows) == 1 && t.width() == 1 && t.columns == nil && slices.ContainsFunc(p.lines, func(l line) bool {
		return l.number != t.rows[0].line && (!isComment(l.text) || t.rows[0].label != "") && strings.ContainsAny(l.text, "0123456789")
	}) {
		return nil, true, misfit{faultAt(t.rows[0].line, "only this line reads as a row, though others hold numbers: save the matrix as CSV")}
	}
	t.takeZeroCorner(k)
	return t, sure, nil
}

// commentsOutRow reports whether a comment could be a row: one that the header
// names, or the long row of a triangle.
func (p *page) commentsOutRow(t *table) bool {
	return slices.ContainsFunc(p.rowsUnder(false), func(l *line) bool {
		return isComment(l.text) && (l.numbers > t.unnoticedLength() || len(phrase(l.cells[:l.first])) > 2 && p.isNamedAbove(l))
	})
}

package matfile

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
)

// pairHeader matches the names that programs give to the columns of a list of pairs.
var pairHeader = regexp.MustCompile(`(?i)(?:^| )(?:from to|(?:source|src|origin) (?:target|dst|destination)|i j|row col(?:umn)?|(?:id|node|level)_?[01] (?:id|node|level)_?[12]|var1 var2) (?:[^v]|val)`)

// A pairList is lines that each hold two labels and then a value.
type pairList struct {
	lines     []*line
	from, to  []string
	valueAt   int  // the column
	unsure    bool // its labels are numbers, and no header announces it
	isNoTable bool // so that no other reading need be tried
}

// findPairs returns the page's list of pairs, or nil if it is not plainly one.
func (p *page) findPairs() *pairList {
	list, header := pairList{valueAt: 2}, ""
	for i := range p.lines {
		switch l := &p.lines[i]; {
		case isComment(l.text):
		case len(l.cells) > 2 && (l.isRow || l.blanks == 1), len(l.cells) == 2 && l.padded:
			list.lines = append(list.lines, l)
		case list.lines == nil:
			header = phrase(l.cells)
		}
	}
	if len(list.lines) < 2 || 2*len(list.lines) <= len(p.rows(false)) {
		return nil
	}
	width, announced := len(list.lines[0].cells), pairHeader.MatchString(header)
	if width > 3 && counts(column(list.lines, 0)) && hasRepeats(column(list.lines, 1)) { // R and pandas number the lines
		list.valueAt++
	}
	from, to := column(list.lines, list.valueAt-2), column(list.lines, list.valueAt-1)
	list.from, list.to, list.unsure = from, to, !announced && areDigits(from) && areDigits(to)
	both, plain := slices.Concat(from, to), width == list.valueAt+1
	n := len(keySet(both))
	chained := n < len(keySet(from))+len(keySet(to)) // some label is in both columns
	even := all(list.lines, func(l *line) bool { return len(l.cells) == width || plain && len(l.cells) < width })
	switch {
	case slices.Contains(both, "") || slices.ContainsFunc(to, isDecimal) || !plain && (!even || len(from) < 3):
	case announced:
		list.isNoTable = len(from) > MaxOrder
		return &list
	case areDigits(both): // a table of whole numbers is seldom so orderly, unless its first column numbers points
		orderly := 2*len(from) >= n*(n-1) || len(from) >= n-1 && (slices.IsSortedFunc(from, byValue) || slices.IsSortedFunc(to, byValue))
		if plain && chained && orderly && len(from) > 3 && (p.Kind != anyShape && hasRepeats(from) || p.Kind == anyShape && header == "") {
			return &list
		}
	case 2*count(from, isName) <= len(from) || count(to, isName) == 0 || 2*count(to, isDigits) > len(to):
	case chained, plain && hasRepeats(from) && (p.Kind != anyShape || hasRepeats(to)): // otherwise a table has two columns of labels
		list.isNoTable = plain && even
		return &list
	}
	return nil
}

func column(lines []*line, j int) []string {
	return mapped(lines, func(l *line) string { return cellAt(l.cells, j).text })
}

// pairTable puts each value of a list where its labels say. They keep the order
// in which they first appear, or are sorted if all are numbers.
func (p *page) pairTable(list *pairList) (*table, error) {
	place := map[string]int{}
	for i := len(list.lines) - 1; i >= 0; i-- {
		place[list.to[i]], place[list.from[i]] = 2*i+1, 2*i
	}
	names := slices.SortedFunc(maps.Keys(place), func(a, b string) int { return place[a] - place[b] })
	n, first, last := len(names), list.lines[0].number, list.lines[len(list.lines)-1].number
	switch {
	case list.unsure && p.Kind == anyShape:
		return nil, faultAt(first, `this may be a list of pairs or a matrix of three columns: put the header "from to value" above a list, or one such as "x y z" above a matrix`)
	case n > MaxOrder:
		return nil, faultAt(0, "the list of pairs has %d different labels, more than the limit of %d: keep only the pairs among %[2]d of them", n, MaxOrder)
	case areDigits(names):
		slices.SortStableFunc(names, byValue)
	}
	t := newBlankTable(n, n, p.Options, "a list of "+counted(len(list.lines), "pair"))
	t.columns, t.delimiter = names, p.delimiter
	for i, name := range names {
		t.rows[i].label, place[name] = name, i
	}
	switch {
	case list.unsure:
		t.note("the file was read as a list of pairs, with the numbers in its first two columns as labels")
	case len(keySet(names)) < n:
		t.note("some labels differ only in case or punctuation, and were given separate rows: if they name the same thing, spell them the same way")
	case p.Kind == anyShape && areDigits(names) && !counts(names):
		t.note("the labels skip some numbers, and the matrix has no rows for those: to add a row for k, add the pair k, k with the value 0")
	}
	used := map[int]bool{}
	for i, l := range list.lines {
		value, earlier := cellAt(l.cells, list.valueAt), &t.rows[place[list.from[i]]].cells[place[list.to[i]]]
		switch {
		case len(l.cells) > list.valueAt+1:
			return nil, faultAt(l.number, "the file lists pairs, but this line has %d columns: keep the labels in columns %d and %d and one column of values, and delete the rest", len(l.cells), list.valueAt-1, list.valueAt)
		case !earlier.isEmpty() && (earlier.value != value.value || earlier.kind != value.kind):
			return nil, faultAt(l.number, "the pair %s, %s has a different value on line %d: keep only one of the two lines", quoted(list.from[i]), quoted(list.to[i]), earlier.line)
		}
		value.text, value.line = cmp.Or(value.text, "NA"), int32(l.number)
		*earlier, used[l.number] = value, true
	}
	t.fillUnlisted(p.Kind == anyShape)
	var rest []line
	for _, l := range p.lines {
		_, isLabel := place[l.cells[0].text]
		switch {
		case used[l.number]:
		case !isComment(l.text) && (l.number > first && l.number < last || isLabel && (l.number > last || len(l.cells) == 3)):
			return nil, faultAt(l.number, "%s is not two labels and a value, as the other lines are: correct it, or start it with # if it is a note", quoted(phrase(l.cells)))
		default:
			rest = append(rest, line{number: l.number, text: phrase(l.cells)})
		}
	}
	return t, t.skipAll(rest, first)
}

// newBlankTable returns an empty table, for a file that lists its entries one by one.
func newBlankTable(rows, columns int, o Options, layout string) *table {
	t := &table{Options: o, rows: make([]row, rows), layout: []string{layout}}
	for i := range t.rows {
		t.rows[i].cells = make([]cell, columns)
	}
	return t
}

// fillUnlisted lets a pair stand for its mirror image, unless the list is directed.
// What is still empty is zero or unknown.
func (t *table) fillUnlisted(isZero bool) {
	directed := isZero && (t.columns == nil || !t.every(func(i, j int) bool { return i == j || !t.has(i, j) || !t.has(j, i) }))
	for i, r := range t.rows {
		for j, c := range r.cells {
			switch {
			case !c.isEmpty():
			case !directed && !t.cell(j, i).isEmpty():
				r.cells[j] = t.cell(j, i)
			case isZero || t.Kind == Distances && i == j:
				r.cells[j] = storedCell(0)
			}
		}
	}
	t.describe(t.Kind == anyShape && !directed, "each taken in both orders")
}

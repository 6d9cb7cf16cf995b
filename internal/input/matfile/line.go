package matfile

import (
	"regexp"
	"slices"
	"strings"
)

var (
	timeOfDay = regexp.MustCompile(`\b\d\d?:\d\d\b`)
	// errorCell matches what a spreadsheet shows for a formula that failed, in any language.
	errorCell = regexp.MustCompile(`^(?:#[¡¿]?\p{Lu}[\p{Lu}/0]+[!?]|#N/?[AVD]|Err:\d+)(?:$|[\s,;|])`)
)

type role uint8

const (
	prose   role = iota // a title, a note or a header of words
	heading             // a header, though it holds numbers
	values              // a row of the table
)

// A line of text, or a row of a sheet.
type line struct {
	number        int
	text          string
	cells         []cell
	padded        bool // empty cells follow them
	repeatsLabels bool // as a header does
	named         bool // a header shows where its label ends

	role            role
	first           int // the first cell after the words that lead the line
	numbers, blanks int // from there on; a blank is written, as NA is
}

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
		p.matchHeadings()
		p.findHeadings()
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
			return faultAt(l.number, "a cell holds the error %s: %s", quoted(cells[j].text), p.Kind.howToMend())
		}
	}
	l.cells, l.padded = cells, len(cells) < len(l.cells)
	if len(cells) > 0 {
		l.classify()
		p.lines = append(p.lines, l)
	}
	return nil
}

func isComment(text string) bool {
	text = strings.TrimLeft(text, " \t")
	return (strings.HasPrefix(text, "#") && !errorCell.MatchString(text) || strings.HasPrefix(text, "%") || strings.HasPrefix(text, "//"))
}

// classify tells a row, even one with a typo or without a value, from prose.
func (l *line) classify() {
	words := 0
	for i, c := range l.cells { // whole numbers may be part of a label: "1. Age 18 to 25"
		if c.kind == numeric && !c.isDigits() && i > 0 || c.isGarbled() && i > 0 {
			break
		}
		// A last word after a number is a label on the right, unless it is as in "Hornet 4 Drive".
		onRight := i > 0 && i == len(l.cells)-1 && slices.ContainsFunc(l.cells[l.first:i], isNumeric) && (l.first == 0 || i > l.first+1 || c.start != l.cells[i-1].end()+1)
		if c.kind == word && !onRight && (l.cells[0].kind != numeric || l.cells[0].isDigits()) {
			l.first = i + 1
			words++
		}
	}
	l.countValues(words)
}

// labelWith takes the first n cells for the label, as a header has shown.
func (l *line) labelWith(n int) {
	l.first, l.named = n, true
	l.countValues(1)
}

// countValues sets the role from what follows a label of so many words.
func (l *line) countValues(words int) {
	l.role, l.numbers, l.blanks = prose, 0, 0
	var strays, garbled int
	for _, c := range l.cells[l.first:] {
		switch {
		case c.kind == numeric:
			l.numbers++
		case c.isGarbled():
			garbled++
		case c.kind == word:
			strays++
		case c.text != "":
			l.blanks++
		}
	}
	related := l.first > 0 && strings.ContainsAny(lastRune(l.cells[l.first-1].text), "=<>≤≥")
	_, isScale := scaleOf(phrase(l.cells[:min(len(l.cells), 8)]))
	switch {
	case isScale, len(l.cells) < 7 && (columnRange.MatchString(l.text) || printedSize.MatchString(l.text)), related && (strays > 0 || l.numbers < 2):
	case len(l.cells) == 2 && l.cells[0].text == "Table" && l.cells[1].isDigits():
	case words > 3 && l.numbers < 3 && timeOfDay.MatchString(l.text): // the head of a page
	case l.numbers == 1 && strays == 1 && l.first == 0 && numbered.MatchString(phrase(l.cells)) && l.cells[0].isDigits() && l.cells[0].text != ordinal(l.cells[0].text):
		// "1. Stress" is a label with no values.
	case l.numbers > 0 && (l.numbers+garbled > strays || strays == 1),
		l.numbers == 0 && strays+garbled == 0 && l.blanks > 0 && (l.blanks >= words || strings.ContainsAny(lastRune(l.cells[len(l.cells)-1].text), "-—―")):
		l.role = values
	}
}

func isNumeric(c cell) bool { return c.kind == numeric }

func lastRune(s string) string {
	for i := len(s) - 1; i > 0; i-- {
		if s[i]&0xc0 != 0x80 {
			return s[i:]
		}
	}
	return s
}

// ascends reports whether the labels are numbers in increasing order.
func ascends(labels []string) bool {
	var previous cell
	for i, label := range labels {
		c := newCell(label)
		if c.kind != numeric || i > 0 && c.value <= previous.value {
			return false
		}
		previous = c
	}
	return true
}

// unwrapRows joins the lines of a long row, which PHYLIP folds. Its first line
// gives the number of rows, and each row starts with a label.
func (p *page) unwrapRows() {
	if len(p.lines) == 0 || len(p.lines[0].cells) > 1 {
		return
	}
	size := statedSize(&p.lines[0])
	rows := slices.Clone(p.lines[:1])
	for _, l := range p.lines[1:] {
		switch last := &rows[len(rows)-1]; {
		case l.isLabelled() && len(rows) <= size:
			l.cells = slices.Clip(l.cells)
			rows = append(rows, l)
		case l.numbers == len(l.cells) && last.isLabelled() && last.numbers >= l.numbers && last.numbers+l.numbers <= size:
			last.cells, last.numbers = append(last.cells, l.cells...), last.numbers+l.numbers
		default:
			return
		}
	}
	if len(rows) == size+1 {
		p.lines = rows
	}
}

func (l *line) isLabelled() bool { return l.first > 0 }

// bareLabel returns the cells without the NAs that follow the words.
func (l *line) bareLabel() []cell {
	if l.isLabelled() && l.first+l.blanks == len(l.cells) && l.numbers == 0 {
		return l.cells[:l.first]
	}
	return l.cells
}

func (l *line) entries() int { return l.numbers + l.blanks }

// mayBeCaption reports whether a row may instead be "Table 1" or "N, 305".
func (l *line) mayBeCaption() bool {
	return l.entries() <= 1 && slices.ContainsFunc(l.cells, func(c cell) bool { return c.kind == word })
}

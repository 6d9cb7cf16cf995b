package matfile

import (
	"regexp"
	"slices"
	"strings"
)

var (
	timeOfDay = regexp.MustCompile(`\b\d\d?:\d\d\b`)
	// numberedTitle matches "Table 1", and a label with no values such as "1. Stress".
	numberedTitle = regexp.MustCompile(`^Table \d+$|^(?:\d+\.|\(\d+\)) \pL\S*$`)
	// errorCell matches what a spreadsheet shows for a formula that failed, in any language.
	errorCell = regexp.MustCompile(`^(?:#[¡¿]?\p{Lu}[\p{Lu}/0]+[!?]|#N/?[AVD]|Err:\d+)(?:$|[\s,;|])|^#{4,}(?:$|[,;\t][-\d#])`)
)

// A line of text, or a row of a sheet.
type line struct {
	number int
	text   string
	cells  []cell
	padded bool // empty cells follow them

	isRow           bool // as far as its own cells tell; otherwise it is a title, a note or a header
	labelCells      int  // the cells up to the last of its leading words
	numbers, blanks int  // among the rest; a blank is written, as NA is
}

func isComment(text string) bool {
	text = strings.TrimLeft(text, " \t")
	return (strings.HasPrefix(text, "#") && !errorCell.MatchString(text) || strings.HasPrefix(text, "%") || strings.HasPrefix(text, "//"))
}

// classify tells a row, even one with a typo or without a value, from prose.
func (l *line) classify() {
	for i, c := range l.cells { // whole numbers may be part of a label: "1. Age 18 to 25"
		if i > 0 && (isNumeric(c) && !isDigits(c.text) || c.isGarbled()) {
			break
		}
		// A last word after a number is in the right margin, unless it is as in "Hornet 4 Drive".
		onRight := i > 0 && i == len(l.cells)-1 && slices.ContainsFunc(l.cells[l.labelCells:i], isNumeric) && (l.labelCells == 0 || i > l.labelCells+1 || !l.clings(i))
		if isWord(c) && !onRight && (!isNumeric(l.cells[0]) || isDigits(l.cells[0].text)) {
			l.labelCells = i + 1
		}
	}
	rest := l.cells[l.labelCells:]
	words, garbled := count(l.cells[:l.labelCells], isWord), count(rest, cell.isGarbled)
	strays := count(rest, isWord) - garbled
	l.numbers, l.blanks = count(rest, isNumeric), count(rest, func(c cell) bool { return c.kind == missing && c.text != "" })
	switch mayAnnounce := len(l.cells) <= mostLabelWords && strings.ContainsAny(l.text, "C*x×[(:="); { // spares most lines the patterns
	case mayAnnounce && (columnRange.MatchString(l.text) || commonFactor.MatchString(phrase(l.cells)) || printedSize.MatchString(l.text)):
	case l.isLabelled() && endsIn(l.cells[l.labelCells-1].text, "=<>≤≥") && (strays > 0 || l.numbers < 2): // a statement
	case words > 3 && l.numbers < 3 && timeOfDay.MatchString(l.text): // the head of a page
	case len(l.cells) == 2 && numberedTitle.MatchString(phrase(l.cells)):
	case l.numbers > 0 || garbled > 0 && statistic.MatchString(l.label()): // such as <.001
		l.isRow = l.numbers+garbled > strays || strays == 1
	default:
		l.isRow = strays+garbled == 0 && l.blanks > 0 && (l.blanks >= words || endsIn(l.cells[len(l.cells)-1].text, "-—―"))
	}
}

func (l *line) isLabelled() bool { return l.labelCells > 0 }

func (l *line) label() string { return phrase(l.cells[:l.labelCells]) }

// labelEnd returns where the leading words end in aligned text, or else the first cell.
func (l *line) labelEnd() int32 { return l.cells[max(l.labelCells, 1)-1].end() }

// bareLabel returns the cells without the NAs that follow the words.
func (l *line) bareLabel() []cell {
	if l.isLabelled() && l.labelCells+l.blanks == len(l.cells) && l.numbers == 0 {
		return l.cells[:l.labelCells]
	}
	return l.cells
}

func (l *line) entries() int { return l.numbers + l.blanks }

// mayBeCaption reports whether a row may instead be "Wave 2" or "N, 305".
func (l *line) mayBeCaption() bool { return l.entries() <= 1 && slices.ContainsFunc(l.cells, isWord) }

// statedSize reads a line such as "3" or "3 3", or returns 0.
func (l *line) statedSize() int {
	if c := l.cells[0]; len(l.cells) <= 2 && isDigits(c.text) && c.value > 1 && c.value <= MaxOrder && l.cells[len(l.cells)-1].text == c.text {
		return int(c.value)
	}
	return 0
}

// A page is lines divided into cells.
type page struct {
	Options
	lines     []line
	delimiter rune // 0 in a sheet
	cells     int
	skipped   []string
	title     string // the name of a sheet
}

func readDelimited(raw []line, delimiter rune, o Options) (*table, error) {
	p, sparse := &page{Options: o, delimiter: delimiter}, false
	for _, l := range raw {
		if sparse { // R prints its zeros as dots
			l.text = strings.ReplaceAll(strings.ReplaceAll(l.text+" ", " . ", " 0 "), " . ", " 0 ")
		}
		sparse, l.cells = sparse || strings.Contains(l.text, "sparse Matrix of class"), split(l.text, delimiter)
		if err := p.add(l); err != nil {
			return nil, err
		}
	}
	p.dropDescriptives()
	if delimiter == aligned {
		p.dropTests()
		p.unwrapRows()
	}
	return p.read()
}

func (p *page) add(l line) error {
	p.cells += len(l.cells)
	if len(l.cells) > maxLineCells || p.cells > maxCells {
		return errTooLarge
	} else if len(p.lines) >= maxLines {
		return errTooLong
	}
	cells := trimEnd(l.cells)
	for j := range cells {
		cells[j].line = int32(l.number)
		if p.hideWord(&cells[j]); isWord(cells[j]) && errorCell.MatchString(cells[j].text) && !isComment(l.text) {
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
		goesOn := l.entries() == len(l.cells) && (last.isLabelled() || l.cells[0].start > last.cells[0].start)
		if goesOn && last.entries() >= l.entries() && last.entries()+l.entries() <= size+1 {
			last.cells, last.numbers = slices.Concat(last.cells, l.cells), last.numbers+l.entries()
		} else {
			rows = append(rows, l)
		}
	}
	if len(rows) == size+1 {
		p.lines = rows
	}
}

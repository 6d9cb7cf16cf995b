package matfile

import "slices"

const (
	mostLabelWords = 8 // in aligned text
	keyWords       = 3 // enough to tell "x = 5" from "x = 10"
)

// matchHeadings finds the lines of aligned text that spell out the labels of
// successive rows below. That shows which lines are headers, whatever they hold,
// and where a label such as "Wave 2" or NA ends.
func (p *page) matchHeadings() {
	runs := make([]labelRun, len(p.lines))
	below := map[string]int{} // the nearest line that starts with these words
	for i := len(p.lines) - 1; i >= 0; i-- {
		runs[i] = p.runIn(i, below)
		for n := range min(len(p.lines[i].cells), keyWords) {
			below[phrase(p.lines[i].cells[:n+1])] = i
		}
	}
	top := slices.IndexFunc(runs, func(run labelRun) bool { return len(run.labels) > 1 })
	if top < 0 {
		return
	}
	known := map[string]bool{}
	for i := top; i < len(runs); i++ {
		// One name is evidence only where the first header has shown what headers look like.
		l, run := &p.lines[i], runs[i]
		l.repeatsLabels = len(run.labels) > 1 || len(run.labels) == 1 && run.corner == runs[top].corner
		if l.repeatsLabels && l.role == values {
			l.role = heading
		}
		for _, label := range run.labels {
			known[label] = known[label] || l.repeatsLabels
		}
	}
	for i := top; i < len(runs); i++ {
		l := &p.lines[i]
		if l.repeatsLabels || l.cells[0].start >= runs[top].margin {
			continue
		}
		n := min(len(l.cells), mostLabelWords)
		for n > 0 && !known[phrase(l.cells[:n])] {
			n--
		}
		switch {
		case n > 0 && n >= l.first:
			l.labelWith(n)
		case l.first == 0 && l.role == values: // the last row of a triangle with no diagonal has no column
			l.labelWith(1)
		}
	}
}

// A labelRun is the labels of successive rows, as a header repeats them.
type labelRun struct {
	labels []string
	corner string // the header's text over them
	margin int32  // where they end
}

// runIn returns the run with which a line ends, if any. A corner may come before
// it, or the name that labels no row in a triangle with no diagonal.
func (p *page) runIn(i int, below map[string]int) labelRun {
	l := &p.lines[i]
	for from := range min(len(l.cells), mostLabelWords) {
		var run labelRun
		top := 0
		for n := 1; n <= min(len(l.cells)-from, keyWords) && run.labels == nil; n++ {
			if at, found := below[phrase(l.cells[from:from+n])]; found {
				top, run = at, spelledBy(l.cells[from:], p.lines[at:])
			}
		}
		indented := l.cells[0].start > run.margin
		if run.labels == nil || l.cells[from].start <= run.margin || from > l.first && !indented {
			continue
		}
		// The first row of a symmetric matrix repeats its first column too. It is as
		// long as the next, and has no line under it that names the index.
		next := p.lines[i+1]
		if len(run.labels) > 1 && !slices.ContainsFunc(run.labels, isName) && len(p.lines[top].cells) == len(l.cells) && next.role != prose {
			continue
		}
		if !indented {
			run.corner = phrase(l.cells[:from])
		}
		return run
	}
	return labelRun{}
}

// spelledBy divides names among successive rows, so that each row starts with its share.
func spelledBy(names []cell, rows []line) labelRun {
	var run labelRun
	for i := 0; len(names) > 0; i++ {
		n := 0
		for n == 0 || n < len(names) && (i+1 == len(rows) || names[n].text != rows[i+1].cells[0].text) {
			if n == min(len(rows[i].cells), mostLabelWords) || names[n].text != rows[i].cells[n].text {
				return labelRun{}
			}
			n++
		}
		run.labels, run.margin = append(run.labels, phrase(names[:n])), max(run.margin, rows[i].cells[n-1].end())
		names = names[n:]
	}
	return run
}

// findHeadings marks the other headers that hold numbers, such as "1 2 3" over rows with names.
// In aligned text they start to the right of the label below.
func (p *page) findHeadings() {
	seen := false
	for i := range len(p.lines) - 1 {
		l, next := &p.lines[i], p.lines[i+1]
		seen = seen || l.role == heading
		if l.role != values || l.cells[0].start <= next.cells[max(next.first, 1)-1].end() ||
			slices.ContainsFunc(l.cells, func(c cell) bool { return c.kind != word && !c.isDigits() }) {
			continue
		}
		if names := texts(l.cells[l.first:]); l.first > 0 && l.numbers == 1 || (seen || len(names) > 1 || l.cells[0].text == "1" && next.cells[0].text == "2") && (counts(names) || ascends(names)) {
			l.role = heading
			seen = true
		}
	}
}

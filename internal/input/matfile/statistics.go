package matfile

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// statistic names the rows and columns that are printed beside correlations.
	statistic = regexp.MustCompile(`(?i)^(?:\d+ )?(?:n|m|means?|s\.?d\.?|std\.?(?: ?dev(?:iation|\.)?)?|standard deviations?|α|(?:cronbach.?s )?alpha|df|p[- ]?values?|sig\.?|sig[\pL.]* ?\(.*\)|sum of squares and cross-products)$`)
	// announcesTests matches how SAS and Stata say that p-values or counts stand under each row.
	announcesTests = regexp.MustCompile(`Prob > \|r\||^\s*Number of Observations\s*$|pwcorr .*,.*\b(?:sig|obs?)\b`)
	// descriptives matches the header of the table that SAS, SPSS and Stata print before correlations.
	descriptives = regexp.MustCompile(`(?i)^\D*\bmean\W+std\W*dev\D*$`)
)

// dropDescriptives removes a table of means and SDs, with its header, if another table follows.
func (p *page) dropDescriptives() {
	isRow := func(l line) bool { return l.role == values }
	from := slices.IndexFunc(p.lines, isRow) - 1
	if from < 0 || !descriptives.MatchString(p.lines[from].text) {
		return
	}
	end, names := from+1, keySet(texts(p.lines[from].cells))
	for ; end < len(p.lines) && isRow(p.lines[end]); end++ {
		if names[key(p.lines[end].cells[0].text)] {
			return
		}
	}
	if slices.ContainsFunc(p.lines[end:], func(l line) bool { return isRow(l) && !l.mayBeCaption() }) {
		p.lines, p.skipped = slices.Delete(p.lines, from, end), append(p.skipped, "the table of means and SDs")
	}
}

// dropTests removes the unlabelled lines of numbers under labelled rows, where a title announces them.
func (p *page) dropTests() {
	var announced, underRow, dropped bool
	p.lines = slices.DeleteFunc(p.lines, func(l line) bool {
		if underRow && !slices.ContainsFunc(l.cells, func(c cell) bool { return c.kind == word && !c.isGarbled() }) {
			dropped = true
			return true
		}
		announced = announced || l.role == prose && announcesTests.MatchString(l.text)
		underRow = announced && l.role == values && l.isLabelled()
		return false
	})
	if dropped {
		p.skipped = append(p.skipped, "the p-values or counts under each row")
	}
}

// dropStatistics removes the rows of means, counts and p-values from a table
// that has too many rows, unless its header names them as variables.
func (b *builder) dropStatistics(bl block, stubs []stub) []row {
	if len(bl.above) == 0 || len(bl.rows) <= widest(bl.rows) {
		return bl.rows
	}
	columns := keySet(texts(bl.above[len(bl.above)-1].cells))
	var rows []row
	var kept []stub
	var dropped []string
	for i, s := range stubs {
		j := slices.IndexFunc(s, func(part string) bool { return statistic.MatchString(part) && !columns[key(part)] })
		if j < 0 {
			rows, kept = append(rows, bl.rows[i]), append(kept, s)
		} else if !slices.Contains(dropped, quoted(s[j])) {
			dropped = append(dropped, quoted(s[j]))
		}
	}
	if dropped == nil || rows == nil {
		return bl.rows
	}
	name(rows, kept)
	b.table.skipped = append(b.table.skipped, "the rows "+listed(dropped, 4))
	return rows
}

// dropStatisticColumns does the same for columns, such as the M and SD of a journal's
// table, and for a column of remarks.
func (b *builder) dropStatisticColumns() {
	t := b.table
	var dropped []string
	for j := len(t.columns) - 1; j >= 0 && len(b.known) > 0 && len(t.columns)+len(dropped) > len(t.rows) && len(dropped) < 8; j-- {
		if label := t.columns[j]; !b.known[key(label)] && (statistic.MatchString(label) || b.holdsRemarks(j)) {
			dropped = slices.Insert(dropped, 0, quoted(label))
			t.columns = slices.Delete(t.columns, j, j+1)
			for i, r := range t.rows {
				if j < len(r.cells) {
					t.rows[i].cells = trimEnd(slices.Concat(r.cells[:j], r.cells[j+1:]))
				}
			}
		}
	}
	if dropped != nil {
		t.skipped = append(t.skipped, "the columns "+listed(dropped, 4))
	}
}

// holdsRemarks reports whether a column has words and no digit.
func (b *builder) holdsRemarks(j int) bool {
	t := b.table
	words := b.wordsOnRight && j == len(t.columns)-1
	for i := range t.rows {
		c := t.cell(i, j)
		if c.kind == numeric || strings.ContainsAny(c.text, "0123456789") {
			return false
		}
		words = words || c.kind == word
	}
	return words
}

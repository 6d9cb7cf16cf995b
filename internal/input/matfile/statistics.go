package matfile

import (
	"maps"
	"regexp"
	"slices"
)

var (
	// statistic names the rows and columns that are printed beside correlations.
	statistic   = regexp.MustCompile(`(?i)^(?:\d+ )?(?:n|m|means?|s\.?d\.?|std\.?(?: ?dev(?:iation|\.)?)?|standard deviations?|α|(?:cronbach.?s )?alpha|df|p[- ]?values?|sig\.?|sig[\pL.]* ?\(.*\)|sum of squares and cross-products)$`)
	remarksName = regexp.MustCompile(`(?i)^(?:remark|note|comment)s?$`)
	// announcesTests matches how SAS and Stata say that p-values or counts stand under each row.
	announcesTests = regexp.MustCompile(`Prob > \|r\||^\s*Number of Observations\s*$|pwcorr .*,.*\b(?:sig|obs?)\b`)
	// descriptives matches the header of the table that SAS, SPSS and Stata print before correlations.
	descriptives = regexp.MustCompile(`(?i)^\D*\bmean\W+std\W*dev\D*$`)
)

// dropDescriptives removes a table of means and SDs, with its header, if another table follows.
func (p *page) dropDescriptives() {
	isRow := func(l line) bool { return l.isRow }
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
		announced = announced || !l.isRow && announcesTests.MatchString(l.text)
		underRow = announced && l.isRow && l.isLabelled()
		return false
	})
	if dropped {
		p.skipped = append(p.skipped, "the p-values or counts under each row")
	}
}

// dropStatistics removes the rows of means, counts and p-values from a table
// that has too many rows, unless its header names them as variables.
func (b *layout) dropStatistics(bl block) []row {
	if len(bl.rows) <= widest(bl.rows) {
		return bl.rows
	}
	columns := map[string]bool{}
	for _, l := range bl.above[max(len(bl.above)-2, 0):] { // the name of the index may follow the header
		if b.matches(texts(l.cells)) > 1 || l == bl.above[len(bl.above)-1] {
			maps.Copy(columns, keySet(texts(l.cells)))
		}
	}
	var dropped []string
	rows := slices.DeleteFunc(slices.Clone(bl.rows), func(r row) bool {
		j := slices.IndexFunc(r.parts, func(part string) bool { return statistic.MatchString(part) && !columns[key(part)] })
		if j >= 0 && !slices.Contains(dropped, quoted(r.parts[j])) {
			dropped = append(dropped, quoted(r.parts[j]))
		}
		return j >= 0
	})
	if dropped == nil || len(rows) == 0 || len(bl.above) == 0 {
		return bl.rows
	}
	nameRows(rows)
	b.known, b.table.skipped = keySet(labelsOf(rows)), append(b.table.skipped, "the rows "+listed(dropped, 4))
	return rows
}

// dropSpareColumns does the same for columns, such as the M and SD of a journal's table, or one of remarks.
func (b *layout) dropSpareColumns() error {
	t, width, filled := b.table, len(b.table.columns), widest(b.table.rows)
	hasStatistics := width > len(t.rows) && len(b.known) > 0 && b.blocks == 1 && (b.Kind == Complete || b.Kind == WithHoles)
	isSpare := func(j int) bool {
		label := t.columns[j]
		isRemarks := j == width-1 && (j >= filled && !b.remarks.isEmpty() || width > len(t.rows) && b.Kind != anyShape && remarksName.MatchString(label))
		return !b.known[key(label)] && (isRemarks || hasStatistics && statistic.MatchString(label))
	}
	switch dropped := mapped(without(t.columns, func(j int) bool { return !isSpare(j) }), quoted); {
	case len(dropped) > 0:
		t.columns = dropColumns(t.rows, t.columns, func(j int) bool { return j < width && isSpare(j) })
		t.skipped = append(t.skipped, "the "+plural(len(dropped), "column")+" "+listed(dropped, 4))
	case b.remarks.isEmpty() || b.margin == 0 && len(b.known) > 0: // they were the labels
	case b.delimiter != aligned && int(b.remarks.start-b.margin) >= max(t.width(), len(t.rows)) || b.Kind == anyShape && b.delimiter != aligned:
		t.skipped = append(t.skipped, "the remarks on the right")
	default:
		return misfit{faultAt(int(b.remarks.line), "%s is not a number: %s, or if it is a remark delete it", quoted(b.remarks.text), remedies[b.Kind].badCell)}
	}
	return nil
}

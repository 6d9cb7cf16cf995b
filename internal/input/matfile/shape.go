package matfile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

var totalLabel = regexp.MustCompile(`(?i)^(?:(?:grand|row|col|column)\W*)?(?:totals?|sums?|all|summe|gesamt|somme|σ|means?|averages?|avg)\W*$`)

// checkSize holds the table to the size that its printout states.
func (t *table) checkSize() error {
	if t.size > 0 && t.size != len(t.rows) {
		return faultAt(t.sizeLine, "this announces %s, but the table has %d: give the whole table, or correct this line", counted(t.size, "row"), len(t.rows))
	}
	return nil
}

// checkTotals refuses margins, which leave a table square and symmetric.
func (t *table) checkTotals() error {
	last := len(t.rows) - 1
	if last < 2 {
		return nil
	}
	named := totalLabel.MatchString(t.rows[last].label) || len(t.columns) > last && totalLabel.MatchString(t.columns[last])
	switch {
	case named && (t.sumsUp(last, 1) || t.sumsUp(last, last)):
		return faultAt(t.rows[last].line, "the last row holds totals or averages: delete it and any column of them, or rename it if it is a variable")
	case last > 2 && t.rows[last].label == "" && t.columns == nil && t.sumsUp(last, 1):
		t.notes = append(t.notes, "the last row is the sum of the others: if it holds totals, delete it and the last column")
	}
	return nil
}

// sumsUp reports whether a row is about the sum of those above it, over a divisor.
func (t *table) sumsUp(last, divisor int) bool {
	all := 0.0
	for j := range min(last, t.width()) {
		sum, size := 0.0, 0.0
		for i := range last {
			if t.has(i, j) {
				sum, size = sum+t.at(i, j), size+math.Abs(t.at(i, j))
			}
		}
		if !t.has(last, j) || math.Abs(sum-float64(divisor)*t.at(last, j)) > 0.01*size {
			return false
		}
		all += size
	}
	return all > 0
}

// misshapen says why a table is not square.
func (t *table) misshapen() error {
	n, width, labels := len(t.rows), t.width(), labelsOf(t.rows)
	last := t.rows[n-1]
	fault := func(line int, format string, args ...any) error { return misfit{faultAt(line, format, args...)} }
	long := func(r row) bool { return len(r.cells) > n }
	firstLong := slices.IndexFunc(t.rows, long)
	switch {
	case n > width && totalLabel.MatchString(last.label), n == width+1 && n > 2 && t.sumsUp(n-1, 1):
		return faultAt(last.line, "the last row holds totals or averages: delete it")
	case width > n && len(t.columns) == width && totalLabel.MatchString(t.columns[width-1]):
		return faultAt(t.firstLine(), "the last column holds totals or averages: delete it")
	case n == 2*width && labels != nil && lastWord(labels[1]) == "Covariance":
		return faultAt(t.rows[1].line, "each variable has a row of correlations and one of covariances, so there is more than one matrix: keep one")
	case n > 2 && firstLong >= 0 && !slices.ContainsFunc(t.rows[firstLong+1:], long) && len(t.rows[(firstLong+1)%n].cells) == n:
		return fault(t.rows[firstLong].line, "row %d has %d values, but there are %d rows: remove the extra ones", firstLong+1, len(t.rows[firstLong].cells), n)
	case labels != nil && n > width && width > 1 && n%width == 0 && lastWord(labels[0]) == lastWord(labels[width]) && !hasRepeats(labels[:width]):
		return faultAt(t.rows[width].line, "the rows start again at %s, so there is more than one matrix: keep one", quoted(labels[width]))
	case labels == nil && n > width && width > 1 && n%width == 0 && t.every(func(i, j int) bool { return t.at(i, j) == t.at(i-i%width+j, i%width) }):
		return faultAt(t.rows[width].line, "a second matrix starts here: keep one")
	}
	if extra, other := unmatched(labels, t.columns), unmatched(t.columns, labels); extra >= 0 && n > width {
		return fault(t.rows[extra].line, "the row %s has no column: delete the row, or add its column", quoted(labels[extra]))
	} else if other >= 0 && width > n {
		return faultAt(t.firstLine(), "the column %s has no row, or its row is empty: delete the column, or fill in its row", quoted(t.columns[other]))
	}
	if len(t.columns) > widest(t.rows) && widest(t.rows) == n {
		return faultAt(t.firstLine(), "the header names %d columns, but the rows have %d: fill in or remove the empty ones", len(t.columns), n)
	}
	return fault(t.firstLine(), "%w", t.Kind.notSquare(n, width))
}

func (k Kind) notSquare(rows, columns int) error {
	remedy := remedies[k].rawData
	if rows < columns {
		remedy = remedies[anyShape].rawData
	}
	return fmt.Errorf("the table is %d×%d, which is not square; %s", rows, columns, remedy)
}

func lastWord(s string) string { return s[strings.LastIndexByte(s, ' ')+1:] }

package matfile

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/text"
)

// Kind says what a file should hold.
type Kind int

const (
	// Complete is a symmetric matrix with every entry.
	Complete Kind = iota
	// WithHoles is a symmetric matrix whose entries off the diagonal may be unknown.
	WithHoles
	// Distances is a table of distances, in which pairs may be unknown.
	Distances
	// anyShape is a matrix or a vector with every entry.
	anyShape
)

// remedies holds the advice that depends on the flag which named the file.
var remedies = map[Kind]struct{ code, badCell, rawData, otherSheet string }{
	Complete:  {"add --complete --missing CODE", "correct it", saveCovariance, "name it with --sheet"},
	WithHoles: {"add --missing CODE", emptyIfUnknown, saveCovariance, "name it with --sheet"},
	Distances: {"add --missing CODE", emptyIfUnknown, saveDistances, "name it with --sheet"},
	anyShape:  {"fill in those cells", "correct it", "keep only the matrix and its labels", "make it the first sheet"},
}

const (
	emptyIfUnknown = "correct it; if it stands for an unknown value, leave the cell empty or give that text to --missing"
	saveCovariance = "it looks like data with one observation in each row: save its covariance matrix, cov(data), instead"
	saveDistances  = `if its rows are the coordinates of points, save dist(data), their distances, instead; if they are pairs, put the header "from to value" above them`
)

// fits reports whether a table is within the limit. One of any shape may be longer, if it is narrower.
func (k Kind) fits(rows, columns int) bool {
	return max(rows, columns) <= MaxOrder || k == anyShape && rows <= MaxOrder*MaxOrder/max(columns, 1)
}

// Options say how to read a symmetric matrix.
type Options struct {
	Kind    Kind
	Sheet   string // of a workbook; by default the first that holds numbers
	Missing string // what the file writes for an unknown pair, such as 999
}

// Matrix is a symmetric matrix that was read from a file.
type Matrix struct {
	Values *mat.SymDense // NaN where an entry is unknown
	// Rounding bounds how far the rounding of the file's numbers can move an eigenvalue.
	Rounding float64
	Description
}

// Array is a matrix of any shape that was read from a file. A vector has one row
// or one column, as in the file. Every entry is finite.
type Array struct {
	Values *mat.Dense
	Description
}

// A Description is what a file says besides its entries.
type Description struct {
	Labels  []string // of the rows, or nil; raw text, not fit for a terminal
	Notes   []string // warnings, fit for a terminal
	account string
}

// Account says in one line, fit for a terminal, what was read and what was skipped.
func (d Description) Account() string { return d.account }

func (t *table) description() Description {
	labels, named := t.labels(), "no labels"
	if labels != nil {
		ends := slices.Compact([]string{clipped(labels[0], longestLabel), clipped(labels[len(labels)-1], longestLabel)})
		named = "labels " + strings.Join(ends, " … ")
	}
	account := strings.Join(append([]string{fmt.Sprintf("%d×%d", len(t.rows), len(t.values)/len(t.rows)), named}, t.layout...), ", ")
	if len(t.skipped) > 0 {
		account += "; skipped " + strings.Join(t.skipped, ", ")
	}
	return Description{Labels: labels, Notes: t.notes, account: text.Line(account)}
}

// The lengths at which a message cuts users' text short.
const longestLabel, longestLine = 24, 80

// clipped shortens users' text for a message.
func clipped(s string, most int) string {
	if start := fmt.Sprintf("%.*s", most, s); len(start) < len(s) {
		s = start + "…"
	}
	return text.Line(s)
}

func quoted(s string) string { return `"` + clipped(s, longestLabel) + `"` }

func quotedLine(s string) string { return `"` + clipped(s, longestLine) + `"` }

// listed joins the first few items, and counts the rest.
func listed(items []string, most int) string {
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

func counted(n int, noun string) string { return fmt.Sprint(n, " ", plural(n, noun)) }

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

func spelled(x float64) string { return fmt.Sprintf("%.8g", x) }

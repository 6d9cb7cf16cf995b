package matfile

import (
	"fmt"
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
)

// Options say how to read a file.
type Options struct {
	Kind  Kind
	Sheet string // of a workbook; by default the first that holds numbers
}

// Matrix is what a file held.
type Matrix struct {
	Values *mat.SymDense // NaN where an entry is unknown
	Labels []string      // nil if there are none; raw text, not fit for a terminal
	// Rounding bounds how far the rounding of the file's numbers can move an eigenvalue.
	Rounding float64
	Notes    []string // warnings, fit for a terminal

	layout  []string
	skipped []string
}

// Account says in one line, fit for a terminal, what was read and what was skipped.
func (m Matrix) Account() string {
	n := m.Values.SymmetricDim()
	labels := "no labels"
	if m.Labels != nil {
		labels = "labels " + clipped(m.Labels[0])
		if n > 1 {
			labels += " … " + clipped(m.Labels[n-1])
		}
	}
	account := strings.Join(append([]string{fmt.Sprintf("%d×%[1]d", n), labels}, m.layout...), ", ")
	if len(m.skipped) > 0 {
		account += "; skipped " + strings.Join(m.skipped, ", ")
	}
	return text.Line(account)
}

// clipped shortens users' text for a message.
func clipped(s string) string {
	const most = 24
	count := 0
	for i := range s {
		count++
		if count > most {
			return text.Line(s[:i]) + "…"
		}
	}
	return text.Line(s)
}

func quoted(s string) string { return `"` + clipped(s) + `"` }

// listed joins the first few items, and counts the rest.
func listed(items []string, most int) string {
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

package matfile

import (
	"errors"
	"fmt"
	"io/fs"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/text"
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
	Sheet string // of a workbook
}

// Matrix is what a file held.
type Matrix struct {
	Values *mat.SymDense // NaN where an entry is unknown
	Labels []string      // nil if there are none; raw text, not fit for a terminal
	// Rounding bounds how far the rounding of the file's numbers can move an eigenvalue.
	Rounding float64
	Notes    []string // warnings, fit for a terminal
}

// Account says in one line, fit for a terminal, what was read and what was skipped.
func (m Matrix) Account() string {
	return fmt.Sprintf("%d×%[1]d", m.Values.SymmetricDim())
}

// Load reads the matrix in a file. Its errors start with the path.
func Load(path string, o Options) (Matrix, error) {
	data, err := load(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%w: give the path of a matrix file", pathErr.Err)
	}
	if err != nil {
		return Matrix{}, fmt.Errorf("%s: %w", text.Line(path), err)
	}
	return Parse(path, data, o)
}

// Parse reads the matrix in data. Its errors start with the name.
func Parse(name string, data []byte, o Options) (Matrix, error) {
	m, err := parse(data)
	if err == nil && o != (Options{}) {
		err = errors.New("only a complete matrix can be read so far")
	}
	if err != nil {
		return Matrix{}, fmt.Errorf("%s: %w", text.Line(name), err)
	}
	return Matrix{Values: m.SymDense, Notes: m.notes}, nil
}

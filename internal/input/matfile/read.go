// Package matfile reads a matrix as people save and print it.
//
// Each format yields a table of labelled cells, and one step, assemble, checks
// it and makes the matrix. Every number in a file is an entry, a label, a scale,
// or part of what is plainly a title or a note; otherwise the file is refused.
package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/text"
)

// The limits on a file. MaxBytes also bounds what a workbook unpacks to.
const (
	MaxOrder = 2000
	MaxBytes = 128 << 20
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

var (
	errTooLarge  = fmt.Errorf("the file is larger than the limit of %d MB: save only the matrix, as .npy", MaxBytes>>20)
	errTooWide   = fmt.Errorf("the table is larger than the limit of %d×%[1]d entries in %d lines: save a part of it", MaxOrder, maxLines)
	errNoNumbers = errors.New("there are no numbers in it, or none in rows: save the matrix as CSV or .npy, with a bare number in each cell")
)

// foreign lists formats that are easily mistaken for ours, by their first bytes.
var foreign = map[string]string{
	"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook: save it as .xlsx with no password, or as CSV",
	"\x1f\x8b":         "compressed: unpack it, or from R use write.csv",
	"MATLAB 5.0":       "a MATLAB workspace: save the matrix with writematrix",
	"MATLAB 7.3":       "a MATLAB workspace: save the matrix with writematrix",
	"structure(":       "R code: save the matrix with write.csv",
	"matrix(c(":        "R code: save the matrix with write.csv",
	`{"`:               "a JSON object: save the matrix as CSV, or as a list of rows",
	"<table":           "HTML: paste the table into a spreadsheet, and save that",
	"%PDF-":            "a PDF: paste the table into a text file",
	"\x89HDF":          "HDF5: save the matrix as CSV or .npy",
	"<stata_dta>":      "a Stata data set: save what correlate prints",
	"$FL2":             "an SPSS data set: export the table of correlations to Excel",
}

// Load reads the symmetric matrix in a file, a pipe or Stdin. Its errors start with the path.
func Load(path string, o Options) (Matrix, error) {
	name, data, err := open(path)
	if err != nil {
		return Matrix{}, err
	}
	return Parse(name, data, o)
}

// LoadArray is like Load, for a matrix or a vector of any shape.
func LoadArray(path string) (Array, error) {
	name, data, err := open(path)
	if err != nil {
		return Array{}, err
	}
	return ParseArray(name, data)
}

// Parse reads the symmetric matrix in data. Its errors start with the name.
func Parse(name string, data []byte, o Options) (Matrix, error) {
	t, err := read(data, o)
	if err != nil {
		return Matrix{}, fmt.Errorf("%s: %w", text.Line(name), err)
	}
	values := mat.NewSymDense(len(t.rows), t.values)
	return Matrix{values, t.rounding(values), t.description()}, nil
}

// ParseArray is like Parse, for a matrix or a vector of any shape.
func ParseArray(name string, data []byte) (Array, error) {
	t, err := read(data, Options{Kind: anyShape})
	if err != nil {
		return Array{}, fmt.Errorf("%s: %w", text.Line(name), err)
	}
	return Array{mat.NewDense(len(t.rows), t.width(), t.values), t.description()}, nil
}

func open(path string) (name string, data []byte, err error) {
	data, err = contents(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%w: give the path of a matrix file", pathErr.Err)
	}
	if path == Stdin {
		path = "standard input"
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", text.Line(path), err)
	}
	return path, data, err
}

func contents(path string) ([]byte, error) {
	file := os.Stdin
	if path != Stdin {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
		defer file.Close()
	}
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		if info.Size() > MaxBytes {
			return nil, errTooLarge
		}
		data.Grow(int(info.Size()) + bytes.MinRead)
		_, err = data.ReadFrom(io.LimitReader(file, MaxBytes))
		return data.Bytes(), err
	}
	streamed, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if len(streamed) > MaxBytes {
		return nil, errTooLarge
	}
	return streamed, err
}

// read returns the checked table of a file in any format.
func read(data []byte, o Options) (*table, error) {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	for magic, what := range foreign {
		if starts(magic) {
			return nil, errors.New("the file is " + what)
		}
	}
	switch {
	case starts(zipMagic):
		return readWorkbook(data, o)
	case o.Sheet != "":
		return nil, errors.New("the file is not an .xlsx workbook, so it has no sheets: leave out --sheet")
	case starts(npyMagic):
		return assemble(npyTable(data, o))
	}
	content, guessed, err := decode(data)
	switch {
	case err != nil:
		return nil, err
	case marketStart.MatchString(content):
		return assemble(marketTable(content, o))
	case isLiteral(content):
		return assemble(literalTable(content, o))
	}
	t, err := readText(content, o)
	if err == nil && guessed && t.labels() != nil {
		t.layout = append(t.layout, "taken for Windows-1252")
	}
	return t, err
}

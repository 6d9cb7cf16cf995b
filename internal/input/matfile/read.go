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
	"regexp"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/text"
)

// The limits on a file. MaxBytes also bounds what a workbook unpacks to.
const (
	MaxOrder = 2000
	MaxBytes = 128 << 20

	// These leave room for labels, for a wrapped printout and for the pairs of 1,000 points.
	maxLineCells = 2*MaxOrder + 400
	maxCells     = (MaxOrder + 200) * (MaxOrder + 200)
	maxLines     = 510_000
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

var (
	errTooLong   = fmt.Errorf("the file has more than the limit of %d lines: save the matrix as .npy instead", maxLines)
	errTooLarge  = fmt.Errorf("the table is over the limit, which is %d rows for a symmetric matrix, and for any other %d million entries and in text %d columns: keep fewer rows or columns", MaxOrder, MaxOrder*MaxOrder/1_000_000, maxLineCells)
	errNoNumbers = errors.New("the file has no numbers that form rows: save the matrix as CSV or .npy, with only a number in each cell")
)

// foreign lists formats that are easily mistaken for ours. It explains a refusal,
// and causes none: the table in a simple NEXUS or TSPLIB file is read like any other.
var foreign = map[*regexp.Regexp]string{
	anyOf(`^MATLAB \d\.\d`):            "a MATLAB workspace: save the matrix with writematrix",
	anyOf(`^structure\(|^matrix\(c\(`): "R code: save the matrix with write.csv",
	anyOf(`^\s*\{\s*"`):                "a JSON object: save the matrix as CSV, or as a list of rows",
	anyOf(`^<table|^<html|^<!doctype`): "HTML: paste the table into a spreadsheet, and save that",
	anyOf(`^%PDF-`):                    "a PDF: paste the table into a text file",
	anyOf(`^.HDF`):                     "HDF5: save the matrix as CSV or .npy",
	anyOf(`^<stata_dta>`):              "a Stata data set: run correlate in Stata, and save its output as text",
	anyOf(`^\$FL2`):                    "an SPSS data set: export the table of correlations to Excel",
	anyOf(`^.{1,2}\x11.{1,2}\x1a`):     "an old or encrypted Excel workbook: save it as .xlsx with no password, or as CSV",
	anyOf(`^\x1f.\x08`):                "compressed: unpack it, or if it is R's .rds or .RData, save the matrix with write.csv",
	anyOf(`^\W*#nexus`):                "NEXUS, which is not read: keep only the lines between MATRIX and the semicolon, one for each taxon",
	anyOf(`^\W*#mega`):                 "in MEGA's format, which is not read: export the distances from MEGA as CSV",
	anyOf(`(?m)^EDGE_WEIGHT_TYPE`):     "TSPLIB, which is not read: save the square matrix of distances as CSV; if the file lists coordinates, compute the distances from them first",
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
	t, err := read(name, data, o)
	if err != nil {
		return Matrix{}, err
	}
	return Matrix{mat.NewSymDense(len(t.rows), t.values), t.rounding(), t.description()}, nil
}

// ParseArray is like Parse, for a matrix or a vector of any shape.
func ParseArray(name string, data []byte) (Array, error) {
	t, err := read(name, data, Options{Kind: anyShape})
	if err != nil {
		return Array{}, err
	}
	return Array{mat.NewDense(len(t.rows), t.width(), t.values), t.description()}, nil
}

// open returns the name and the contents of a file, a pipe or Stdin.
func open(path string) (name string, data []byte, err error) {
	file, name := os.Stdin, "standard input"
	if path != Stdin {
		name = path
		if file, err = os.Open(path); err == nil {
			defer file.Close()
		}
	}
	beyondLimit, _ := file.ReadAt(make([]byte, 1), MaxBytes) // fails on a pipe, whose size shows only as it is read
	if err == nil && beyondLimit == 0 {
		data, err = io.ReadAll(io.LimitReader(file, MaxBytes+1))
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return "", nil, fmt.Errorf("%s: %w: give the path of a matrix file", text.Line(name), pathErr.Err)
	} else if beyondLimit > 0 || len(data) > MaxBytes {
		return "", nil, fmt.Errorf("%s: the file is larger than the limit of %d MB: save only the matrix, as .npy", text.Line(name), MaxBytes>>20)
	}
	return name, data, err
}

// read returns the checked table of a file in any format.
func read(name string, data []byte, o Options) (*table, error) {
	const top = 1000 // bytes that show the format
	t, err := readFormat(data, o)
	for start, what := range foreign {
		if !isFinal(err) && start.Match(data[:min(len(data), top)]) {
			err = errors.New("the file is " + what)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text.Line(name), err)
	}
	return t, nil
}

func readFormat(data []byte, o Options) (*table, error) {
	switch {
	case bytes.HasPrefix(data, []byte(zipMagic)):
		return readWorkbook(data, o)
	case o.Sheet != "":
		return nil, errors.New("the file is not an .xlsx workbook, so it has no sheets: leave out --sheet")
	case bytes.HasPrefix(data, []byte(npyMagic)):
		return assemble(npyTable(data, o))
	}
	content, guessed, err := decode(data)
	switch {
	case err != nil:
		return nil, err
	case marketStart.MatchString(content):
		return assemble(marketTable(content, o))
	case findLiteral(content) != nil:
		return assemble(literalTable(content, o))
	}
	t, err := readText(content, o)
	if err == nil {
		t.describe(guessed && t.labels() != nil, "text assumed to be Windows-1252")
	}
	return t, err
}

// Package matfile reads a symmetric matrix as people save it: delimited or
// aligned text, a MATLAB or NumPy literal, or .npy.
package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"gonum.org/v1/gonum/mat"
)

// The limits on a file.
const (
	MaxOrder = 2000
	MaxBytes = 128 << 20
)

var (
	errTooLarge = fmt.Errorf("the file is larger than the limit of %d MB", MaxBytes>>20)
	errTooWide  = fmt.Errorf("the table has more than %d rows or columns, which is the limit: if it is data, save its covariance instead", MaxOrder)
)

// foreign lists formats that are easily mistaken for ours, by their first bytes.
var foreign = map[string]string{
	"PK\x03\x04":       "a spreadsheet or an archive: save the sheet as CSV, or the array with numpy.save",
	"\xd0\xcf\x11\xe0": "an Excel workbook: save the sheet as CSV",
	"\x1f\x8b":         "compressed: unpack it, or from R use write.csv",
	"MATLAB 5.0":       "a MATLAB workspace: save the matrix with writematrix",
	"MATLAB 7.3":       "a MATLAB workspace: save the matrix with writematrix",
}

// Read returns the matrix in a file, with notes on anything that it assumed.
func Read(path string) (*mat.SymDense, []string, error) {
	m, err := Load(path, Options{})
	return m.Values, m.Notes, err
}

func load(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > MaxBytes {
		return nil, errTooLarge
	}
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if len(data) > MaxBytes {
		return nil, errTooLarge
	}
	return data, err
}

func parse(data []byte) (matrix, error) {
	if bytes.HasPrefix(data, []byte(npyMagic)) {
		return parseNPY(data)
	}
	for magic, what := range foreign {
		if bytes.HasPrefix(data, []byte(magic)) {
			return matrix{}, errors.New("the file is " + what)
		}
	}
	content, err := decode(data)
	if err != nil {
		return matrix{}, err
	}
	content, factor := prepare(content)
	read := parseTable
	if isLiteral(content) {
		read = parseLiteral
	}
	m, err := read(content)
	if err == nil && factor != 1 {
		m.ScaleSym(factor, m.SymDense)
	}
	return m, err
}

package matfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
)

const npyMagic = "\x93NUMPY"

var errBadHeader = errors.New("the .npy header is damaged: save the array again with numpy.save")

type npyType struct {
	size int
	read func(*npy.Reader) ([]float64, error)
}

var npyTypes = map[string]npyType{
	"f8": {8, readAs[float64]}, "f4": {4, readAs[float32]},
	"i8": {8, readAs[int64]}, "i4": {4, readAs[int32]}, "i2": {2, readAs[int16]}, "i1": {1, readAs[int8]},
	"u8": {8, readAs[uint64]}, "u4": {4, readAs[uint32]}, "u2": {2, readAs[uint16]}, "u1": {1, readAs[uint8]},
}

func readAs[T float64 | float32 | int64 | int32 | int16 | int8 | uint64 | uint32 | uint16 | uint8](r *npy.Reader) ([]float64, error) {
	var stored []T
	if err := r.Read(&stored); err != nil {
		return nil, errBadHeader
	}
	values := make([]float64, len(stored))
	for i, v := range stored {
		values[i] = float64(v)
	}
	return values, nil
}

// parseNPY checks every size against the file first, because the library
// allocates what a header claims, and panics on a malformed one.
func parseNPY(data []byte) (m matrix, err error) {
	defer func() {
		if recover() != nil {
			m, err = matrix{}, errBadHeader
		}
	}()
	if version := data[len(npyMagic)]; version > 1 {
		if int64(binary.LittleEndian.Uint32(data[8:])) > int64(len(data)) {
			return matrix{}, errBadHeader
		}
		if version == 3 { // it differs only in allowing UTF-8 in the header
			data = bytes.Clone(data)
			data[len(npyMagic)] = 2
		}
	}
	rest := bytes.NewReader(data)
	reader, err := npy.NewReader(rest)
	if err != nil {
		return matrix{}, errBadHeader
	}
	header := reader.Header.Descr
	shape := header.Shape
	element, known := npyTypes[strings.Trim(header.Type, `'"<>|=`)]
	switch {
	case !known:
		return matrix{}, fmt.Errorf("the array has the type %s: save it with .astype(float)", quoted(header.Type))
	case len(shape) != 2:
		return matrix{}, fmt.Errorf("the array has %d dimensions: save one matrix", len(shape))
	case shape[0] < 1 || shape[1] < 1:
		return matrix{}, errNoNumbers
	case shape[0] > rest.Len()/element.size/shape[1]:
		return matrix{}, fmt.Errorf("the .npy header claims %d×%d values, more than the file holds: it is cut short or damaged", shape[0], shape[1])
	case shape[0] != shape[1]:
		return matrix{}, shapeError{shape[0], shape[1]}
	case shape[0] > MaxOrder:
		return matrix{}, errTooWide
	}
	values, err := element.read(reader)
	if err != nil {
		return matrix{}, err
	}
	n := shape[0]
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = values[i*n : (i+1)*n]
		for j := 0; header.Fortran && j < i; j++ {
			rows[i][j], rows[j][i] = rows[j][i], rows[i][j]
		}
	}
	return assemble(rows)
}

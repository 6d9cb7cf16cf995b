package matfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const npyMagic = "\x93NUMPY"

var errBadHeader = errors.New("the .npy header is damaged: save the array again with numpy.save")

// The header is a Python dictionary, which writers order, quote and space as they like.
var (
	npyDescr   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:u?['"]([<>|=]?)([^'"]*)['"]|\[)`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)
)

type npyType struct {
	size    int
	epsilon float64
	value   func(bits uint64) float64
}

func unsigned(bits uint64) float64 { return float64(bits) }

var npyTypes = map[string]npyType{
	"f8": {8, doubleEpsilon, math.Float64frombits},
	"f4": {4, 0x1p-23, func(bits uint64) float64 { return float64(math.Float32frombits(uint32(bits))) }},
	"f2": {2, 0x1p-10, half},
	"i8": {8, 0, func(bits uint64) float64 { return float64(int64(bits)) }},
	"i4": {4, 0, func(bits uint64) float64 { return float64(int32(bits)) }},
	"i2": {2, 0, func(bits uint64) float64 { return float64(int16(bits)) }},
	"i1": {1, 0, func(bits uint64) float64 { return float64(int8(bits)) }},
	"u8": {8, 0, unsigned}, "u4": {4, 0, unsigned}, "u2": {2, 0, unsigned}, "u1": {1, 0, unsigned}, "b1": {1, 0, unsigned},
}

// npyAliases are other names that numpy.dtype knows.
var npyAliases = map[string]string{
	"d": "f8", "float": "f8", "double": "f8", "float64": "f8", "f": "f4", "float32": "f4", "e": "f2", "float16": "f2",
	"q": "i8", "int64": "i8", "i": "i4", "int32": "i4", "h": "i2", "int16": "i2", "b": "i1", "int8": "i1",
	"Q": "u8", "uint64": "u8", "I": "u4", "uint32": "u4", "H": "u2", "uint16": "u2", "B": "u1", "uint8": "u1", "?": "b1", "bool": "b1",
}

// half decodes IEEE 754 binary16.
func half(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// splitNPY divides a file of any version into its header and its values.
func splitNPY(data []byte) (header string, payload []byte, ok bool) {
	const versionAt, lengthAt = len(npyMagic), len(npyMagic) + 2
	if len(data) < lengthAt+4 || data[versionAt] < 1 || data[versionAt] > 3 {
		return "", nil, false
	}
	length, rest := int64(binary.LittleEndian.Uint32(data[lengthAt:])), data[lengthAt+4:]
	if data[versionAt] == 1 {
		length, rest = length&0xffff, data[lengthAt+2:]
	}
	if length > int64(len(rest)) {
		return "", nil, false
	}
	return string(rest[:length]), rest[length:], true
}

// npyTable checks every size against the file before it allocates.
func npyTable(data []byte, o Options) (*table, error) {
	header, payload, ok := splitNPY(data)
	descr, fortran, shape := npyDescr.FindStringSubmatch(header), npyFortran.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	if !ok || descr == nil || fortran == nil || shape == nil {
		return nil, errBadHeader
	}
	name := descr[2]
	if alias, known := npyAliases[name]; known {
		name = alias
	}
	element, known := npyTypes[name]
	sizes := strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' })
	if len(sizes) == 1 && o.Kind == anyShape {
		sizes = append(sizes, "1")
	}
	switch {
	case name == "":
		return nil, errors.New("the array holds records: save a plain array, as from DataFrame.to_numpy(float)")
	case !known:
		return nil, fmt.Errorf("the array has the type %s: save it with .astype(float)", quoted(descr[1]+name))
	case len(sizes) == 1 && o.Kind == Distances:
		return nil, errors.New("the array is a vector: if it holds condensed distances, save squareform of it")
	case len(sizes) != 2:
		return nil, fmt.Errorf("the array has %s: save one matrix", counted(len(sizes), "dimension"))
	}
	n, errRows := strconv.Atoi(sizes[0])
	width, errColumns := strconv.Atoi(sizes[1])
	switch {
	case errRows != nil || errColumns != nil:
		return nil, errBadHeader
	case n < 1 || width < 1:
		return nil, errNoNumbers
	case n > len(payload)/element.size/width:
		return nil, fmt.Errorf("the .npy header claims %d×%d values, more than the file holds: it is cut short or damaged, so save it again", n, width)
	case !o.Kind.fits(n, width):
		return nil, errTooWide
	case n*width*element.size < len(payload) && strings.Contains(string(payload[n*width*element.size:]), npyMagic):
		return nil, errors.New("the file holds more than one array: save the matrix alone")
	}
	t := newBlankTable(n, width, o, ".npy of "+name)
	t.epsilon = element.epsilon
	for i := range n {
		for j := range width {
			at := i*width + j
			if fortran[1] == "True" {
				at = j*n + i
			}
			t.rows[i].cells[j] = storedCell(element.value(bitsOf(payload[at*element.size:][:element.size], descr[1] == ">")))
		}
	}
	return t, nil
}

func bitsOf(stored []byte, bigEndian bool) (bits uint64) {
	for i, b := range stored {
		if bigEndian {
			i = len(stored) - 1 - i
		}
		bits |= uint64(b) << (8 * i)
	}
	return bits
}

package matfile

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const npyMagic = "\x93NUMPY"

// The header is a Python dictionary, which writers order, quote and space as they like.
var (
	npyDescr   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:u?['"]([<>|=]?)([^'"]*)['"]|\[)`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyNumber  = regexp.MustCompile(`^(?:f[248]|[iu][1248]|b1)$`) // a float, an integer or a boolean, and its size
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)
)

// npyAliases are other names that numpy.dtype knows.
var npyAliases = map[string]string{
	"d": "f8", "float": "f8", "double": "f8", "float64": "f8", "f": "f4", "float32": "f4", "e": "f2", "float16": "f2",
	"q": "i8", "int64": "i8", "i": "i4", "int32": "i4", "h": "i2", "int16": "i2", "b": "i1", "int8": "i1",
	"Q": "u8", "uint64": "u8", "I": "u4", "uint32": "u4", "H": "u2", "uint16": "u2", "B": "u1", "uint8": "u1", "?": "b1", "bool": "b1",
}

// npyValue decodes one number of the given kind.
func npyValue(stored []byte, kind byte, bigEndian bool) float64 {
	var bits uint64
	for i, b := range stored {
		if bigEndian {
			i = len(stored) - 1 - i
		}
		bits |= uint64(b) << (8 * i)
	}
	switch unused := 64 - 8*len(stored); {
	case kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case kind != 'f':
		return float64(bits)
	case len(stored) == 8:
		return math.Float64frombits(bits)
	case len(stored) == 4:
		return float64(math.Float32frombits(uint32(bits)))
	case bits>>10&31 == 31: // half precision's infinities and NaNs
		return math.Float64frombits(bits>>15<<63 | 0x7ff<<52 | bits&1023)
	}
	// Half precision has the layout of double, with fewer bits and an exponent biased by 15 for 1023.
	return math.Ldexp(math.Float64frombits(bits>>15<<63|bits&0x7fff<<42), 1023-15)
}

// splitNPY divides a file of any version into its header and its values. Both are empty if it is damaged.
func splitNPY(data []byte) (header string, payload []byte) {
	const versionAt, lengthAt = len(npyMagic), len(npyMagic) + 2
	if len(data) < lengthAt+4 || data[versionAt] < 1 || data[versionAt] > 3 {
		return "", nil
	}
	length, rest := int64(binary.LittleEndian.Uint32(data[lengthAt:])), data[lengthAt+4:]
	if data[versionAt] == 1 {
		length, rest = length&0xffff, data[lengthAt+2:]
	}
	if length > int64(len(rest)) {
		return "", nil
	}
	return string(rest[:length]), rest[length:]
}

// npyTable checks every size against the file before it allocates.
func npyTable(data []byte, o Options) (*table, error) {
	header, payload := splitNPY(data)
	descr, fortran, shape := npyDescr.FindStringSubmatch(header), npyFortran.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	if descr == nil || fortran == nil || shape == nil {
		return nil, errors.New("the .npy header is damaged: save the array again with numpy.save")
	}
	name := cmp.Or(npyAliases[descr[2]], descr[2])
	sizes := strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' })
	if len(sizes) == 1 && o.Kind == anyShape {
		sizes = append(sizes, "1")
	}
	switch {
	case !npyNumber.MatchString(name):
		return nil, fmt.Errorf("the array holds %s: save plain numbers, with .astype(float) or DataFrame.to_numpy(float)", quoted(cmp.Or(name, "records")))
	case len(sizes) == 1 && o.Kind == Distances:
		return nil, errors.New("the array is a vector: if it holds the distances from SciPy's pdist, save squareform(distances) instead")
	case len(sizes) != 2:
		return nil, fmt.Errorf("the array has %s: save one matrix", counted(len(sizes), "dimension"))
	}
	n, _ := strconv.Atoi(sizes[0]) // an overflow gives the largest int
	width, _ := strconv.Atoi(sizes[1])
	size := int(name[1] - '0')
	switch {
	case n < 1 || width < 1:
		return nil, errNoNumbers
	case n > len(payload)/size/width:
		return nil, fmt.Errorf("the .npy header claims %d×%d values, more than the file holds: it is cut short or damaged, so save it again", n, width)
	case !o.Kind.fits(n, width):
		return nil, errTooLarge
	case n*width*size < len(payload) && strings.Contains(string(payload[n*width*size:]), npyMagic):
		return nil, errors.New("the file holds more than one array: save the matrix alone")
	}
	t := newBlankTable(n, width, o, ".npy of "+name)
	t.epsilon = map[string]float64{"f4": 0x1p-23, "f2": 0x1p-10}[name]
	for i := range n {
		for j := range width {
			at := i*width + j
			if fortran[1] == "True" {
				at = j*n + i
			}
			t.rows[i].cells[j] = storedCell(npyValue(payload[at*size:][:size], name[0], descr[1] == ">"))
		}
	}
	return t, nil
}

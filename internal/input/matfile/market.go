package matfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	marketStart  = regexp.MustCompile(`(?i)^\s*%[%\s]*matrixmarket`)
	marketBanner = regexp.MustCompile(`matrix (coordinate|array) (pattern|real|double|(?:unsigned-)?integer|complex) (general|symmetric|hermitian)$`)
)

// A market is a Matrix Market file that is being read.
type market struct {
	*table
	sparse, mirrored bool
	numbers          int // in each value: 0 for a pattern, 2 if complex
	entries, read    int
	i, j             int // the next place in an array, which runs down the columns
}

// marketTable reads the Matrix Market exchange format. An entry that a sparse
// file does not list is unknown if holes are allowed, and otherwise zero.
func marketTable(content string, o Options) (*table, error) {
	const mostBytes = 1024 // in a line, by the format's own rule
	var m market
	var banner []string
	var comments []line
	number := 0
	for text := range strings.Lines(content) {
		number++
		var err error
		switch text = strings.TrimSpace(text); {
		case text == "":
		case banner == nil:
			if banner = marketBanner.FindStringSubmatch(strings.ToLower(oneLine(text))); banner == nil {
				err = errors.New(`this Matrix Market header is not one that is read: write it like "%%MatrixMarket matrix coordinate real general", and save a skew-symmetric matrix as general`)
			}
		case text[0] == '%' || m.table == nil && commonFactor.MatchString(text):
			comments = append(comments, line{number: number, text: text})
		case len(text) > mostBytes:
			err = errors.New("the line is too long: write one entry on each line")
		case m.table == nil:
			err = m.start(banner, strings.Fields(text), o)
		default:
			err = m.readEntry(strings.Fields(text))
		}
		if err != nil {
			return nil, faultAt(number, "%w", err)
		} else if len(comments) > maxLines {
			return nil, errTooLong
		}
	}
	if m.table == nil {
		return nil, errNoNumbers
	} else if m.read < m.entries {
		return nil, faultAt(number, "the file ends after %d of its %d entries: it is cut short, so save it again", m.read, m.entries)
	}
	m.fillUnlisted(o.Kind == Complete || o.Kind == anyShape)
	if !m.every(func(i, j int) bool { return !m.cell(i, j).isEmpty() }) {
		m.note("the pairs that the file does not list were taken as unknown: list those that are zero")
	}
	return m.table, m.skipAll(comments, number)
}

// wholeNumber returns -1 for text that is none.
func wholeNumber(text string) int {
	if n, err := strconv.Atoi(text); err == nil {
		return n
	}
	return -1
}

// start makes the table that the banner and the line of sizes announce.
func (m *market) start(banner, sizes []string, o Options) error {
	m.sparse, m.mirrored = banner[1] == "coordinate", banner[3] != "general"
	m.numbers = 1 + map[string]int{"pattern": -1, "complex": 1}[banner[2]]
	switch size := mapped(sizes, wholeNumber); {
	case slices.Min(size) < 0 || m.sparse && len(size) != 3 || !m.sparse && len(size) != 2 || size[0] == 0 || size[1] == 0:
		return errors.New("this line should give the numbers of rows, of columns and, in the coordinate format, of entries: correct it")
	case size[0] != size[1] && (m.mirrored || o.Kind != anyShape):
		return o.Kind.notSquare(size[0], size[1])
	case !o.Kind.fits(size[0], size[1]):
		return errTooLarge
	case m.sparse:
		m.entries = size[2]
	case m.mirrored:
		m.entries = size[0] * (size[0] + 1) / 2
	default:
		m.entries = size[0] * size[1]
	}
	m.table = newBlankTable(wholeNumber(sizes[0]), wholeNumber(sizes[1]), o, "Matrix Market "+strings.Join(banner[1:], " "))
	return nil
}

func (m *market) readEntry(fields []string) error {
	i, j := m.i, m.j
	if m.read++; m.read > m.entries {
		return fmt.Errorf("there are more entries than the %d that the size line announces: correct one or the other", m.entries)
	}
	if m.sparse {
		at := mapped(fields[:min(2, len(fields))], wholeNumber)
		if len(at) < 2 || slices.Min(at) < 1 || at[0] > len(m.rows) || at[1] > len(m.rows[0].cells) {
			return fmt.Errorf("an entry must start with its row, from 1 to %d, and its column: correct it", len(m.rows))
		}
		i, j, fields = at[0]-1, at[1]-1, fields[2:]
	} else if m.i++; m.i == len(m.rows) {
		if m.i, m.j = 0, m.j+1; m.mirrored {
			m.i = m.j
		}
	}
	switch c := newCell(append(fields, "1")[0]); {
	case len(fields) != m.numbers:
		return fmt.Errorf("the entry has %s, but the header calls for %d: correct one or the other", counted(len(fields), "value"), m.numbers)
	case c.kind == word || strings.Contains(c.text, ","):
		return errors.New(quoted(c.text) + " is not a number: correct it")
	case m.numbers == 2 && (newCell(fields[1]).kind != numeric || newCell(fields[1]).value != 0):
		return errors.New("the entry is complex: save the real part of the matrix")
	case !m.rows[i].cells[j].isEmpty():
		return errors.New("the entry repeats an earlier one, or its mirror image in a symmetric file: keep one")
	case m.mirrored:
		m.rows[i].cells[j], m.rows[j].cells[i] = c, c
	default:
		m.rows[i].cells[j] = c
	}
	return nil
}

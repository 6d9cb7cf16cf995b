package matfile

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

func isMarket(content string) bool {
	const banner = "matrixmarket"
	rest := strings.TrimLeft(content, "% \t\n")
	return strings.Contains(content[:len(content)-len(rest)], "%") && strings.EqualFold(rest[:min(len(rest), len(banner))], banner)
}

// A market is a Matrix Market file that is being read.
type market struct {
	table
	sparse, mirrored bool
	numbers          int // in each value: 0 for a pattern, 2 if complex
	entries, read    int
	i, j             int // the next place in an array, which runs down the columns
}

// marketTable reads the Matrix Market exchange format. An entry that a sparse
// file does not list is zero in a complete matrix, and otherwise unknown.
func marketTable(content string, k Kind) (*table, error) {
	var m *market
	number := 0
	for text := range strings.Lines(content) {
		number++
		var err error
		switch text = strings.TrimSpace(text); {
		case text == "":
		case m == nil:
			m, err = newMarket(text)
		case text[0] == '%':
			if err := m.checkUnits(number, text); err != nil {
				return nil, err
			}
		case len(text) > 1<<10:
			err = errors.New("the line is too long: write one entry a line")
		case m.rows == nil:
			err = m.readSize(strings.Fields(text))
		default:
			err = m.readEntry(strings.Fields(text))
		}
		if err != nil {
			return nil, faultAt(number, "%w", err)
		}
	}
	if m.read < m.entries {
		return nil, faultAt(number, "the file ends after %d of its %d entries: it is cut short, so save it again", m.read, m.entries)
	}
	m.fillUnlisted(k)
	return &m.table, nil
}

func newMarket(banner string) (*market, error) {
	words := strings.Fields(strings.ToLower(banner[:min(len(banner), 200)]))
	words = words[max(len(words)-4, 0):]
	if len(words) < 4 || words[0] != "matrix" || words[1] != "coordinate" && words[1] != "array" {
		return nil, errors.New(`the banner should be like "%%MatrixMarket matrix coordinate real symmetric": correct it`)
	}
	numbers, known := map[string]int{"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}[words[2]]
	switch {
	case words[3] == "skew-symmetric":
		return nil, errors.New("the matrix is skew-symmetric: save a symmetric one")
	case !known || !slices.Contains([]string{"general", "symmetric", "hermitian"}, words[3]):
		return nil, errors.New("the banner's " + quoted(words[2]+" "+words[3]) + ` is no Matrix Market type: write "real general" or "real symmetric"`)
	}
	m := &market{sparse: words[1] == "coordinate", mirrored: words[3] != "general", numbers: numbers}
	m.layout = []string{"Matrix Market " + strings.Join(words[1:], " ")}
	return m, nil
}

func wholeNumbers(fields []string) ([]int, bool) {
	numbers := make([]int, len(fields))
	for i, field := range fields {
		var err error
		if numbers[i], err = strconv.Atoi(field); err != nil || numbers[i] < 0 {
			return nil, false
		}
	}
	return numbers, true
}

func (m *market) readSize(fields []string) error {
	size, ok := wholeNumbers(fields)
	switch {
	case !ok || m.sparse && len(size) != 3 || !m.sparse && len(size) != 2:
		return errors.New("this should give the rows, the columns and, for coordinates, the number of entries: correct it")
	case size[0] != size[1]:
		return errors.New("the matrix is " + fields[0] + "×" + fields[1] + ", which is not square: if it is data, save its covariance")
	case size[0] > MaxOrder:
		return errTooWide
	case size[0] == 0:
		return errNoNumbers
	}
	n := size[0]
	switch m.entries = n * n; {
	case m.sparse:
		m.entries = size[2]
	case m.mirrored:
		m.entries = n * (n + 1) / 2
	}
	m.rows = make([]row, n)
	for i := range m.rows {
		m.rows[i].cells = make([]cell, n)
	}
	return nil
}

// advance moves to the next cell of a dense array, which is listed by columns.
func (m *market) advance() {
	m.i++
	if m.i < len(m.rows) {
		return
	}
	m.i, m.j = 0, m.j+1
	if m.mirrored {
		m.i = m.j
	}
}

func (m *market) readEntry(fields []string) error {
	n, i, j := len(m.rows), m.i, m.j
	m.read++
	if m.read > m.entries {
		return errors.New("there are more entries than the " + strconv.Itoa(m.entries) + " that the size line announces: correct one or the other")
	}
	if m.sparse {
		at, ok := wholeNumbers(fields[:min(2, len(fields))])
		if !ok || len(at) < 2 || slices.Min(at) < 1 || slices.Max(at) > n {
			return errors.New("an entry must start with its row and column, from 1 to " + strconv.Itoa(n) + ": correct it")
		}
		i, j, fields = at[0]-1, at[1]-1, fields[2:]
	} else {
		m.advance()
	}
	if len(fields) != m.numbers {
		return errors.New("the entry has " + counted(len(fields), "value") + ", but the banner announces " + strconv.Itoa(m.numbers) + ": correct one or the other")
	}
	c := newCell(append(fields, "1")[0])
	switch {
	case c.kind == word || c.marks&comma != 0 && strings.Contains(c.text, ","):
		return errors.New(quoted(c.text) + " is not a number: correct it")
	case m.numbers == 2 && (newCell(fields[1]).kind != numeric || newCell(fields[1]).value != 0):
		return errors.New("the entry is complex: save the real part of the matrix")
	case !m.rows[i].cells[j].isEmpty():
		return errors.New("the entry repeats an earlier one, or its mirror image in a symmetric file: keep one")
	}
	m.rows[i].cells[j] = c
	if m.mirrored {
		m.rows[j].cells[i] = c
	}
	return nil
}

func (m *market) fillUnlisted(k Kind) {
	unknown := false
	for i, r := range m.rows {
		for j, c := range r.cells {
			switch {
			case !c.isEmpty():
			case k == Complete || k == Distances && i == j:
				r.cells[j] = storedCell(0)
			default:
				unknown = unknown || m.rows[j].cells[i].isEmpty()
			}
		}
	}
	if unknown {
		m.notes = append(m.notes, "the pairs that the file does not list were taken as unknown: list those that are zero")
	}
}

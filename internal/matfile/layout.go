package matfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// census counts the numbers of a row, and the words that follow the first of them.
func census(row []string) (numbers, strays int) {
	for _, cell := range row {
		switch k := kindOf(cell); {
		case k == numeric:
			numbers++
		case k == label && numbers > 0:
			strays++
		}
	}
	return numbers, strays
}

// isData tells a row of the matrix, even with a typo or without a value, from a
// title or a header.
func isData(row []string) bool {
	numbers, strays := census(row)
	if numbers == 0 {
		return len(row) > 1 && !slices.ContainsFunc(row[1:], func(cell string) bool { return kindOf(cell) == label })
	}
	return numbers > strays || numbers == strays && slices.Contains(row[1:], "")
}

// isCaption reports whether a row that looks like data may be "Table 1" or "N, 305".
func isCaption(row []string) bool {
	numbers, _ := census(row)
	return !isData(row) || numbers == 1 && kindOf(row[0]) == label
}

// parseRows finds the matrix among titles, headers and footnotes.
func parseRows(rows [][]string, delimiter rune) (matrix, error) {
	from, to := slices.IndexFunc(rows, isData), len(rows)
	if from < 0 {
		return matrix{}, errNoNumbers
	}
	for !isData(rows[to-1]) {
		to--
	}
	if lacksDiagonal(rows, from, to) {
		return matrix{}, errors.New("a labelled row is empty, as in a triangle with no diagonal: fill it in (ones, for correlations)")
	}
	m, err := parseBody(rows[from:to], delimiter)
	if err == nil {
		return m, checkHeader(rows, from, m.SymmetricDim(), delimiter)
	}
	top, bottom := from, to
	for top < to && isCaption(rows[top]) {
		top++
	}
	for bottom > top && isCaption(rows[bottom-1]) {
		bottom--
	}
	// The tip of a labelled triangle looks like a caption too, so try it both ways.
	for _, span := range [][2]int{{top, bottom}, {max(top-1, from), bottom}, {top, min(bottom+1, to)}} {
		if span != [2]int{from, to} && span[1]-span[0] > 1 {
			if m, err := parseBody(rows[span[0]:span[1]], delimiter); err == nil {
				return m, nil
			}
		}
	}
	return matrix{}, err
}

// checkHeader notices a variable whose row and column are blank. Words in
// aligned text may be a title, and prove nothing.
func checkHeader(rows [][]string, from, n int, delimiter rune) error {
	if from == 0 || delimiter == aligned || n < 2 {
		return nil
	}
	header, width := rows[from-1], 0
	for _, row := range rows[from:] {
		width = max(width, len(row))
	}
	if len(header) > width && !slices.Contains(header[1:], "") {
		return fmt.Errorf("the header names %d columns, but the rows have %d: fill in or remove the empty ones", len(header), width)
	}
	return nil
}

// lacksDiagonal spots the row of such a triangle that holds only its label.
// Without that row the rest would pass for a smaller triangle.
func lacksDiagonal(rows [][]string, from, to int) bool {
	bare := func(i, header int) bool {
		return header >= 0 && i < len(rows) && len(rows[i]) == 1 && len(rows[header]) > 1 && slices.Contains(rows[header], rows[i][0])
	}
	return bare(from-1, from-2) || bare(to, from-1)
}

func parseBody(rows [][]string, delimiter rune) (matrix, error) {
	rows = dropRightLabels(dropRowLabels(rows, delimiter))
	mark, err := decimalMark(rows, delimiter)
	if err != nil {
		return matrix{}, err
	}
	values, stray := parseCells(rows, mark)
	if stray == nil {
		return dropNumericLabels(values)
	}
	if len(rows[0]) > 0 && kindOf(rows[0][0]) == label { // the corner may name numeric labels
		rows[0] = slices.Concat([]string{""}, rows[0][1:])
		if values, err := parseCells(rows, mark); err == nil {
			if m, err := dropNumericLabels(values); err == nil {
				return m, nil
			}
		}
	}
	return matrix{}, stray
}

// dropRowLabels removes leading columns that are empty or mostly words. In
// aligned text, a label may be any number of words.
func dropRowLabels(rows [][]string, delimiter rune) [][]string {
	rows = slices.Clone(rows)
	for labelled := false; ; {
		words, empty := 0, 0
		for _, row := range rows {
			switch {
			case len(row) == 0:
				return rows
			case row[0] == "":
				empty++
			case kindOf(row[0]) == label:
				words++
			}
		}
		ragged := labelled && delimiter == aligned
		if 2*words <= len(rows)-empty && empty < len(rows) && (!ragged || words == 0) || words == 1 && empty > 0 && !labelled {
			return rows
		}
		for i, row := range rows {
			// In aligned text the header of numeric labels has no corner to drop.
			if delimiter != aligned || kindOf(row[0]) != numeric {
				rows[i] = row[1:]
			}
		}
		labelled = true
	}
}

// dropRightLabels removes a last column that is all words.
func dropRightLabels(rows [][]string) [][]string {
	if slices.ContainsFunc(rows, func(row []string) bool { return len(row) < 2 || kindOf(row[len(row)-1]) != label }) {
		return rows
	}
	for i, row := range rows {
		rows[i] = trimEnd(row[:len(row)-1])
	}
	return rows
}

// dropNumericLabels takes a first row or column of numbers for labels where the
// table is no matrix with them, and is one without.
func dropNumericLabels(rows [][]float64) (matrix, error) {
	m, err := assemble(rows)
	if err == nil || len(rows) < 2 || slices.ContainsFunc(rows, func(row []float64) bool { return len(row) == 0 }) {
		return m, err
	}
	header, column, rest := rows[0], make([]float64, len(rows)), make([][]float64, len(rows))
	for i, row := range rows {
		column[i], rest[i] = row[0], row[1:]
	}
	if math.IsNaN(header[0]) { // the corner
		header = header[1:]
	}
	for _, c := range []struct {
		labels []float64
		fits   bool
		body   [][]float64
		where  string
	}{
		{header, len(header) == len(rows)-1 && (len(header) < len(rows[0]) || slices.Equal(header, column[1:]) || counts(column[1:]) && counts(header)), rest[1:], "row and column"},
		{header, len(header) == len(rows)-1, rows[1:], "row"},
		{column, len(rows[0]) > len(rows) || len(rows[len(rows)-1]) > len(rows), rest, "column"},
	} {
		if !c.fits || len(c.body) < 2 || !areLabels(c.labels) {
			continue
		}
		m, bodyErr := assemble(c.body)
		if bodyErr == nil && !counts(c.labels) {
			m.notes = append(m.notes, "the first "+c.where+" of numbers was taken for labels")
		}
		if bodyErr == nil {
			return m, nil
		}
		if _, misshapen := errors.AsType[shapeError](bodyErr); !misshapen && counts(c.labels) {
			err = bodyErr
		}
	}
	return matrix{}, err
}

// counts reports whether the values are 0, 1, 2, … or 1, 2, 3, …
func counts(values []float64) bool {
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return len(values) > 0 && (values[0] == 0 || values[0] == 1)
}

// areLabels reports whether the values are distinct, and whole or in order.
func areLabels(values []float64) bool {
	whole := !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
	distinct := len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values)
	return distinct && (whole || slices.IsSorted(values) && !math.IsNaN(values[0]))
}

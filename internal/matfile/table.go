package matfile

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

const (
	// maxCells leaves room for titles and labels beside the largest matrix.
	maxCells = MaxOrder + 200
	aligned  = ' ' // cells are separated by runs of white space
)

var (
	errNoNumbers = errors.New("there are no numbers in it: save the matrix as CSV or .npy")
	word         = regexp.MustCompile(`"[^"]*"|\S+`)
)

// parseTable tries each delimiter that the text holds, likeliest first. If none
// gives a matrix, it reports the first that found numbers.
func parseTable(content string) (matrix, error) {
	var first error
	for _, delimiter := range delimiters(content) {
		rows, err := split(content, delimiter)
		var m matrix
		if err == nil {
			m, err = parseRows(rows, delimiter)
		}
		// A lone number is no evidence for a delimiter after another has failed.
		if err == nil && (first == nil || m.SymmetricDim() > 1) {
			return m, nil
		}
		if first == nil && !errors.Is(err, errNoNumbers) {
			first = err
		}
	}
	return matrix{}, cmp.Or(first, errNoNumbers)
}

func delimiters(content string) []rune {
	var common, rare []rune
	for _, delimiter := range "\t;|," {
		holding, lines := 0, 0
		for line := range strings.Lines(content) {
			if lines++; strings.ContainsRune(strings.TrimRight(line, "; \t\n"), delimiter) {
				holding++
			}
		}
		switch {
		case holding > 0 && 2*holding >= lines:
			common = append(common, delimiter)
		case holding > 0:
			rare = append(rare, delimiter)
		}
	}
	return slices.Concat(common, []rune{aligned}, rare)
}

// split returns the trimmed cells of each row, without the empty ones at its end.
func split(content string, delimiter rune) ([][]string, error) {
	lines := 0
	for line := range strings.Lines(content) {
		if lines++; lines > maxCells || delimiter != aligned && strings.Count(line, string(delimiter)) > 2*maxCells {
			return nil, errTooWide
		}
	}
	next := alignedRows(content)
	if delimiter != aligned {
		reader := csv.NewReader(strings.NewReader(content))
		reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
		next = reader.Read
	}
	var rows [][]string
	for {
		row, err := next()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		for i, cell := range row {
			row[i] = strings.Trim(cell, " \t\n\"“”;")
		}
		if row = trimEnd(row); len(row) > 0 {
			rows = append(rows, row)
		}
	}
}

func trimEnd(row []string) []string {
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return row
}

func alignedRows(content string) func() ([]string, error) {
	return func() (row []string, err error) {
		if content == "" {
			return nil, io.EOF
		}
		var line string
		line, content, _ = strings.Cut(content, "\n")
		words := strings.FieldsSeq(line)
		if strings.Contains(line, `"`) {
			words = slices.Values(word.FindAllString(line, maxCells+1))
		}
		for cell := range words {
			if row = append(row, cell); len(row) > maxCells {
				return nil, errTooWide
			}
		}
		return row, nil
	}
}

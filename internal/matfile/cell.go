package matfile

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

type kind int

const (
	missing kind = iota // empty, or a word for no value
	numeric
	label
)

var (
	missingWords = map[string]bool{
		"": true, "na": true, "n/a": true, "nan": true, "null": true, "none": true, "-": true, "--": true, "—": true, ".": true, "?": true,
		"<na>": true, "#n/a": true, "#div/0!": true, "#value!": true, "#num!": true, "inf": true, "-inf": true,
	}
	grouped = map[byte]*regexp.Regexp{ // by decimal mark
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$`),
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?$`),
	}
	ungroup = map[byte]*strings.Replacer{
		'.': strings.NewReplacer(",", "", " ", "", "'", "", "’", ""),
		',': strings.NewReplacer(".", "", " ", "", "'", "", "’", ""),
	}
)

// parseCell reads a number that has the given decimal mark.
func parseCell(cell string, mark byte) (float64, kind) {
	if mark == '.' || !strings.Contains(cell, ".") {
		if x, ok := parsePlain(cell, mark); ok {
			return x, numeric
		}
	}
	if missingWords[strings.ToLower(cell)] {
		return math.NaN(), missing
	}
	// Spreadsheets and journals dress numbers: ="0.5", '0.5, 0.5**, (0.5), 50%.
	cell = strings.TrimRight(strings.Trim(cell, `="'`), "*")
	if len(cell) > 2 && cell[0] == '(' && cell[len(cell)-1] == ')' {
		cell = "-" + cell[1:len(cell)-1]
	}
	cell, percent := strings.CutSuffix(cell, "%")
	if cell = strings.TrimSpace(cell); grouped[mark].MatchString(cell) {
		cell = ungroup[mark].Replace(cell)
	}
	if percent {
		cell += "e-2"
	}
	if strings.Contains(cell, "D+") || strings.Contains(cell, "D-") { // Fortran
		cell = strings.Replace(cell, "D", "e", 1)
	}
	if x, ok := parsePlain(cell, mark); ok && (mark == '.' || !strings.Contains(cell, ".")) {
		return x, numeric
	}
	return math.NaN(), label
}

func parsePlain(cell string, mark byte) (float64, bool) {
	if cell == "" || strings.ContainsAny(cell, "_xXnN") { // Go's own spellings, and NaN and Inf
		return 0, false
	}
	if mark == ',' {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

// parseCells reads every cell, with NaN for a missing value.
func parseCells(rows [][]string, mark byte) ([][]float64, error) {
	values := make([][]float64, len(rows))
	for i, row := range rows {
		values[i] = make([]float64, len(row))
		for j, cell := range row {
			var k kind
			if values[i][j], k = parseCell(cell, mark); k == label {
				return nil, fmt.Errorf("row %d, column %d holds %s, which is not a number: correct it", i+1, j+1, quoted(cell))
			}
		}
	}
	return values, nil
}

// kindOf classifies a cell before the decimal mark is known.
func kindOf(cell string) kind {
	_, k := parseCell(cell, '.')
	if k == label {
		_, k = parseCell(cell, ',')
	}
	return k
}

// decimalMark finds the mark from the cells that can be read only one way.
func decimalMark(rows [][]string, delimiter rune) (byte, error) {
	var point, comma, either string
	for _, row := range rows {
		for _, cell := range row {
			if !strings.Contains(cell, ",") && (point != "" || !strings.Contains(cell, ".")) {
				continue
			}
			x, asPoint := parseCell(cell, '.')
			y, asComma := parseCell(cell, ',')
			switch {
			case asPoint == numeric && asComma != numeric:
				point = cell
			case asComma == numeric && asPoint != numeric:
				comma = cell
			case asPoint == numeric && x != y:
				either = cell
			}
		}
	}
	switch hasComma := strings.Contains(either, ","); {
	case point != "" && comma != "":
		return 0, fmt.Errorf("%s has a decimal point and %s a decimal comma: use one of them throughout", quoted(point), quoted(comma))
	case comma != "" || point == "" && hasComma && delimiter == ';':
		return ',', nil
	case point == "" && either != "" && (hasComma || delimiter == ';'):
		return 0, fmt.Errorf("%s is ambiguous, as its mark may be decimal or group thousands: save with commas between cells and decimal points", quoted(either))
	}
	return '.', nil
}

package matfile

import (
	"cmp"
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const aligned = ' ' // as a delimiter: cells are separated by runs of white space

var (
	// quotedOverLines matches a row with quoted cells that each go on to the next line.
	quotedOverLines = regexp.MustCompile(`^(?:.*[,;\t])?"[^"\n]*\n[^"\n]*"(?:[^"\n]|"[^"\n]*\n?[^"\n]*")*`)
	// columnTypes is the line under the header of a tibble, a data.table or a polars frame.
	columnTypes  = regexp.MustCompile(`^(?:[\s|]*(?:<(?:dbl|num|int|chr|char|fct|fctr)>|[fi](?:32|64)|str)){2,}[\s|]*$`)
	markdownBold = regexp.MustCompile(`(\| *)\*\*([^|*]+)\*\*`)
)

// readText tries each likely delimiter, until one divides the text into a table of numbers.
func readText(content string, o Options) (*table, error) {
	content, latexErr := latexRows(content)
	raw, first := rawLines(content)
	if first = cmp.Or(latexErr, first); first != nil {
		return nil, first
	}
	for _, delimiter := range delimiters(raw) {
		t, err := readDelimited(raw, delimiter, o)
		// A lone number or a shapeless table is no evidence for a delimiter after another has failed.
		if err == nil && (first == nil || len(t.rows) > 1 && o.Kind != anyShape) {
			return t, nil
		} else if first = cmp.Or(first, err); err != nil && !isMisfit(err) {
			break
		}
	}
	return nil, first
}

// rawLines returns the lines that are neither blank nor rules.
func rawLines(content string) (lines []line, err error) {
	for number := 1; content != ""; {
		text, _, _ := strings.Cut(content, "\n")
		if strings.Count(text, `"`)%2 == 1 && !isComment(text) {
			text = cmp.Or(quotedOverLines.FindString(content), text)
		}
		if !isRule(text) && !columnTypes.MatchString(text) {
			if lines = append(lines, line{number: number, text: text}); len(lines) > maxLines {
				return nil, errTooLong
			}
		}
		number, content = number+1+strings.Count(text, "\n"), content[min(len(text)+1, len(content)):]
	}
	unquoteOutput(lines)
	return lines, nil
}

// unquoteOutput removes the marks that knitr and reprex put before all that R prints.
func unquoteOutput(lines []line) {
	isMarked := func(l line) bool { return strings.HasPrefix(l.text, "## ") || strings.HasPrefix(l.text, "#> ") }
	if !slices.ContainsFunc(lines, isMarked) || slices.ContainsFunc(lines, func(l line) bool {
		return !isComment(l.text) && (holdsValues(strings.ReplaceAll(l.text, "\t", " "), 1) || mistyped.MatchString(lastWord(l.text)))
	}) {
		return
	}
	for i, l := range lines {
		if isMarked(l) {
			lines[i].text = l.text[len("## "):]
		}
	}
}

// isRule reports whether a line is blank or only drawn. A lone dash is a missing value.
func isRule(text string) bool {
	drawn := func(r rune) bool { return strings.ContainsRune(",;|-:=+_#`\" \t", r) || r >= '─' && r <= '╿' }
	return strings.TrimFunc(text, drawn) == "" && (!strings.Contains(text, "-") || strings.Contains(text, "--") || strings.Contains(text, "|"))
}

// delimiters ranks the candidates by how cleanly they cut numbers from a sample of the lines.
func delimiters(lines []line) []rune {
	const sampleLines, sampleBytes = 40, 1000
	if rest := slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return isComment(l.text) }); len(rest) > 1 {
		lines = rest
	}
	candidates := []rune{'\t', ';', '|', '&', ',', aligned}
	score, used := map[rune]float64{}, map[rune]bool{aligned: true}
	for _, d := range candidates {
		for i := 0; i < len(lines); i += 1 + len(lines)/sampleLines {
			cells := split(lines[i].text[:min(len(lines[i].text), sampleBytes)], d)
			if first := slices.IndexFunc(cells, isNumeric); first >= 0 {
				numbers, strays := float64(count(cells, isNumeric)), float64(count(cells[first:], isWord))
				score[d], used[d] = score[d]+max(numbers-2*strays, numbers/4), used[d] || len(cells) > 1
			}
		}
	}
	score[aligned] *= 0.6 // spaces also occur within the cells of other tables
	candidates = slices.DeleteFunc(candidates, func(d rune) bool { return !used[d] })
	slices.SortStableFunc(candidates, func(a, b rune) int { return cmp.Compare(score[b], score[a]) })
	least := score[candidates[0]] / 4
	return slices.DeleteFunc(candidates, func(d rune) bool { return score[d] < least })
}

// split returns the cells of a line, up to one more than the limit.
func split(text string, delimiter rune) []cell {
	switch delimiter {
	case aligned:
		return splitAligned(text)
	case '&':
		text = plainLatex(text)
	case '|':
		text = markdownBold.ReplaceAllString(text, "$1$2")
	}
	separator := string(delimiter)
	if strings.Count(text, separator) > maxLineCells { // a spreadsheet may pad a row to its full width
		text = strings.TrimRight(text, separator)
	}
	fields := strings.SplitN(text, separator, maxLineCells+1)
	if strings.Contains(text, `"`) && len(fields) <= maxLineCells {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, true, delimiter != '\t'
		if records, err := reader.ReadAll(); err == nil {
			fields = slices.Concat(records...)
		}
	}
	return mapped(fields, trimmedCell)
}

func trimmedCell(field string) cell { return newCell(strings.Trim(field, " \t\n\v\";“”")) }

// splitAligned cuts at spaces and bars outside quotes, and records each cell's column.
func splitAligned(text string) (cells []cell) {
	const tabStop = 8
	var column, start int32
	from, inQuotes := -1, false
	for i, r := range text + " " {
		gap := !inQuotes && (r == '|' || unicode.IsSpace(r))
		if r == '"' && (inQuotes || from < 0) {
			inQuotes = !inQuotes && strings.Contains(text[i+1:], `"`)
		} else if gap && from >= 0 {
			c := trimmedCell(text[from:i])
			if c.start, from = start, -1; c.text != "" && c.text != `\` && len(cells) <= maxLineCells {
				cells = append(cells, c)
			}
		}
		if !gap && from < 0 {
			from, start = i, column
		}
		if column++; r == '\t' {
			column += (tabStop - column%tabStop) % tabStop
		}
	}
	return cells
}

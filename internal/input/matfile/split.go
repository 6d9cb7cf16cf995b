package matfile

import (
	"cmp"
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	// The limits leave room for labels, and for a wrapped printout.
	maxLineCells = 2*MaxOrder + 400
	maxCells     = (MaxOrder + 200) * (MaxOrder + 200)
	maxLines     = 100 * MaxOrder

	aligned = ' ' // cells are separated by runs of white space
)

var (
	openQuote = regexp.MustCompile(`(?:^|[,;\t])"[^"]*$`)
	// columnTypes is the line under the header of a tibble, a data.table or a polars frame.
	columnTypes  = regexp.MustCompile(`^(?:[\s|]*(?:<(?:dbl|num|int|chr|char|fct|fctr)>|[fi](?:32|64)|str)){2,}[\s|]*$`)
	markdownBold = regexp.MustCompile(`(\| *)\*\*([^|*]+)\*\*`)
)

// readText tries each likely delimiter, until one divides the text into a square of numbers.
func readText(content string, o Options) (*table, error) {
	content, err := latexRows(content)
	if err != nil {
		return nil, err
	}
	raw, err := rawLines(content)
	if err != nil {
		return nil, err
	}
	var first error
	for _, delimiter := range delimiters(raw) {
		p, err := newPage(raw, delimiter, o)
		var t *table
		if err == nil {
			t, err = p.read()
		}
		// A lone number is no evidence for a delimiter after another has failed.
		if err == nil && (first == nil || len(t.rows) > 1 && o.Kind != anyShape) {
			return t, nil
		}
		first = cmp.Or(first, err)
		if err != nil && !isMisfit(err) {
			break
		}
	}
	return nil, first
}

// rawLines returns the lines that are neither blank nor rules. A quoted cell may span several.
func rawLines(content string) ([]line, error) {
	var lines []line
	for number := 1; content != ""; {
		text, rest, _ := strings.Cut(content, "\n")
		if strings.Count(text, `"`)%2 == 1 && !isComment(text) && openQuote.MatchString(text) {
			text, rest = joinQuoted(content, text, rest)
		}
		if !isRule(text) && !columnTypes.MatchString(text) {
			lines = append(lines, line{number: number, text: text})
			if len(lines) > maxLines {
				return nil, errTooWide
			}
		}
		number, content = number+1+strings.Count(text, "\n"), rest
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

func joinQuoted(content, text, rest string) (joined, after string) {
	end := len(text) + 1
	for next := range strings.Lines(rest) {
		if !strings.Contains(next, `"`) {
			break
		}
		end += len(next)
		if strings.Count(next, `"`)%2 == 1 {
			return strings.TrimSuffix(content[:end], "\n"), content[end:]
		}
	}
	return text, rest
}

// isRule reports whether a line is blank or only drawn. A lone dash is a missing value.
func isRule(text string) bool {
	drawn := func(r rune) bool { return strings.ContainsRune(",;|-:=+_\" \t", r) || r >= '─' && r <= '╿' }
	return strings.TrimFunc(text, drawn) == "" && (!strings.Contains(text, "-") || strings.Contains(text, "--") || strings.Contains(text, "|"))
}

// delimiters ranks the candidates by how cleanly they cut numbers from a sample of the lines.
func delimiters(lines []line) []rune {
	const sampleLines, sampleBytes = 40, 1000
	if rest := slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return isComment(l.text) }); len(rest) > 1 {
		lines = rest
	}
	candidates := []rune{'\t', ';', '|', '&', ',', aligned}
	score := map[rune]float64{}
	for _, delimiter := range candidates {
		used := delimiter == aligned
		for i := 0; i < len(lines); i += 1 + len(lines)/sampleLines {
			text := lines[i].text[:min(len(lines[i].text), sampleBytes)]
			cells, _ := split(text, delimiter)
			numbers, strays := 0.0, 0.0
			for _, c := range cells {
				if c.kind == numeric {
					numbers++
				} else if c.kind == word && numbers > 0 {
					strays++
				}
			}
			used = used || numbers > 0 && len(cells) > 1
			score[delimiter] += max(numbers-2*strays, numbers/4)
		}
		if !used {
			score[delimiter] = 0
		}
	}
	score[aligned] *= 0.6 // spaces also occur within the cells of other tables
	slices.SortStableFunc(candidates, func(a, b rune) int { return cmp.Compare(score[b], score[a]) })
	best := score[candidates[0]]
	if best == 0 {
		return []rune{aligned}
	}
	return slices.DeleteFunc(candidates, func(d rune) bool { return score[d] < best/4 })
}

// split returns the cells of a line. It fails only if there are too many.
func split(text string, delimiter rune) ([]cell, error) {
	switch delimiter {
	case aligned:
		return splitAligned(text)
	case '&':
		text = plainLatex(text)
	case '|':
		text = markdownBold.ReplaceAllString(text, "$1$2")
	}
	separator := string(delimiter)
	if strings.Count(text, separator) > maxLineCells {
		text = strings.TrimRight(text, separator)
		if strings.Count(text, separator) > maxLineCells {
			return nil, errTooWide
		}
	}
	fields := strings.Split(text, separator)
	if strings.Contains(text, `"`) {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, true, delimiter != '\t'
		if records, err := reader.ReadAll(); err == nil {
			fields = slices.Concat(records...)
		}
	}
	return newCells(fields), nil
}

func newCells(fields []string) []cell {
	cells := make([]cell, len(fields))
	for i, field := range fields {
		cells[i] = newCell(strings.TrimFunc(field, func(r rune) bool {
			return r <= ' ' && unicode.IsSpace(r) || r == '"' || r == ';' || r == '“' || r == '”'
		}))
	}
	return cells
}

// splitAligned cuts at spaces and bars outside quotes, and records each cell's column.
func splitAligned(text string) ([]cell, error) {
	const tabStop = 8
	var (
		cells         []cell
		column, start int32
		from          = -1
		inQuotes      bool
	)
	for i, r := range text + " " {
		gap := !inQuotes && (r == '|' || unicode.IsSpace(r))
		switch {
		case r == '"' && (inQuotes || from < 0):
			inQuotes = !inQuotes && strings.Contains(text[i+1:], `"`)
		case gap && from >= 0:
			if field := strings.Trim(text[from:i], `"“”;`); field != "" && field != `\` {
				c := newCell(field)
				c.start = start
				cells = append(cells, c)
				if len(cells) > maxLineCells {
					return nil, errTooWide
				}
			}
			from = -1
		}
		if !gap && from < 0 {
			from, start = i, column
		}
		column++
		if r == '\t' {
			column += (tabStop - column%tabStop) % tabStop
		}
	}
	return cells, nil
}

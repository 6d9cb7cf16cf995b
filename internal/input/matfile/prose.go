package matfile

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var (
	// commonFactor is how MATLAB and Octave print a scale.
	commonFactor = regexp.MustCompile(`^(?:Common scale factor is (\S+)|([-+.\d]\S*?) \*|(1(?:\.0*)?[eE][-+]\d+)\*)$`)
	// printedSize is how programs and titles state the number of rows.
	printedSize = anyOf(
		`^\[?(\d+) rows [x×] \d+ columns\]?$`,               // pandas
		`^(\d+)×\d+ \S*(?:Matrix|Array|Symmetric)\S*\{`,     // Julia
		`^(?:\w+ = )?(\d+) ?[x×] ?\d+(?: double| single)?$`, // MATLAB
		`^(\d+)(?: \d+)?$`,                                                 // PHYLIP, and graphs
		`^symmetric \S+\[(\d+),\d+\]$`,                                     // Stata
		`^(?:# A tibble: |shape: \()(\d+)(?: [×x]|,) \d+\)?$`,              // tibbles and polars
		`^(?:# rows|dimension) ?: ?(\d+)$|\bntaxa? ?= ?(\d+)`,              // Octave, TSPLIB, NEXUS and MEGA
		`^\W*(\d+) (?:taxa|sequences)$|\b(\d+) ?[x×] ?\d+ (?:\w+ )?matrix`, // titles, and R's Matrix
		`matrix[ :,(]+(\d+) ?[x×] ?\d+\)?$`)
	columnRange = regexp.MustCompile(`^\s*Columns? (\d+)(?: (?:through|and|to) (\d+))?:?\s*$`)

	// mistyped matches a number with a stray letter or two.
	mistyped   = regexp.MustCompile(`^[-+(\[]*(?:\d*\.\d+[^.\s]{0,4}|[^.<>=\s]{1,2}\d*\.\d\d+[^.\s]{0,4})$`)
	titleWords = anyOf(`\b(?:matrix|table|(?:inter)?correlations?|covariances?|distances|of|the|on|by|with|for|from|and|my|data)\b|[:=]$|^[>.] `)
)

// scaleOf reads a line that is nothing but a common factor.
func scaleOf(text string) (float64, bool) {
	m := commonFactor.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	x, ok := parsePlain(strings.Join(m[1:], ""), point)
	return x, ok && x != 0 && !math.IsInf(x, 0)
}

// skipAll accounts for the lines around a table that starts on the given line. It takes
// a common factor and a size, refuses what may be a row, and keeps the rest for heedText.
func (t *table) skipAll(lines []line, firstRow int) error {
	var runs []string
	from, previous, before := 0, -1, len(t.texts)
	for _, l := range lines {
		text := oneLine(l.text)
		if scale, ok := scaleOf(text); ok {
			if above := l.number < firstRow; t.scale == 0 && !above || t.scale != 0 && (above || t.scale != scale) {
				return faultAt(l.number, "the factor %s is below the matrix, or is a second scale factor: keep one factor, above the matrix", spelled(scale))
			}
			t.scale = scale
			continue
		}
		size := printedSize.FindStringSubmatch(text)
		switch {
		case size != nil:
			t.size, _ = strconv.Atoi(strings.Join(size[1:], "")) // an overflow gives the largest int
			t.sizeLine = l.number
		case isComment(text):
		case holdsValues(text, t.unnoticedLength()):
			return misfit{faultAt(l.number, "%s holds numbers, but fits neither a row nor the header: correct it, or start it with # if it is a note", quotedLine(text))}
		case strings.HasSuffix(text, "[") || strings.HasPrefix(text, "]"):
			return faultAt(l.number, "%s may compute with the matrix, and the reader does no arithmetic: keep only the matrix", quotedLine(text))
		}
		t.texts = append(t.texts, line{number: l.number, text: text})
		if l.number != previous+1 {
			from, runs = l.number, append(runs, strconv.Itoa(l.number))
		} else {
			runs[len(runs)-1] = strconv.Itoa(from) + "–" + strconv.Itoa(l.number)
		}
		previous = l.number
	}
	if runs != nil {
		runs[0] += " (" + quoted(t.texts[before].text) + ")"
		t.skipped = append(t.skipped, plural(len(t.texts)-before, "line")+" "+listed(runs, 4))
	}
	return nil
}

// unnoticedLength is the length beyond which a row could be lost unnoticed, as
// the long row of a triangle with no header can.
func (t *table) unnoticedLength() int {
	if n := len(t.rows); n > 1 && t.columns == nil && (!t.has(0, n-1) || !t.has(n-1, 0)) {
		return n
	}
	return math.MaxInt
}

// holdsValues reports whether text, however it is divided, has more numbers than
// words, enough for a row, or a run of decimals at its end. A number after = or <,
// or a whole one after a colon, belongs to a statement.
func holdsValues(text string, enough int) bool {
	var numbers, decimals, words, run, fields, withDigits int
	stated, listed := false, false
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" ,;|&", r) }) {
		fields++
		if !stated && hasDigit(field) {
			withDigits++
		}
		switch c := newCell(field); {
		case stated, listed && isDigits(c.text):
		case isDigits(c.text):
			numbers++
		case c.kind == numeric || mistyped.MatchString(field):
			numbers, decimals, run = numbers+1, decimals+1, run+1
		case strings.ContainsFunc(field, unicode.IsLetter):
			words, run = words+1, 0
		}
		stated, listed = endsIn(field, "=<>≤≥"), strings.HasSuffix(field, ":")
		if numbers > maxLineCells {
			return true
		}
	}
	return numbers > 1 && numbers > words || run > 1 || run > 0 && words == 0 && numbers == fields || decimals >= enough || withDigits >= enough && 2*withDigits > fields
}

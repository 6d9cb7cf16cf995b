package matfile

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

const (
	largePower = `(?:100+(?:[, ]000)*\b|10?(?:[, ]000)+|0?\.0*1\b|10?(?:\.0*)?e[-+]?\d+)`
	powerOfTen = `(?:` + largePower + `|10\b)`

	notVariances = `reliabilit|alpha|α|\bAVE\b|square root|standard deviation`
)

var (
	// commonFactor is how MATLAB and Octave print a scale.
	commonFactor = regexp.MustCompile(`^(?:Common scale factor is (\S+)|([-+.\d]\S*?) \*|(1(?:\.0*)?[eE][-+]\d+)\*)$`)
	// printedSize is how pandas, Julia, R's Matrix, Stata, tibbles and polars state the number of rows.
	printedSize = regexp.MustCompile(`^\[?(\d+) rows [x×] \d+ columns\]?$|^(\d+)(?:×\d+ \S*(?:Matrix|Array|Symmetric)\S*\{| x \d+ (?:\w+ )?Matrix of class)|^symmetric \S+\[(\d+),\d+\]$|^(?:# A tibble: |shape: \()(\d+)(?: [×x]|,) \d+\)?$`)
	columnRange = regexp.MustCompile(`^\s*Columns? (\d+)(?: (?:through|and|to) (\d+))?:?\s*$`)

	// scaleWords do not say whether the factor has been applied or is still to be.
	scaleWords = regexp.MustCompile(`(?i)` + strings.Join([]string{
		`(?:\bx|/ ?)` + largePower,
		`(?:\bx |[(\[]x|\btimes |[×*·÷] ?)` + powerOfTen,
		`(?:^|[ (\[])` + powerOfTen + ` ?(?:[×*·]|x\b|times\b)(?:[^*]|$)`,
		`\b10 ?(?:\^|\*\*|[⁻¹²³⁴-⁹])|(?:^|[ (\[x×])10-\d[)\]]?$`,
		`(?:multipl|divid|scal)\w* (?:\w+ ){0,3}by \.?\d`,
		`(?:scal(?:e|ing)(?: factor)?|multiplier)(?: is| of)?[ :=]+` + powerOfTen,
		`(?:units?(?: of|:)|factor(?: of|:| =)) ` + powerOfTen + `(?:$|[).,;])`,
		`(?:^|[(\[]|\bin |, )(?:10?(?:\.0*)?e[-+]?|e[-+])\d+`,
		`['’]000|\b1?,?000s\b`,
		`^[-+(.\d]\S*(?: \S+)? ?\*$`,
		`decimals?(?: points?)?(?: \w+){0,2} omitted`,
	}, "|"))
	// A journal's note may say that the diagonal is not that of the matrix.
	otherDiagonal = regexp.MustCompile(`(?i)(?:` + notVariances + `).*\bdiagonal|\bdiagonal.*(?:` + notVariances + `)`)
	onDiagonal    = regexp.MustCompile(`(?i)\b(?:on|in|along) (?:the )?(?:main )?diagonal|(?:^|[^-f] )diagonals?(?::| =| (?:element|entr|value|cell|is|are|hold|show|contain))`)
	variances     = regexp.MustCompile(`(?i)\bvariances?\b`)
	// notScales are sizes, dates and the like, which may hold the same signs.
	notScales = regexp.MustCompile(`(?i)\d+ ?(?:rows )?[x×*] ?\d+(?:[^\d^⁻¹²³⁴-⁹]|$)|\d+/\d+/\d+|\S*/\S*/\S*|[<>≤≥] ?\S+(?: ?[x×*] ?10\S*)?|\*+ ?0?\.0*1 level|\*+ ?10 ?%`)
	unitWords = regexp.MustCompile(`(?i)\b(?:thousand|million|billion|hundred)(?:th)?s\b|\bbasis points\b|\bper ?cent\b|\bin %|\(%\)|\b\d(?:\.\d*)?e[-+]?\d+\b|\b(?:scale|factor|multiplier)[ :=]+\d*\.\d+|\pL+ ` + largePower + `[).]?$`)

	// mistyped matches a number with a stray letter or two.
	mistyped     = regexp.MustCompile(`^[-+(\[]*(?:\d*\.\d+[^.\s]{0,4}|[^.<>=\s]{1,2}\d*\.\d\d+[^.\s]{0,4})$`)
	captionWords = regexp.MustCompile(`(?i)\b(?:matrix|table|correlations?|covariances?)\b| = |^[>.] `)
	titleWords   = regexp.MustCompile(`(?i)\b(?:matrix|table|(?:inter)?correlations?|covariances?|distances|of|the|on|by|with|for|from|and|my|data)\b|[:=]$|^[>.] `)
)

// scaleOf reads a line that is nothing but a common factor.
func scaleOf(text string) (float64, bool) {
	if !strings.HasSuffix(text, "*") && !strings.HasPrefix(text, "Common") {
		return 0, false
	}
	m := commonFactor.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	x, ok := parsePlain(m[1]+m[2]+m[3], point)
	return x, ok && x != 0 && !math.IsInf(x, 0)
}

// skip accounts for text around the table. It takes a common factor, and
// refuses text that may be a row or that changes what the numbers mean.
func (t *table) skip(number int, text string, aboveRows bool) error {
	text = strings.Join(strings.Fields(text), " ")
	if scale, ok := scaleOf(text); ok {
		if t.scale == 0 && !aboveRows || t.scale != 0 && (aboveRows || t.scale != scale) {
			return faultAt(number, "the factor %s does not stand alone above the matrix: keep one factor, at the top", spelled(scale))
		}
		t.scale = scale
		return nil
	}
	if err := t.checkUnits(number, text); err != nil {
		return err
	}
	if m := printedSize.FindStringSubmatch(text); m != nil {
		t.size, _ = strconv.Atoi(strings.Join(m[1:], "")) // an overflow gives the largest int
		t.sizeLine = number
	}
	switch {
	case isComment(text):
	case (otherDiagonal.MatchString(text) || onDiagonal.MatchString(text) && !variances.MatchString(text)) && !t.everyDiagonal(isOneOrZero) && !t.everyDiagonal(math.IsNaN):
		return faultAt(number, "the note says that the diagonal holds something other than variances: put them there (1, for correlations), and delete the note")
	case holdsValues(text, t.unnoticedLength()):
		return misfit{faultAt(number, "%s holds numbers, but fits neither a row nor the header: correct it, or start it with # if it is a note", quoted(text))}
	case strings.HasSuffix(text, "[") || strings.HasPrefix(text, "]"):
		return faultAt(number, "%s may compute with the matrix: keep only the matrix", quoted(text))
	}
	return nil
}

func (t *table) checkUnits(number int, text string) error {
	text = notScales.ReplaceAllString(text, " ")
	if at := scaleWords.FindStringIndex(text); at != nil {
		return faultAt(number, "%s gives a scale that can be read two ways: delete it, and to multiply the entries put a line such as \"1e-4 *\" above them", quoted(strings.TrimSpace(text[at[0]:])))
	}
	if found := unitWords.FindString(text); found != "" && len(t.notes) < 3 {
		t.notes = append(t.notes, fmt.Sprintf("line %d says %s, which was not applied to the entries", number, quoted(found)))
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
		if !stated && strings.ContainsAny(field, "0123456789") {
			withDigits++
		}
		switch c := newCell(field); {
		case stated, listed && c.isDigits():
		case c.isDigits():
			numbers++
		case c.kind == numeric || mistyped.MatchString(field):
			numbers, decimals, run = numbers+1, decimals+1, run+1
		case strings.ContainsFunc(field, unicode.IsLetter):
			words, run = words+1, 0
		}
		stated, listed = strings.ContainsAny(lastRune(field), "=<>≤≥"), strings.HasSuffix(field, ":")
		if numbers > maxLineCells {
			return true
		}
	}
	return numbers > 1 && numbers > words || run > 1 || run > 0 && words == 0 && numbers == fields || decimals >= enough || withDigits >= enough && 2*withDigits > fields
}

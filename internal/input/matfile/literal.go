package matfile

import (
	"math"
	"regexp"
	"strings"
	"unicode"
)

const factorPattern = `([-+]?[.\d]+(?:[eE][-+]?\d+)?|10 ?\^ ?\(?[-+]?\d+\)?)`

const joined = "\v" // a line end that continues the row

var (
	nestedTwice = regexp.MustCompile(`^\s*[\[{]\s*[\[{]`)
	// literalStart matches up to the bracket of "A = 1e-4 * [1 2; 2 1]" or "np.array([[1, 2], …".
	literalStart = regexp.MustCompile(`(?m)^[ \t]*(?:(?:>+|Out\[\d+\][:=]) *)?(?:[\w.]+ *= *)?(?:` + factorPattern + ` *\.?\* *(?:\.\.\.\s*)?)?((?:[\w.]+\( *)*)([\[{])(?:\s|\.\.\.|[%#].*)*(?:[-+.\d\[{]|[nN]a[nN])`)
	literalEnd   = regexp.MustCompile(`^(?:[\s)';,]|(?:dtype|device|requires_grad|grad_fn) *= *[\w.:<>'"]+)*(?:\.?([*/]) *` + factorPattern + `[\s;]*)?$`)
	constructor  = regexp.MustCompile(`^(?:(?:\w+\.)*(?i:(?:as)?(?:array|matrix)|mat|tensor|constant|DataFrame|Symmetric|single|double|sparse|full)\( *)*$`)
	// notLiteral matches labels in brackets: R's [1,] and [,1], [1] and [0,10), and pandas' footer.
	notLiteral   = regexp.MustCompile(`^\[(?:\d+,\]|\d+\][ \t,]+[\pL\d"]|[^\]\[\n(]*\)|\d+ rows)`)
	lineComment  = regexp.MustCompile(`[#%].*`)
	scalarCall   = regexp.MustCompile(`np\.(?:float|int)\d*\(([^()]*)\)|(?:np|numpy|math)\.(nan)`)
	continuation = regexp.MustCompile(`\.\.\.[ \t]*\n`)
)

// findLiteral looks only at the top, where a literal starts.
func findLiteral(content string) []int {
	const top = 1 << 14
	return literalStart.FindStringSubmatchIndex(content[:min(len(content), top)])
}

func isLiteral(content string) bool {
	m := findLiteral(content)
	if m == nil || notLiteral.MatchString(content[m[6]:min(len(content), m[6]+200)]) {
		return false
	}
	for text := range strings.Lines(content[:m[0]]) { // a bracket below rows is a note or an interval
		text = strings.Join(strings.Fields(text), " ")
		if !isComment(text) && holdsValues(text, math.MaxInt) {
			return false
		}
	}
	return true
}

// literalTable reads a matrix pasted from MATLAB, NumPy, Julia, Mathematica or JSON.
func literalTable(content string, o Options) (*table, error) {
	m := findLiteral(content)
	t := &table{Options: o, layout: []string{"a literal"}}
	var above []line
	number := 1
	for text := range strings.Lines(content[:m[0]]) {
		text = strings.TrimSpace(text)
		if strings.HasSuffix(text, "...") || !isComment(text) && !commonFactor.MatchString(text) && endsIn(text, "*/(+-") && !isRule(text) {
			return nil, faultAt(number, "%s computes with the matrix: paste only the matrix", quoted(text))
		} else if text != "" {
			above = append(above, line{number: number, text: text})
		}
		number++
	}
	if err := t.skipAll(above, number); err != nil {
		return nil, err
	}
	if calls := content[m[4]:m[5]]; !constructor.MatchString(calls) {
		return nil, faultAt(number, "%s computes with the matrix: paste only the matrix", quoted(calls))
	}
	if m[2] >= 0 {
		if err := t.multiply(content[m[2]:m[3]], "*", number); err != nil {
			return nil, err
		}
	}
	number += strings.Count(content[m[0]:m[7]], "\n")
	content = content[m[7]:]
	if strings.ContainsAny(content, "#%") {
		content = lineComment.ReplaceAllStringFunc(content, func(comment string) string {
			t.texts = append(t.texts, line{number: number, text: comment})
			return ""
		})
	}
	end := closingBracket(content)
	if end < 0 {
		return nil, faultAt(number, "the literal has no closing ]: paste all of it")
	}
	if strings.HasPrefix(strings.TrimLeft(content[end+1:], ", \t\n"), "[") { // each row has its own brackets
		content = "[" + content
		end = strings.LastIndexByte(content, ']')
	}
	body, after := content[:end], content[end+1:]
	lastLine := number + strings.Count(body, "\n")
	tail := literalEnd.FindStringSubmatch(after)
	if tail == nil {
		return nil, faultAt(lastLine, "the literal is followed by %s: paste only the matrix", quoted(strings.TrimSpace(after)))
	}
	if tail[1] != "" {
		if err := t.multiply(tail[2], tail[1], lastLine); err != nil {
			return nil, err
		}
	}
	if o.Kind == anyShape && (strings.HasPrefix(after, "'") && strings.ContainsAny(body, ";\n") || nestedTwice.MatchString(body)) {
		return nil, faultAt(number, "the literal is transposed or has more than two dimensions: paste a plain matrix")
	}
	if m[4] < m[5] && o.Kind == anyShape && !strings.ContainsAny(body, "[;") && strings.Contains(body, ",\n") { // NumPy folds a long vector
		body = strings.ReplaceAll(body, "\n", joined)
	}
	return t, t.readLiteralRows(body, number)
}

func closingBracket(content string) int {
	depth := 1
	for i := range len(content) {
		switch content[i] {
		case '[', '{':
			depth++
		case ']', '}':
			depth--
			if depth == 0 {
				return i
			}
		}
	}
	return -1
}

func (t *table) multiply(factor, operator string, number int) error {
	if _, exponent, isPower := strings.Cut(factor, "^"); isPower {
		factor = "1e" + strings.Trim(exponent, " ()")
	}
	x, ok := parsePlain(factor, point)
	if operator == "/" {
		x = 1 / x
	}
	if t.scale != 0 {
		x *= t.scale
	}
	t.scale = x
	if !ok || x == 0 || math.IsInf(x, 0) {
		return faultAt(number, "%s cannot be a factor: correct it", quoted(factor))
	}
	return nil
}

// readLiteralRows ends a row at a closing bracket, or if there are none at a semicolon or the end of a line.
func (t *table) readLiteralRows(body string, number int) error {
	if strings.Contains(body, "np.") || strings.Contains(body, ".nan") {
		body = scalarCall.ReplaceAllString(body, "$1$2")
	}
	rowEnds := "]}"
	if !strings.ContainsAny(body, "[{") {
		rowEnds = ";\n"
		if strings.Contains(body, "...") {
			body = continuation.ReplaceAllString(body, joined)
		}
	}
	var current row
	from := -1
	for i, r := range body + rowEnds[:1] {
		if !unicode.IsSpace(r) && r != ',' && r != ';' && r != '[' && r != ']' && r != '{' && r != '}' {
			if from < 0 {
				from = i
			}
			continue
		}
		if from >= 0 {
			if ellipsis.MatchString(body[from:min(i, from+4)]) {
				return faultAt(number, "the printout was shortened with ...: save the array with numpy.save instead")
			}
			if current.cells == nil {
				current.line = number
			}
			current.cells, from = append(current.cells, literalCell(body[from:i])), -1
			if !t.Kind.fits(len(t.rows)+1, max(len(current.cells), widest(t.rows[:min(len(t.rows), 1)]))) {
				return errTooWide
			}
		}
		if current.cells != nil && strings.ContainsRune(rowEnds, r) {
			t.rows, current = append(t.rows, current), row{}
		}
		if r == '\n' || r == rune(joined[0]) {
			number++
		}
	}
	return t.checkLiteralLengths()
}

// literalCell also reads a fraction, and Mathematica's exponent as in 1.5*^-3.
func literalCell(text string) cell {
	c := newCell(text)
	if c.kind != word {
		return c
	}
	above, below, _ := strings.Cut(text, "/")
	x, isAbove := parsePlain(above, point)
	if y, isBelow := parsePlain(below, point); isAbove && isBelow {
		return storedCell(x / y)
	}
	return newCell(strings.Replace(text, "*^", "e", 1))
}

// checkLiteralLengths refuses a short row, since a literal cannot show where its gap is.
func (t *table) checkLiteralLengths() error {
	if len(t.rows) < 2 {
		return nil
	}
	if odd, usual := oddLength(t.rows); len(t.rows[odd].cells) != usual {
		return faultAt(t.rows[odd].line, "row %d has %s where %d would fit: correct the row, writing NaN for an unknown value", odd+1, counted(len(t.rows[odd].cells), "value"), usual)
	}
	return nil
}

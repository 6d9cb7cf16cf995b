package matfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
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
	notLiteral   = regexp.MustCompile(`^\[(?:\d+,\]|\d+\][ \t,]+[\pL\d"']|[^\]\[\n(]*\)|\d+ rows)`)
	lineComment  = regexp.MustCompile(`[#%].*`)
	scalarCall   = regexp.MustCompile(`np\.(?:float|int)\d*\(([^()]*)\)|(?:np|numpy|math)\.(nan)`)
	continuation = regexp.MustCompile(`\.\.\.[ \t]*\n`)
)

// findLiteral returns the submatches of literalStart, or nil if the text is no literal.
func findLiteral(content string) []int {
	const top = 1 << 14
	content = content[:min(len(content), top)]
	m := literalStart.FindStringSubmatchIndex(content)
	isRow := func(text string) bool { return !isComment(text) && holdsValues(oneLine(text), math.MaxInt) }
	if m == nil || notLiteral.MatchString(content[m[6]:]) || slices.ContainsFunc(strings.Split(content[:m[0]], "\n"), isRow) {
		return nil // a bracket below rows is a note or an interval
	}
	return m
}

// literalTable reads a matrix pasted from MATLAB, NumPy, Julia, Mathematica or JSON.
func literalTable(content string, o Options) (*table, error) {
	m, t := findLiteral(content), &table{Options: o, layout: []string{"written in brackets"}}
	factor, calls, number := content[max(m[2], 0):max(m[3], 0)], content[m[4]:m[5]], 1+strings.Count(content[:m[7]], "\n")
	var above []line
	for i, text := range strings.Split(content[:m[0]], "\n") {
		if text = strings.TrimSpace(text); !isRule(text) {
			above = append(above, line{number: i + 1, text: text})
		}
		if strings.HasSuffix(text, "...") || !isComment(text) && !commonFactor.MatchString(text) && endsIn(text, "*/(+-") && !isRule(text) {
			calls = text
		}
	}
	body := lineComment.ReplaceAllStringFunc(content[m[7]:], func(comment string) string {
		t.texts = append(t.texts, line{number: number, text: comment})
		return ""
	})
	end := strings.LastIndexAny(body, "]}")
	if strings.Count(body, "]")+strings.Count(body, "}") != 1+strings.Count(body, "[")+strings.Count(body, "{") {
		return nil, faultAt(number, "the matrix has no closing ]: paste all of it")
	}
	body, after := body[:end], body[end+1:]
	tail := literalEnd.FindStringSubmatch(after)
	switch {
	case !constructor.MatchString(calls):
		return nil, faultAt(number, "%s computes with the matrix, and the reader does no arithmetic: paste only the resulting matrix", quoted(calls))
	case tail == nil:
		return nil, faultAt(number+strings.Count(body, "\n"), "the matrix is followed by %s: paste only the matrix", quoted(oneLine(after)))
	case o.Kind == anyShape && (strings.HasPrefix(after, "'") && strings.ContainsAny(body, ";\n") || nestedTwice.MatchString(body)):
		return nil, faultAt(number, "the array is transposed with ' or has more than two dimensions: paste a plain matrix")
	case o.Kind == anyShape && calls != "" && strings.Contains(body, ",\n"): // NumPy folds a long vector
		body = strings.ReplaceAll(body, "\n", joined)
	}
	return t, cmp.Or(t.skipAll(above, number), t.multiply(factor, false), t.multiply(tail[2], tail[1] == "/"), t.readLiteralRows(body, number))
}

// multiply applies a factor such as 1e-4 or 10^-4, if there is one.
func (t *table) multiply(factor string, divides bool) error {
	if _, exponent, isPower := strings.Cut(factor, "^"); isPower {
		factor = "1e" + strings.Trim(exponent, " ()")
	}
	x, ok := parsePlain(factor, point)
	if divides {
		x = 1 / x
	}
	if factor == "" {
		return nil
	} else if t.scale = x * cmp.Or(t.scale, 1); !ok || t.scale == 0 || math.IsInf(t.scale, 0) {
		return fmt.Errorf("%s cannot be a scale factor: write a finite number other than 0", quoted(factor))
	}
	return nil
}

// readLiteralRows ends a row at a closing bracket, or if there are none at a semicolon or the end of a line.
func (t *table) readLiteralRows(body string, number int) error {
	rowEnds := "]}"
	if !strings.ContainsAny(body, "[{") {
		rowEnds, body = ";\n", continuation.ReplaceAllString(body, joined)
	}
	if strings.Contains(body, "np.") || strings.Contains(body, ".nan") {
		body = scalarCall.ReplaceAllString(body, "$1$2")
	}
	for body != "" {
		text := body[:cmp.Or(1+strings.IndexAny(body, rowEnds), len(body))]
		r := row{line: number}
		for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;[]{}", r) }) {
			if ellipsis.MatchString(field) {
				return faultAt(number, "the printout was shortened with ...: save the array with numpy.save instead")
			} else if r.cells = append(r.cells, literalCell(field)); !t.Kind.fits(len(t.rows)+1, len(r.cells)) {
				return errTooLarge
			}
		}
		if r.cells != nil {
			r.line += strings.Count(text[:len(text)-len(strings.TrimLeft(text, ", \t\n"))], "\n")
			t.rows = append(t.rows, r)
		}
		body, number = body[len(text):], number+strings.Count(text, "\n")+strings.Count(text, joined)
	}
	if odd, found := oddRow(t.rows); found { // a literal cannot show where a gap is
		return misfitLength(t.rows, odd)
	}
	return nil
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

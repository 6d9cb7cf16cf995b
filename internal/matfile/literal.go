package matfile

import (
	"errors"
	"regexp"
	"strings"
	"unicode"
)

var (
	// literalStart matches up to the bracket of "A = [1 2; 2 1]" or "np.array([[1, 2], …".
	literalStart = regexp.MustCompile(`(?m)^[ \t]*(?:>+ *)?(?:\w+ *= *)?(?:[\w.]+\( *)*(\[)\s*[-+.\d\[]`)
	literalEnd   = regexp.MustCompile(`^(?:[\s)';,]|dtype *= *[\w.'"]+)*$`)
	// rLabel is how R prints a row or a column that has no name.
	rLabel       = regexp.MustCompile(`\[(?:\d+,|,\d+)\]`)
	lineComment  = regexp.MustCompile(`[#%].*`)
	scalarCall   = regexp.MustCompile(`np\.(?:float|int)\d*\(([^()]*)\)`)
	continuation = regexp.MustCompile(`\.\.\.[ \t]*\n`)
)

// isLiteral looks only at the top, where a literal starts.
func isLiteral(content string) bool {
	top := content[:min(len(content), 4096)]
	return literalStart.MatchString(top) && !rLabel.MatchString(top)
}

// parseLiteral reads a matrix pasted from MATLAB, NumPy, Julia or JSON.
func parseLiteral(content string) (matrix, error) {
	content = content[literalStart.FindStringSubmatchIndex(content)[3]:]
	if strings.ContainsAny(content, "#%") {
		content = lineComment.ReplaceAllString(content, "")
	}
	end := strings.LastIndexByte(content, ']')
	if end < 0 {
		return matrix{}, errors.New("the literal has no closing ]: paste all of it")
	}
	body, after := scalarCall.ReplaceAllString(content[:end], "$1"), content[end+1:]
	if !literalEnd.MatchString(after) {
		return matrix{}, errors.New("the literal is followed by " + quoted(strings.TrimSpace(after)) + ": paste only the matrix")
	}
	rowEnds := "]"
	if !strings.Contains(body, "[") {
		body, rowEnds = continuation.ReplaceAllString(body, " "), ";\n"
	}
	if strings.Contains(body, "...") {
		return matrix{}, errors.New("the printout was shortened with ...: save the array with numpy.save instead")
	}
	var rows [][]string
	for line := range strings.FieldsFuncSeq(body, func(r rune) bool { return strings.ContainsRune(rowEnds, r) }) {
		var row []string
		for cell := range strings.FieldsFuncSeq(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;[", r) }) {
			if row = append(row, cell); len(row) > MaxOrder || len(rows) >= MaxOrder {
				return matrix{}, errTooWide
			}
		}
		if row != nil {
			rows = append(rows, row)
		}
	}
	values, err := parseCells(rows, '.')
	if err != nil {
		return matrix{}, err
	}
	return assemble(values)
}

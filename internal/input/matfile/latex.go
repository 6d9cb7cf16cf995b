package matfile

import (
	"regexp"
	"strings"
)

const (
	latexArgument = `\{(?:[^{}]|\{[^{}]*\})*\}`
	latexMatrix   = `\{(?:\w*matrix|array)\}`
)

var (
	// latexFactor matches arithmetic on either side of a matrix.
	latexFactor = regexp.MustCompile(`(?:[^\s=$]*[-\d]\}*|\\cdot|\\times)\s*(?:\\[,;]|\\left.)?\s*\\begin` + latexMatrix + `|\\end` + latexMatrix + `\s*(?:\\right.)?\s*(?:[-+*/^\d]|\\cdot|\\times)\S*`)
	// latexRowEnd matches the end of a row that has another on its line.
	latexRowEnd = regexp.MustCompile(`\\\\([^\n&]*&)`)
	// latexLayout matches the commands that cannot change a value. Others stay, so that \frac{1}{2} is no number.
	latexLayout = regexp.MustCompile(strings.Join([]string{
		`^[^&]*=\s*(?:\\left.)?\s*\\begin` + latexMatrix + `(?:\{[lcr|]+\})?`,
		`\\(?:begin|end|cline|cmidrule|[hv]?phantom|label|(?:cell|row)color|[hv]space)(?:\(\w*\)|\[[^\]]*\]|` + latexArgument + `)+`,
		`\\multicolumn\{\d+\}` + latexArgument,
		`\\(?:\\|addlinespace)(?:\[[^\]]*\])?`,
		`\\(?:hline|(?:top|mid|bottom)rule|(?:text|math)(?:bf|it|rm|sf|tt)?|bf(?:series)?|it|bm|boldsymbol|emph|underline|sym|num|centering|caption|small|(?:footnote|script)size|q?quad)\b`,
		`\\(?:left|right)[(\[\])]|\\[,;! \[\]]`,
	}, "|"))
	latexSymbols  = strings.NewReplacer(`\textminus`, "-", `\times`, "×", `\ast`, "*", `\dagger`, "†", `\ddagger`, "‡", `\%`, "%", `\_`, "_", `\#`, "#", "$", "", "{", "", "}", "")
	latexStars    = strings.NewReplacer("^*", "*", "^†", "†", "^‡", "‡")
	latexExponent = regexp.MustCompile(`(\d) ?× ?10\^([-+]?\d+)`)
)

// latexRows puts each row on a line of its own, and refuses a matrix that is part of a formula.
func latexRows(content string) (string, error) {
	if !strings.Contains(content, `\begin{`) {
		return content, nil
	}
	if at := latexFactor.FindStringIndex(content); at != nil {
		return "", faultAt(1+strings.Count(content[:at[0]], "\n"), "%s computes with the matrix, and the reader does no arithmetic: keep only the matrix, and write any scale factor on a line above it, such as \"1e-4 *\"", quoted(content[at[0]:at[1]]))
	}
	return latexRowEnd.ReplaceAllString(content, "\n$1"), nil
}

// plainLatex returns a line as it would be typeset.
func plainLatex(text string) string {
	if !strings.ContainsAny(text, `\$`) {
		return text
	}
	text = latexStars.Replace(latexSymbols.Replace(latexLayout.ReplaceAllString(text, "")))
	return latexExponent.ReplaceAllString(text, "${1}e$2")
}

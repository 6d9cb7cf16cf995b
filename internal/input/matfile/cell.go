package matfile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

type cellKind uint8

const (
	missing cellKind = iota // empty, or a word for no value
	numeric
	word
)

// marks is the set of decimal marks with which a number can be read.
type marks uint8

const (
	point marks = 1 << iota
	comma
)

// A cell is one field of a file. The zero cell is empty.
type cell struct {
	text  string
	value float64 // with a decimal point, if it can be read so
	start int32   // its column, in aligned text
	line  int32
	kind  cellKind
	marks marks // none if the mark does not matter
}

var (
	missingWords = []string{"", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "missing", "-", "--", "---", "—", "―", ".", "?", "<na>", "#n/a", "#value!", "#num!"}
	infinities   = []string{"inf", "+inf", "-inf", "infinity", "-infinity", "∞"}
	grouped      = map[marks]*regexp.Regexp{
		point: regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:([, '’])\d{3})+(\.\d*)?$`),
		comma: regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:([. '’])\d{3})+(,\d*)?$`),
	}
	fortranExponent = strings.NewReplacer("D+", "e", "d+", "e", "D-", "e-", "d-", "e-")
	decimalStart    = regexp.MustCompile(`^[-+(<\[]*\d*[.,]\d`)
)

// stars are what journals put after a number to mark its significance.
const stars = "*∗⁎†‡§ᵃᵇᶜᵈ⁺"

func newCell(text string) cell {
	if !hasDigit(text) || text[0] >= 'A' && text[0] <= 'z' {
		switch lower := strings.ToLower(text); {
		case slices.Contains(missingWords, lower):
			return cell{text: text}
		case text == "⋅": // Julia's zero
			return cell{text: text, kind: numeric}
		case slices.Contains(infinities, lower):
			return cell{text: text, kind: numeric, value: math.Inf(1)}
		}
		return cell{text: text, kind: word}
	}
	x, asPoint := parseNumber(text, point)
	dot := strings.IndexByte(text, '.')
	if asPoint && dot >= 0 && (dot > 4 || digitRun(text[dot+1:]) != 3 || dot == 0 || text[0] == '0') {
		return cell{text: text, value: x, kind: numeric, marks: point} // the point cannot group thousands
	} else if asPoint && dot < 0 && !strings.Contains(text, ",") {
		return cell{text: text, value: x, kind: numeric}
	}
	switch y, asComma := parseNumber(text, comma); {
	case asPoint && asComma:
		return cell{text: text, value: x, kind: numeric, marks: point | comma}
	case asPoint:
		return cell{text: text, value: x, kind: numeric, marks: point}
	case asComma:
		return cell{text: text, value: y, kind: numeric, marks: comma}
	}
	return cell{text: text, kind: word}
}

func digitRun(s string) int {
	return len(s) - len(strings.TrimLeftFunc(s, func(r rune) bool { return r >= '0' && r <= '9' }))
}

// storedCell is a number from a binary file.
func storedCell(x float64) cell {
	if math.IsNaN(x) {
		return cell{text: "NaN"}
	}
	return cell{value: x, kind: numeric}
}

// parseNumber reads a number as spreadsheets and journals dress it: ="0.5", '0.5, 0.5**, (0.5), 50%.
func parseNumber(s string, mark marks) (float64, bool) {
	if x, ok := parsePlain(s, mark); ok {
		return x, true
	}
	s = strings.TrimSpace(strings.TrimRight(strings.Trim(s, `="'`), stars))
	if len(s) > 2 && s[0] == '(' && s[len(s)-1] == ')' {
		s = "-" + s[1:len(s)-1]
	}
	s, percent := strings.CutSuffix(s, "%")
	s = strings.TrimSpace(s)
	if m := grouped[mark].FindStringSubmatch(s); m != nil {
		s = strings.ReplaceAll(s, m[1], "")
	}
	if percent {
		s += "e-2"
	}
	return parsePlain(fortranExponent.Replace(s), mark)
}

func parsePlain(s string, mark marks) (float64, bool) {
	for i := range len(s) {
		isMark := s[i] == '.' && mark == point || s[i] == ',' && mark == comma && i < len(s)-1
		if !isMark && (s[i] < '0' || s[i] > '9') && strings.IndexByte("-+eE", s[i]) < 0 {
			return 0, false
		}
	}
	if mark == comma {
		s = strings.Replace(s, ",", ".", 1)
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil || math.IsInf(x, 0)
}

func (c cell) isEmpty() bool { return c.kind == missing && c.text == "" }

func (c cell) end() int32 { return c.start + int32(utf8.RuneCountInString(c.text)) }

// isGarbled reports whether the cell starts like a decimal number but is none.
func (c cell) isGarbled() bool { return c.kind == word && decimalStart.MatchString(c.text) }

func (c cell) isBracketed() bool { return c.kind == numeric && strings.Contains(c.text, "(") }

func isWord(c cell) bool { return c.kind == word }

func isNumeric(c cell) bool { return c.kind == numeric }

// cellAt returns an empty cell beyond the end.
func cellAt(cells []cell, j int) cell {
	if j >= len(cells) {
		return cell{}
	}
	return cells[j]
}

func texts(cells []cell) []string { return mapped(cells, func(c cell) string { return c.text }) }

// phrase joins the cells that are not empty.
func phrase(cells []cell) string { return oneLine(strings.Join(texts(cells), " ")) }

// oneLine leaves one space between words, and none around them.
func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func trimEnd(cells []cell) []cell {
	for len(cells) > 0 && cells[len(cells)-1].isEmpty() {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func hasDigit(s string) bool { return strings.ContainsAny(s, "0123456789") }

// endsIn reports whether the last character is one of the set.
func endsIn(s, set string) bool { return strings.TrimRight(s, set) != s }

func isName(s string) bool { return isWord(newCell(s)) }

// isDigits reports whether the text could number something: 12, 12. or (12).
func isDigits(s string) bool {
	s = strings.Trim(strings.TrimSuffix(s, "."), "()")
	return s != "" && digitRun(s) == len(s)
}

func areDigits(labels []string) bool { return len(labels) > 0 && all(labels, isDigits) }

// isBare reports whether the text is a number or a percentage, with no stars or brackets.
func isBare(s string) bool {
	return isNumeric(newCell(s)) && strings.Trim(s, "-+.,%eE0123456789") == ""
}

// isDecimal reports whether the text is a number that can be no label of a pair or a column, or a mistyped one.
func isDecimal(s string) bool { return newCell(s).isGarbled() || isNumeric(newCell(s)) && !isDigits(s) }

func isWhole(s string) bool {
	return math.Mod(newCell(s).value, 1) == 0 && !strings.ContainsAny(s, "eE")
}

func byValue(a, b string) int { return cmp.Compare(newCell(a).value, newCell(b).value) }

// ascends reports whether the labels are numbers in increasing order.
func ascends(labels []string) bool {
	return all(labels, isBare) && slices.IsSortedFunc(labels, byValue) && !hasRepeats(labels)
}

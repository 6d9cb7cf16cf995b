// Package text keeps what users wrote from acting on a terminal or a shell.
package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

func harmless(r rune) bool { return unicode.IsGraphic(r) && r != utf8.RuneError }

// Line replaces control characters, line breaks included, and invalid bytes by "?".
func Line(s string) string {
	return strings.Map(func(r rune) rune {
		if harmless(r) {
			return r
		}
		return '?'
	}, s)
}

// Lines is Line for each line of s.
func Lines(s string) string {
	lines := strings.Split(s, "\n")
	for i, line := range lines {
		lines[i] = Line(line)
	}
	return strings.Join(lines, "\n")
}

// Quote returns s as one word of a shell command, in printable characters.
func Quote(s string) string {
	special := func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./,=+:", r)
	}
	switch {
	case s != "" && s[0] != '=' && !strings.ContainsFunc(s, special):
		return s
	case Line(s) == s:
		return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
	}
	escaped := []byte("$'")
	for _, b := range []byte(s) {
		if special(rune(b)) {
			escaped = fmt.Appendf(escaped, `\%03o`, b)
		} else {
			escaped = append(escaped, b)
		}
	}
	return string(escaped) + "'"
}

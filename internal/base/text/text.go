// Package text keeps what users wrote from acting on a terminal or a shell.
package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Line replaces control characters, line breaks included, and invalid bytes by "?".
func Line(s string) string { return strings.ReplaceAll(Lines(s), "\n", "?") }

// Lines is [Line], but keeps the line breaks.
func Lines(s string) string {
	return strings.Map(func(r rune) rune {
		if r == '\n' || unicode.IsGraphic(r) && r != utf8.RuneError {
			return r
		}
		return '?'
	}, s)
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

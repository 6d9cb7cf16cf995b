package chart

import (
	"slices"
	"strings"
	"unicode"

	"github.com/charmbracelet/x/ansi"
)

// Span is text in one style.
type Span struct {
	Text string
	Style
}

// Text returns a span in the style.
func (s Style) Text(text string) Span { return Span{text, s} }

// Padded returns the spans between two spaces.
func Padded(spans []Span) []Span {
	return slices.Concat([]Span{{Text: " "}}, spans, []Span{{Text: " "}})
}

// shown returns how a rune appears, and its width. Nothing reaches the terminal
// that it would obey, or join to a neighbour.
func shown(r rune) (rune, int) {
	switch {
	case r >= ' ' && r < 0x7f:
		return r, 1
	case unicode.IsMark(r):
		return r, 0
	case !unicode.IsGraphic(r) || r >= 0x1f1e6 && r <= 0x1f3ff: // flags and skin tones join
		return '?', 1
	case r < 0x1100:
		return r, 1
	}
	return r, ansi.StringWidth(string(r))
}

// Width returns the number of cells that the spans take.
func Width(spans ...Span) (width int) {
	for _, span := range spans {
		for _, r := range span.Text {
			_, w := shown(r)
			width += w
		}
	}
	return width
}

// Write draws the spans from a cell on, ends with an ellipsis if they do not
// fit, and returns the cells that they took.
func (a Area) Write(x, y int, spans ...Span) Area {
	start := x
	for _, span := range spans {
		for _, r := range span.Text {
			r, width := shown(r)
			if x+width > a.W {
				if r != ' ' && start < a.W {
					a.Set(a.W-1, y, '…', span.Style)
				}
				return a.Sub(start, y, a.W, 1)
			}
			if width > 0 {
				a.Set(x, y, r, span.Style)
			}
			if c := a.at(x, y); width == 2 && c != nil {
				c.wide = true
				a.Set(x+1, y, filler, span.Style)
			}
			x += width
		}
	}
	return a.Sub(start, y, x-start, 1)
}

// WriteRight draws the spans against the right edge.
func (a Area) WriteRight(y int, spans ...Span) Area {
	return a.Write(max(a.W-Width(spans...), 0), y, spans...)
}

// WriteCentred draws the spans in the middle of a row.
func (a Area) WriteCentred(y int, spans ...Span) { a.Write(max(a.W-Width(spans...), 0)/2, y, spans...) }

// Wrap breaks text into lines of at most the width, at spaces where it can.
func Wrap(text string, width int) []string {
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n") {
		line := ""
		for word := range strings.FieldsSeq(paragraph) {
			if line != "" && Width(Span{Text: line + " " + word}) <= width {
				line += " " + word
				continue
			}
			if line != "" {
				lines = append(lines, line)
			}
			pieces := strings.Split(ansi.Hardwrap(word, max(width, 2), false), "\n")
			lines, line = append(lines, pieces[:len(pieces)-1]...), pieces[len(pieces)-1]
		}
		lines = append(lines, line)
	}
	return lines
}

// WrapSpans is [Wrap] for text in several styles.
func WrapSpans(width int, spans ...Span) (lines [][]Span) {
	var text strings.Builder
	var styles []Style // of the characters that wrapping keeps
	for _, span := range spans {
		text.WriteString(span.Text)
		for _, r := range span.Text {
			if !unicode.IsSpace(r) {
				styles = append(styles, span.Style)
			}
		}
	}
	for _, line := range Wrap(text.String(), width) {
		var parts []Span
		from, style := 0, Style{}
		for i, r := range line {
			if unicode.IsSpace(r) || len(styles) == 0 {
				continue
			}
			if styles[0] != style {
				parts, from, style = append(parts, style.Text(line[from:i])), i, styles[0]
			}
			styles = styles[1:]
		}
		lines = append(lines, append(parts, style.Text(line[from:])))
	}
	return lines
}

// Paragraph draws wrapped text from the top, and marks it if it is cut short.
func (a Area) Paragraph(text string, s Style) {
	lines := Wrap(text, a.W)
	for y, line := range lines {
		if y == a.H-1 && y+1 < len(lines) {
			line += " " + lines[y+1]
		}
		a.Write(0, y, s.Text(line))
	}
}

// Notice draws wrapped text in the middle of the area.
func (a Area) Notice(text string, s Style) {
	lines := Wrap(text, min(a.W, 60))
	for i, line := range lines {
		a.WriteCentred(max(a.H-len(lines), 0)/2+i, s.Text(line))
	}
}

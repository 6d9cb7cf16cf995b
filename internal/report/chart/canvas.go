// Package chart draws text and plots on a grid of cells. Every operation is
// clipped, and ignores what is not finite.
//
// It takes its glyphs and its line rasterizer from ntcharts, but keeps its own
// cells: a lipgloss style for each is too slow for a full window (see
// BenchmarkFrame and BenchmarkHistogram).
package chart

import (
	"strings"

	"github.com/muesli/termenv"
)

const (
	// filler is the second cell of a wide character.
	filler = -1
	// maxSequences bounds the cache of escape sequences.
	maxSequences = 4096
)

type cell struct {
	r rune
	Style
	// stroke is the curve whose Braille dots the cell holds.
	stroke uint16
	// eighths is how much of the cell a bar fills.
	eighths uint8
	// shaded has a bit for each row of dots that lies in a band.
	shaded uint8
	// recorded says that a vector canvas holds the cell's bar as a shape.
	recorded bool
	wide     bool
}

// Canvas is a window of cells. It is kept from frame to frame.
type Canvas struct {
	width, height int
	cells         []cell
	strokes       uint16

	// A vector canvas keeps what is drawn between the cells as shapes.
	vector bool
	shapes []Shape

	profile   termenv.Profile
	sequences map[Style]string
}

// NewCanvas returns a canvas for a terminal with the given colours.
func NewCanvas(profile termenv.Profile) *Canvas {
	return &Canvas{profile: profile, sequences: map[Style]string{}}
}

// Begin clears the canvas to a size, and returns all of it.
func (c *Canvas) Begin(width, height int) Area {
	c.width, c.height, c.strokes, c.shapes = max(width, 0), max(height, 0), 0, nil
	if size := c.width * c.height; size > cap(c.cells) {
		c.cells = make([]cell, size)
	} else {
		c.cells = c.cells[:size]
		clear(c.cells)
	}
	return Area{canvas: c, W: c.width, H: c.height}
}

// String returns the canvas as lines, with an escape sequence only where the
// style changes.
func (c *Canvas) String() string {
	var out strings.Builder
	out.Grow(8 * len(c.cells)) // a character and its share of the escape sequences
	for y := range c.height {
		if y > 0 {
			out.WriteByte('\n')
		}
		c.writeRow(&out, c.cells[y*c.width:(y+1)*c.width])
	}
	return out.String()
}

func (c *Canvas) writeRow(out *strings.Builder, row []cell) {
	var current Style
	for x := 0; x < len(row); x++ {
		r, style := row[x].r, row[x].Style
		if c.profile == termenv.Ascii {
			style.Fg, style.Bg = 0, 0
		}
		if row[x].wide && x+1 < len(row) && row[x+1].r == filler {
			x++
		} else if r <= 0 || row[x].wide { // empty, or half of an overwritten character
			r = ' '
		}
		// A blank shows only its background.
		if r == ' ' && style.Bg == current.Bg && !style.Reverse && !current.Reverse {
			out.WriteByte(' ')
			continue
		}
		if style != current {
			out.WriteString(c.sequence(style))
			current = style
		}
		out.WriteRune(r)
	}
	if current != (Style{}) {
		out.WriteString(c.sequence(Style{}))
	}
}

func (c *Canvas) sequence(s Style) string {
	codes, known := c.sequences[s]
	if !known {
		if len(c.sequences) == maxSequences {
			clear(c.sequences)
		}
		codes = sequence(s, c.profile)
		c.sequences[s] = codes
	}
	return codes
}

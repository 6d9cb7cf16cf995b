// Package chart draws text and plots on a grid of cells. Every operation is
// clipped, and ignores what is not finite.
//
// It takes its block glyphs and its line rasterizer from ntcharts, but keeps its own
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
	c.cells = append(c.cells[:0], make([]cell, c.width*c.height)...)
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

// sequence returns the escape sequence that selects a style from any other.
func (c *Canvas) sequence(s Style) string {
	if codes, known := c.sequences[s]; known {
		return codes
	}
	if len(c.sequences) == maxSequences {
		clear(c.sequences)
	}
	codes := "\x1b[0"
	if s.Bold {
		codes += ";1"
	}
	if s.Reverse {
		codes += ";7"
	}
	for i, colour := range []Color{s.Fg, s.Bg} {
		if colour != 0 {
			codes += ";" + colour.in(c.profile).Sequence(i == 1)
		}
	}
	c.sequences[s] = codes + "m"
	return c.sequences[s]
}

// Area is a rectangle of a canvas. Coordinates in its methods are its own.
type Area struct {
	canvas     *Canvas
	X, Y, W, H int
}

// Sub returns the part of a rectangle that lies inside the area.
func (a Area) Sub(x, y, w, h int) Area {
	left, top := min(max(x, 0), a.W), min(max(y, 0), a.H)
	return Area{a.canvas, a.X + left, a.Y + top, max(min(x+w, a.W)-left, 0), max(min(y+h, a.H)-top, 0)}
}

// Inset returns the area without margins.
func (a Area) Inset(x, y int) Area { return a.Sub(x, y, a.W-2*x, a.H-2*y) }

// Row returns one row.
func (a Area) Row(y int) Area { return a.Sub(0, y, a.W, 1) }

// Centre returns a rectangle in the middle of the area.
func (a Area) Centre(w, h int) Area { return a.Sub((a.W-w)/2, (a.H-h)/2, w, h) }

// CutTop splits off the first rows.
func (a Area) CutTop(h int) (top, rest Area) { return a.Sub(0, 0, a.W, h), a.Sub(0, h, a.W, a.H-h) }

// CutBottom splits off the last rows.
func (a Area) CutBottom(h int) (rest, bottom Area) { return a.CutTop(a.H - h) }

// CutLeft splits off the first columns.
func (a Area) CutLeft(w int) (left, rest Area) { return a.Sub(0, 0, w, a.H), a.Sub(w, 0, a.W-w, a.H) }

// Stripe returns the i-th of count equal stripes, from the top.
func (a Area) Stripe(i, count int) Area {
	return a.Sub(0, a.H*i/count, a.W, a.H*(i+1)/count-a.H*i/count)
}

// Column returns the i-th of count equal columns.
func (a Area) Column(i, count int) Area {
	return a.Sub(a.W*i/count, 0, a.W*(i+1)/count-a.W*i/count, a.H)
}

// Contains reports whether a cell of the canvas lies in the area.
func (a Area) Contains(x, y int) bool { return x >= a.X && x < a.X+a.W && y >= a.Y && y < a.Y+a.H }

// at returns nil outside the area.
func (a Area) at(x, y int) *cell {
	if uint(x) >= uint(a.W) || uint(y) >= uint(a.H) {
		return nil
	}
	return &a.canvas.cells[(a.Y+y)*a.canvas.width+a.X+x]
}

// Set draws a narrow character. A style without a background keeps the cell's.
func (a Area) Set(x, y int, r rune, s Style) {
	if c := a.at(x, y); c != nil {
		if s.Bg == 0 {
			s.Bg = c.Bg
		}
		*c = cell{r: r, Style: s}
	}
}

// Fill draws a character everywhere, in exactly that style.
func (a Area) Fill(r rune, s Style) {
	for y := range a.H {
		for x := range a.W {
			*a.at(x, y) = cell{r: r, Style: s}
		}
	}
}

// Box clears the area, draws a rounded frame with a title, and returns the inside.
func (a Area) Box(frame Style, title ...Span) Area {
	a.Fill('─', frame)
	a.Inset(0, 1).Fill('│', frame)
	a.Inset(1, 1).Fill(' ', Style{})
	for i, corner := range []rune("╭╮╰╯") {
		a.Set(i%2*(a.W-1), i/2*(a.H-1), corner, frame)
	}
	if len(title) > 0 {
		a.Inset(1, 0).Write(0, 0, Padded(title)...)
	}
	return a.Inset(1, 1)
}

package chart

import (
	"cmp"
	"slices"
	"strings"
)

// Points of a cell.
var (
	west, east, north, south = Point{0, 0.5}, Point{1, 0.5}, Point{0.5, 0}, Point{0.5, 1}
	middle                   = Point{0.5, 0.5}
)

func path(width float64, points ...Point) Shape {
	return Shape{Kind: Path, Width: width, Points: points}
}

func box(left, top, right, bottom float64) Shape {
	return Shape{Kind: Box, Points: []Point{{left, top}, {right, bottom}}}
}

// glyphShapes holds the characters that must meet their neighbours, which those of a font may not.
var glyphShapes = map[rune]Shape{
	'─': path(ruleWidth, west, east), '│': path(ruleWidth, north, south),
	'╭': path(ruleWidth, east, middle, south), '╮': path(ruleWidth, west, middle, south),
	'╰': path(ruleWidth, east, middle, north), '╯': path(ruleWidth, west, middle, north),
	'├': path(ruleWidth, north, south, middle, east), '┤': path(ruleWidth, north, south, middle, west),
	'━': box(0, 0.4, 1, 0.6), '┃': box(0.3, 0, 0.7, 1),
	'█': box(0, 0, 1, 1), '▀': box(0, 0, 1, 0.5), '▌': box(0, 0, 0.5, 1), '▆': box(0, 0.2, 1, 0.8), '▖': box(0, 0.2, 0.5, 0.8),
	// The samples of legends.
	'⠒': path(curveWidth, west, east), '⠶': path(1.6*curveWidth, west, east), '⣿': box(0, 0.2, 1, 0.8),
	'⠂': {Kind: Disc, Points: []Point{middle}}, '⢕': {Kind: Disc, Points: []Point{middle}},
}

// Size returns the canvas's columns and rows.
func (c *Canvas) Size() (width, height int) { return c.width, c.height }

// Shapes returns the picture on a vector canvas, from back to front. Ink and paper
// stand for the terminal's own colours.
func (c *Canvas) Shapes(ink, paper Color) []Shape {
	var behind, before []Shape
	for i, at := range c.cells {
		place := func(s Shape, style Style) Shape {
			s.Style, s.Points = style, slices.Clone(s.Points)
			for k, p := range s.Points {
				s.Points[k] = Point{p.X + float64(i%c.width), p.Y + float64(i/c.width)}
			}
			return s
		}
		if at.Fg = cmp.Or(at.Fg, ink); at.Reverse {
			at.Fg, at.Bg = cmp.Or(at.Bg, paper), at.Fg
		}
		if at.Bg != 0 && !at.recorded {
			behind = append(behind, place(box(0, 0, 1, 1), at.Bg.Ink()))
		}
		style := Style{Fg: at.Fg, Bold: at.Bold}
		switch shape, drawn := glyphShapes[at.r]; {
		case at.r <= ' ' || at.r == '⠀' || at.stroke != 0 || at.recorded:
		case drawn:
			before = append(before, place(shape, style))
		default:
			before = addText(before, place(Shape{Kind: Text, Text: string(at.r), Points: []Point{west}}, style))
		}
	}
	return slices.Concat(behind, c.shapes, before)
}

// addText joins a character to the phrase that it continues, so that the text stays editable.
func addText(shapes []Shape, next Shape) []Shape {
	if len(shapes) > 0 {
		last := &shapes[len(shapes)-1]
		from, to := last.Points[0], next.Points[0]
		if gap := int(to.X-from.X) - Width(Span{Text: last.Text}); last.Kind == Text && last.Style == next.Style && from.Y == to.Y && gap <= 1 {
			last.Text += strings.Repeat(" ", gap) + next.Text
			return shapes
		}
	}
	return append(shapes, next)
}

package chart

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"conewalk/internal/numeric/number"
)

// Point is a place on a canvas, in cells from its top left corner.
type Point struct{ X, Y float64 }

// ShapeKind says what a shape's points mean.
type ShapeKind int

// The kinds of shape.
const (
	Box  ShapeKind = iota // filled, between two opposite corners
	Path                  // a line through the points
	Disc                  // a dot
	Text                  // at the height of its middle
)

// The widths of paths, in cells.
const ruleWidth, curveWidth = 0.12, 0.3

// Shape is a part of a picture that has no resolution.
type Shape struct {
	Kind   ShapeKind
	Points []Point
	Style
	Width float64
	Line  LineStyle
	Text  string
	// Align is the share of the text that lies to the left of its point.
	Align float64
}

// NewVectorCanvas returns a canvas for a figure. Anything can be drawn on it as on
// the terminal's, but its curves, bars and axes keep their exact places: see [Canvas.Shapes].
func NewVectorCanvas() *Canvas { return &Canvas{vector: true, sequences: map[Style]string{}} }

// point returns the place of one of the area's dots.
func (a Area) point(x, y float64) Point {
	return Point{float64(a.X) + (x+0.5)/DotsAcross, float64(a.Y) + (y+0.5)/DotsDown}
}

// record adds a shape to a vector canvas. Its points are pairs of x and y, in dots.
func (a Area) record(s Shape, dots ...float64) {
	if !a.canvas.vector {
		return
	}
	for i := 0; i < len(dots); i += 2 {
		if !(math.Abs(dots[i])+math.Abs(dots[i+1]) < 1e6) {
			return
		}
		s.Points = append(s.Points, a.point(dots[i], dots[i+1]))
	}
	a.canvas.shapes = append(a.canvas.shapes, s)
}

// recordSegment extends the last path if it can, so that dashes run on through its corners.
func (p Pen) recordSegment(x0, y0, x1, y1 float64) {
	if shapes := p.area.canvas.shapes; len(shapes) > 0 {
		last, from := &shapes[len(shapes)-1], p.area.point(x0, y0)
		if end := last.Points[len(last.Points)-1]; last.Kind == Path && last.Fg == p.Color && math.Hypot(end.X-from.X, end.Y-from.Y) < slack {
			last.Points = append(last.Points, p.area.point(x1, y1))
			return
		}
	}
	width := curveWidth
	if p.lineStyle == Thick {
		width *= 1.6
	} else if p.dashed { // so that a curve beneath it shows on both sides
		width /= 2
	}
	p.area.record(Shape{Kind: Path, Style: p.Color.Ink(), Width: width, Line: p.lineStyle}, x0, y0, x1, y1)
}

// recordStrip adds the part of an upright box that lies in the plot.
func (p Plot) recordStrip(c Color, left, right, y1, y2 float64) {
	if top, bottom := max(min(y1, y2), -0.5), min(max(y1, y2), float64(DotsDown*p.H)-0.5); top < bottom && left > -1 && right < float64(DotsAcross*p.W) {
		p.record(Shape{Kind: Box, Style: c.Ink()}, left, top, right, bottom)
	}
}

// recordAxes draws the axes along the plot's edges. The row under it takes the labels.
func (p Plot) recordAxes(row Area, across, up []number.Tick) {
	const left, tickLength = -1, 0.7
	bottom, right := float64(DotsDown*p.H-1), float64(DotsAcross*p.W-1)
	line := Shape{Kind: Path, Style: p.look.Axis.Ink(), Width: ruleWidth}
	p.record(line, left, -0.5, left, bottom)
	for _, tick := range up {
		if _, y := p.dot(1, tick.Value); p.row(tick.Value) >= 0 {
			p.record(line, left-tickLength, y, left, y)
			p.record(Shape{Kind: Text, Text: tick.Label, Align: 1, Style: p.look.Label.Ink()}, left-2*tickLength, y)
		}
	}
	if row.H == 0 {
		return
	}
	p.record(line, left, bottom, right, bottom)
	for _, tick := range across {
		x := p.x.place(tick.Value)
		p.record(line, x, bottom, x, bottom+tickLength)
		if p.column(tick.Value)+len(tick.Label)/2 < row.W-1 {
			p.record(Shape{Kind: Text, Text: tick.Label, Align: 0.5, Style: p.look.Label.Ink()}, x, bottom+2.7)
		}
	}
}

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

package chart

import (
	"math"

	"github.com/muesli/termenv"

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
func NewVectorCanvas() *Canvas {
	c := NewCanvas(termenv.TrueColor)
	c.vector = true
	return c
}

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

func (p Plot) recordRule(c Color, x float64) {
	p.record(Shape{Kind: Path, Style: c.Ink(), Width: ruleWidth, Line: Broken}, p.x.place(x), -0.5, p.x.place(x), float64(DotsDown*p.H-1))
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

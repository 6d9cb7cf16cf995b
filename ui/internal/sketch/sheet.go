// Package sketch draws geometric figures: paths, arrows and labels in a plane, a camera
// that projects space onto it, and the cone of the 2×2 PSD matrices with its flat maps.
package sketch

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/internal/live/surface"
	"conewalk/internal/report/chart"
)

// Sheet is a plane laid over an area, with Y up.
type Sheet struct {
	chart.Area
	// Centre is the point in the middle of the area, and Scale the dots in a unit of length.
	Centre r2.Vec
	Scale  float64
}

// Fit returns the sheet that shows the points as large as the area allows, inside
// a margin of that many columns and rows.
func Fit(area chart.Area, columns, rows int, points ...r2.Vec) Sheet {
	low, high := points[0], points[0]
	for _, p := range points {
		low, high = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	width, height := max(chart.DotsAcross*(area.W-2*columns)-2, 1), max(chart.DotsDown*(area.H-2*rows)-2, 1)
	return Sheet{area, Between(low, high, 0.5), min(float64(width)/(high.X-low.X), float64(height)/(high.Y-low.Y))}
}

// Between returns the point that lies a share of the way from one to another.
func Between(from, to r2.Vec, share float64) r2.Vec {
	return r2.Add(from, r2.Scale(share, r2.Sub(to, from)))
}

// Circle returns a closed path.
func Circle(centre r2.Vec, radius float64) []r2.Vec {
	const segments = 90
	return surface.Curve(segments, func(t float64) r2.Vec { return r2.Rotate(r2.Add(centre, r2.Vec{X: radius}), 2*math.Pi*t, centre) })
}

func (s Sheet) dots(p r2.Vec) (x, y float64) {
	return float64(chart.DotsAcross*s.W-1)/2 + s.Scale*(p.X-s.Centre.X), float64(chart.DotsDown*s.H-1)/2 - s.Scale*(p.Y-s.Centre.Y)
}

// Dot sets one dot.
func (s Sheet) Dot(pen chart.Pen, p r2.Vec) { pen.Dot(s.dots(p)) }

// Path joins the points.
func (s Sheet) Path(pen chart.Pen, points ...r2.Vec) {
	for i := 1; i < len(points); i++ {
		x0, y0 := s.dots(points[i-1])
		x1, y1 := s.dots(points[i])
		pen.Line(x0, y0, x1, y1)
	}
}

// Dotted joins the points with a dotted line.
func (s Sheet) Dotted(pen chart.Pen, points ...r2.Vec) {
	const spacing, longest = 3, 1e4 // in dots; a longer segment lies mostly outside any window
	next := 0.0
	for i := 1; i < len(points); i++ {
		length := s.Scale * r2.Norm(r2.Sub(points[i], points[i-1]))
		if !(length > 0 && length < longest) {
			continue
		}
		for ; next <= length; next += spacing {
			s.Dot(pen, Between(points[i-1], points[i], next/length))
		}
		next -= length
	}
}

// Arrow draws a thick arrow with a solid head.
func (s Sheet) Arrow(c chart.Color, from, to r2.Vec) { s.arrow(c, from, to, 4+float64(s.H)/12, 0.49) }

// ThinArrow draws one that stays in the background.
func (s Sheet) ThinArrow(c chart.Color, from, to r2.Vec) { s.arrow(c, from, to, 3, 0) }

// arrow takes the length of the head and half the width of the shaft, in dots.
func (s Sheet) arrow(c chart.Color, from, to r2.Vec, head, half float64) {
	pen, length := s.Pen(c), s.Scale*r2.Norm(r2.Sub(to, from))
	along := r2.Scale(1/length, r2.Sub(to, from)) // one dot long
	aside := r2.Vec{X: -along.Y, Y: along.X}
	head = min(head, length)
	neck := r2.Sub(to, r2.Scale(head, along))
	for _, by := range []float64{-half, 0, half} {
		s.Path(pen, r2.Add(from, r2.Scale(by, aside)), r2.Add(neck, r2.Scale(by, aside)))
	}
	for by := -head / 2; by <= head/2 && head > 0; by += 0.25 {
		s.Path(pen, r2.Add(neck, r2.Scale(by, aside)), to)
	}
}

// Mark draws a character on a point.
func (s Sheet) Mark(p r2.Vec, r rune, style chart.Style) {
	if column, row, ok := s.Cell(p); ok && style.Reverse {
		s.Set(column, row, r, style)
		return
	}
	x, y := s.dots(p)
	s.Pen(style.Fg).Mark(x, y, r)
}

// Label writes beside a point, on the side that a direction names, and stays inside the area.
func (s Sheet) Label(p, side r2.Vec, text ...chart.Span) {
	const slant = 0.4 // the least share of a direction that counts as to the left, or up
	column, row, ok := s.Cell(p)
	if !ok {
		return
	}
	side, width := r2.Unit(side), chart.Width(text...)
	switch {
	case side.X > slant:
		column += 2
	case side.X < -slant:
		column -= width + 1
	default:
		column -= width / 2
	}
	if math.Abs(side.Y) > slant {
		row -= int(math.Copysign(1, side.Y))
	}
	s.Write(max(min(column, s.W-width), 0), max(min(row, s.H-1), 0), text...)
}

// Cell returns the cell of a point, and whether that is in the area.
func (s Sheet) Cell(p r2.Vec) (column, row int, inside bool) {
	x, y := s.dots(p)
	x, y = (x+0.5)/chart.DotsAcross, (y+0.5)/chart.DotsDown
	return int(math.Floor(x)), int(math.Floor(y)), x >= 0 && y >= 0 && x < float64(s.W) && y < float64(s.H)
}

// The sides of a label.
var (
	Left  = r2.Vec{X: -1}
	Right = r2.Vec{X: 1}
	Below = r2.Vec{Y: -1}
)

// TurnStep is the angle of one press of an arrow.
const TurnStep = math.Pi / 20

// Camera looks at space from afar, with Z up. At zero angles, which are in radians,
// X points right and Y points away.
type Camera struct{ Azimuth, Elevation float64 }

// Turn reports whether the key was an arrow.
func (c *Camera) Turn(key string) bool {
	by, ok := map[string]Camera{"left": {-TurnStep, 0}, "right": {TurnStep, 0}, "up": {0, TurnStep}, "down": {0, -TurnStep}}[key]
	*c = Camera{c.Azimuth + by.Azimuth, min(max(c.Elevation+by.Elevation, -math.Pi/2), math.Pi/2)}
	return ok
}

// Spin turns the scene about its Z axis, for the wheel.
func (c *Camera) Spin(by int) { c.Azimuth += float64(by) * TurnStep }

// Project returns where a point is seen.
func (c Camera) Project(v r3.Vec) r2.Vec {
	turned := r2.Rotate(r2.Vec{X: v.X, Y: v.Y}, c.Azimuth, r2.Vec{})
	sin, cos := math.Sincos(c.Elevation)
	return r2.Vec{X: turned.X, Y: sin*turned.Y + cos*v.Z}
}

// Faces reports whether a surface with that outward normal is turned to the viewer.
// Seen from a quarter turn further up, what pointed at the viewer points down.
func (c Camera) Faces(normal r3.Vec) bool {
	return Camera{c.Azimuth, c.Elevation + math.Pi/2}.Project(normal).Y < 0
}

package chart

import (
	"cmp"
	"math"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/graph"
)

// A cell holds this many Braille dots, which are about square.
const (
	DotsAcross = 2
	DotsDown   = 4
)

// dotGlyphs holds the character of each single dot. Those of several are their bitwise or.
var dotGlyphs = [DotsDown][DotsAcross]rune{{'⠁', '⠈'}, {'⠂', '⠐'}, {'⠄', '⠠'}, {'⡀', '⢀'}}

// LineStyle is a kind of line. Line styles tell curves apart where colours cannot.
type LineStyle int

// The line styles.
const (
	Thin LineStyle = iota
	Thick
	Broken
	Sparse
)

// Sample returns a piece of the line, for a legend.
func (n LineStyle) Sample() string { return [...]string{"⠒⠒", "⠶⠶", "⠒⠀⠒", "⠂⠂"}[n] }

// Pen draws one curve in Braille dots, counted from the top left of its area.
// A cell has one colour, so a pen takes over a cell from an earlier one: no dot
// ever shows in another curve's colour.
type Pen struct {
	Color  Color
	area   Area
	stroke uint16
	// paper, if set, lets a bar show behind the dots that cross it.
	paper Color
	// A dashed pen takes only every third cell from a curve beneath it.
	dashed    bool
	behind    bool
	lineStyle LineStyle
}

// Pen returns a pen for a new curve.
func (a Area) Pen(c Color) Pen {
	a.canvas.strokes++
	return Pen{Color: c, area: a, stroke: a.canvas.strokes}
}

// Dot sets one dot.
func (p Pen) Dot(x, y float64) {
	if p.holds(x, y) {
		p.set(int(x+0.5), int(y+0.5))
		p.area.record(Shape{Kind: Disc, Style: p.Color.Ink()}, x, y)
	}
}

func (p Pen) holds(x, y float64) bool {
	return x >= -0.5 && y >= -0.5 && x+0.5 < float64(DotsAcross*p.area.W) && y+0.5 < float64(DotsDown*p.area.H)
}

func (p Pen) set(x, y int) {
	switch {
	case p.lineStyle == Broken && x/DotsAcross%2 == 1, p.lineStyle == Sparse && x%DotsAcross == 1:
		return
	case p.lineStyle == Thick: // the second dot is in the same cell, so it crosses no edge of a band
		p.ink(x, y^1)
	}
	p.ink(x, y)
}

func (p Pen) ink(x, y int) {
	c := p.area.at(x/DotsAcross, y/DotsDown)
	if c == nil || x < 0 || y < 0 {
		return
	}
	if c.stroke != p.stroke {
		if p.behind && (c.stroke != 0 || c.r > ' ' && c.shaded == 0 && (c.eighths < 8 || p.paper == 0)) {
			return
		}
		// Without shading, a bar cannot show behind the dots, so they are dashed over it.
		if x/DotsAcross%3 > 0 && (p.dashed && c.stroke != 0 || p.paper == 0 && c.eighths > 2) {
			return
		}
		background := c.Bg
		if c.shaded != 0 && c.stroke == 0 {
			background = cmp.Or(c.Bg, c.Fg)
		}
		if share := float64(c.eighths) / 8; share > 0.3 && p.paper != 0 {
			background = p.paper.Blend(c.Fg, share*share) // squared, or the bar would seem taller
		}
		*c = cell{stroke: p.stroke, Style: Style{Bg: background}, shaded: c.shaded, recorded: c.recorded}
	}
	if c.shaded != 0 && c.shaded>>(y%DotsDown)&1 == 0 { // a dot outside a band never lies on its shading
		c.Bg = 0
	}
	c.r, c.Fg = c.r|dotGlyphs[y%DotsDown][x%DotsAcross], p.Color
}

// Line draws the part of a segment that is in the area.
func (p Pen) Line(x0, y0, x1, y1 float64) {
	if !(math.Abs(x0)+math.Abs(y0)+math.Abs(x1)+math.Abs(y1) < 1e12) {
		return
	}
	// Liang and Barsky: narrow the parameter to each pair of sides.
	dx, dy, from, to := x1-x0, y1-y0, 0.0, 1.0
	for _, side := range [2][3]float64{{x0, dx, float64(DotsAcross * p.area.W)}, {y0, dy, float64(DotsDown * p.area.H)}} {
		start, delta, size := side[0]+0.5, side[1], side[2]
		if delta != 0 {
			enter, leave := -start/delta, (size-start)/delta
			from, to = max(from, min(enter, leave)), min(to, max(enter, leave))
		} else if start < 0 || start > size {
			return
		}
	}
	if from > to {
		return
	}
	p.recordSegment(x0+from*dx, y0+from*dy, x0+to*dx, y0+to*dy)
	a := canvas.Point{X: int(x0 + from*dx + 0.5), Y: int(y0 + from*dy + 0.5)}
	b := canvas.Point{X: int(x0 + to*dx + 0.5), Y: int(y0 + to*dy + 0.5)}
	// Most segments of a dense curve are short or upright, and need no rasterizer.
	if gap := b.Sub(a); gap.X*gap.X <= 1 {
		for y := min(a.Y, b.Y); y <= max(a.Y, b.Y); y++ {
			if (y-a.Y)*(y-a.Y) <= (y-b.Y)*(y-b.Y) {
				p.set(a.X, y)
			} else {
				p.set(b.X, y)
			}
		}
		p.set(b.X, b.Y)
		return
	}
	for _, point := range graph.GetLinePoints(a, b) {
		p.set(point.X, point.Y)
	}
}

// Mark draws a character in the cell of a dot.
func (p Pen) Mark(x, y float64, r rune) {
	switch {
	case !p.holds(x, y):
	case p.area.canvas.vector:
		p.area.record(Shape{Kind: Text, Text: string(r), Align: 0.5, Style: p.Color.Strong()}, x, y)
	default:
		p.area.Set(int(x+0.5)/DotsAcross, int(y+0.5)/DotsDown, r, p.Color.Strong())
	}
}

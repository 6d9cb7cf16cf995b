package chart

import (
	"math"
	"math/bits"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"conewalk/internal/numeric/number"
)

// Look holds the colours that all plots share.
type Look struct {
	Axis, Label Color
	// Paper is the terminal's background, as far as it is known. Without it,
	// nothing is shaded.
	Paper Color
}

// Frame says how to lay out a plot.
type Frame struct {
	X, Y Axis
	// Gutter is the least width of the labels on the left, to align stacked plots.
	Gutter int
	// Unlabelled leaves out the horizontal axis, for a plot that shares the next one's.
	Unlabelled bool
	// XName is written at the end of the horizontal axis.
	XName string
}

// Plot is a pair of axes. Its methods take values.
type Plot struct {
	Area      // inside the axes
	look      Look
	x, y      scale
	dashed    bool
	behind    bool
	lineStyle LineStyle
}

// Plot draws the axes in the area, and returns the plot inside them.
func (l Look) Plot(a Area, f Frame) Plot {
	body, axis := a, a.Sub(0, 0, 0, 0)
	if !f.Unlabelled {
		body, axis = a.CutBottom(1)
	}
	y := f.Y.vertical(body.H)
	gutter := min(max(f.Gutter, widest(y.Ticks), 4), a.W/3)
	labels, inside := body.CutLeft(gutter + 1)
	x, origin := f.X.horizontal(inside.W)
	p := Plot{Area: inside, look: l, x: x.on(float64(DotsAcross*inside.W - 1)), y: y.on(float64(DotsDown*inside.H - 1))}

	name := l.Label.Ink().Text(" " + f.XName)
	if origin != 0 {
		name.Text += " − " + number.Exact(origin)
	}
	_, axis = axis.CutLeft(gutter)
	if f.XName != "" && 3*Width(name) < axis.W || origin != 0 {
		axis, _ = axis.CutLeft(axis.W - axis.WriteRight(0, name).W)
	}
	if a.canvas.vector {
		p.recordAxes(axis, x.Ticks, y.Ticks)
	} else {
		p.labelVertical(labels, y.Ticks)
		p.labelHorizontal(axis, x.Ticks)
	}
	return p
}

// column returns the column of a value, which may be outside.
func (p Plot) column(x float64) int {
	return int(math.Floor(min(max(p.x.place(x)+0.5+slack, -1e9), 1e9) / DotsAcross))
}

// dot returns the place of a point in dots. Values beyond any window are held
// at a distance, so that a line towards them still leaves the right way.
func (p Plot) dot(x, y float64) (float64, float64) {
	return p.x.place(x), float64(DotsDown*p.H-1) - min(max(p.y.place(y), -1e9), 1e9)
}

// row returns the row of a value, or -1 if it is outside.
func (p Plot) row(y float64) int {
	if _, down := p.dot(1, y); down > -0.5 && down < float64(DotsDown*p.H)-0.5 {
		return int(down+0.5) / DotsDown
	}
	return -1
}

func (p Plot) pen(c Color) Pen {
	pen := p.Pen(c)
	pen.paper, pen.dashed, pen.lineStyle, pen.behind = p.look.Paper, p.dashed, p.lineStyle, p.behind
	return pen
}

// Dashed returns a plot whose curves share their cells with those beneath, so
// that two that agree both show.
func (p Plot) Dashed() Plot {
	p.dashed = true
	return p
}

// With returns a plot whose curves are drawn with a line style.
func (p Plot) With(lineStyle LineStyle) Plot {
	p.lineStyle = lineStyle
	return p
}

// Behind returns a plot whose curves leave earlier curves, text and the tops of
// bars alone, and whole bars where there is no shading.
func (p Plot) Behind() Plot {
	p.behind = true
	return p
}

// Line joins count points, with a gap where one is unknown.
func (p Plot) Line(c Color, count int, point func(i int) (x, y float64)) {
	pen, lastX, lastY := p.pen(c), math.NaN(), math.NaN()
	for i := range count {
		x, y := p.dot(point(i))
		if math.IsNaN(lastX + lastY) {
			pen.Dot(x, y)
		}
		pen.Line(lastX, lastY, x, y)
		lastX, lastY = x, y
	}
}

// Across returns the value at each column of dots.
func (p Plot) Across() []float64 {
	xs := make([]float64, DotsAcross*p.W)
	for i := range xs {
		xs[i] = p.x.value(float64(i))
	}
	return xs
}

// Curve draws a function.
func (p Plot) Curve(c Color, f func(x float64) float64) {
	xs := p.Across()
	p.Line(c, len(xs), func(i int) (float64, float64) { return xs[i], f(xs[i]) })
}

// Dotted draws a function as a dotted line.
func (p Plot) Dotted(c Color, f func(x float64) float64) { p.With(Sparse).Curve(c, f) }

// Level draws a dotted horizontal line.
func (p Plot) Level(c Color, y float64) { p.Dotted(c, func(float64) float64 { return y }) }

// Rule draws a dashed vertical line through the bars and the empty cells. Its
// label is in the top row, in the nearest place where it hides nothing.
func (p Plot) Rule(c Color, x float64, label string) {
	column, text := p.column(x), c.Strong().Text(label)
	if math.IsNaN(x) || column < 0 || column >= p.W {
		return
	}
	p.record(Shape{Kind: Path, Style: c.Ink(), Width: ruleWidth, Line: Broken}, p.x.place(x), -0.5, p.x.place(x), float64(DotsDown*p.H-1))
	for y := 0; y < p.H && !p.canvas.vector; y++ {
		if at := p.at(column, y); at.eighths == 8 {
			*at = cell{r: '╎', Style: Style{Fg: at.Fg, Reverse: true}, eighths: 8}
		} else if at.r <= ' ' {
			p.Set(column, y, '╎', c.Ink())
		}
	}
	width := Width(text)
	for gap := range p.W / 4 {
		for _, left := range []int{column + 1 + gap, column - gap - width} {
			if p.blank(left, width) {
				p.Write(left, 0, text)
				return
			}
		}
	}
	p.Write(max(min(column+1, p.W-width), 0), 0, text)
}

// blank reports whether that many cells of the top row are there, and empty.
func (p Plot) blank(left, width int) bool {
	for x := left; x < left+width; x++ {
		if at := p.at(x, 0); at == nil || at.r > ' ' {
			return false
		}
	}
	return true
}

// Gap marks the distance between two rising curves at x, and labels it under
// them, or else above them.
func (p Plot) Gap(c Color, x, y1, y2 float64, label string) {
	column, top, bottom, text := p.column(x), p.row(max(y1, y2)), p.row(min(y1, y2)), c.Strong().Text(label)
	if top < 0 || bottom < 0 {
		return
	}
	if p.canvas.vector {
		across, upper := p.dot(x, max(y1, y2))
		_, lower := p.dot(x, min(y1, y2))
		p.recordStrip(c, across-0.4, across+0.4, upper-1, lower+1) // a little longer, so that a tiny gap shows
	} else {
		p.Sub(column, top, 1, bottom-top+1).Fill('┃', c.Strong())
	}
	if bottom+1 < p.H {
		p.Write(min(column, p.W-Width(text)), bottom+1, text)
	} else {
		p.Write(max(column+1-Width(text), 0), max(top-1, 0), text)
	}
}

// Bracket marks a range of values in a column beside the plot.
func (p Plot) Bracket(column Area, c Color, low, high float64) {
	_, bottom := p.dot(1, low)
	_, top := p.dot(1, high)
	for y := range p.H {
		if float64(DotsDown*(y+1)) > top && float64(DotsDown*y) <= bottom {
			column.Set(0, p.Y-column.Y+y, '┃', c.Ink())
		}
	}
}

// Mark draws a character at a point.
func (p Plot) Mark(c Color, x, y float64, r rune) {
	across, down := p.dot(x, y)
	p.Pen(c).Mark(across, down, r)
}

// Columns draws count upright strokes, each from a low to a high value.
func (p Plot) Columns(c Color, count int, column func(i int) (x, low, high float64)) {
	pen := p.pen(c)
	for i := range count {
		x, low, high := column(i)
		across, bottom := p.dot(x, low)
		_, top := p.dot(x, high)
		if p.canvas.vector {
			p.recordStrip(c, across-0.5, across+0.5, top-0.3, bottom+0.3)
		} else {
			pen.Line(across, bottom, across, top)
		}
	}
}

// Shade tints what lies between two functions, to the nearest row of dots.
func (p Plot) Shade(tint Color, bounds func(x float64) (low, high float64)) {
	for column := 0; column < p.W && p.look.Paper != 0; column++ {
		low, high := bounds(p.x.value(float64(DotsAcross*column) + 0.5))
		_, bottom := p.dot(1, low)
		_, top := p.dot(1, high)
		p.recordStrip(tint, float64(DotsAcross*column)-0.5, float64(DotsAcross*column)+1.5, top, bottom)
		if math.IsNaN(top+bottom) || p.canvas.vector {
			continue
		}
		for y := max(int(math.Floor(top+0.5)), 0); y <= min(int(math.Floor(bottom+0.5)), DotsDown*p.H-1); y++ {
			p.at(column, y/DotsDown).tint(tint, y%DotsDown)
		}
	}
}

// tint adds a row of dots to the shaded part of a cell.
func (c *cell) tint(tint Color, dotRow int) {
	const whole = 1<<DotsDown - 1
	c.shaded |= 1 << dotRow
	switch rows := bits.OnesCount8(c.shaded); {
	case c.shaded == whole:
		c.r, c.Style = 0, Style{Bg: tint}
	case c.shaded&1 != 0: // the top, which no block fills: reverse the one that fills the rest
		c.r, c.Style = runes.LowerBlockElementFromFloat64(1-float64(rows)/DotsDown), Style{Fg: tint, Reverse: true}
	case c.shaded > whole/2:
		c.r, c.Style = runes.LowerBlockElementFromFloat64(float64(rows)/DotsDown), tint.Ink()
	default:
		c.r, c.Style = '━', tint.Ink()
	}
}

// Bars draws a bar in each column, given its middle and its width.
func (p Plot) Bars(c Color, height func(x, width float64) float64) {
	for column := range p.W {
		rows := p.y.place(height(p.x.value(float64(DotsAcross*column)+0.5), DotsAcross/p.x.factor))
		p.recordStrip(c, float64(DotsAcross*column)-0.5, float64(DotsAcross*column)+1.5, float64(DotsDown*p.H-1)-max(rows, 0), float64(DotsDown*p.H-1))
		rows = min(rows*float64(p.H)/float64(DotsDown*p.H-1), float64(p.H))
		for y := p.H - 1; rows > 1.0/16; y, rows = y-1, rows-1 {
			share := math.Round(8*min(rows, 1)) / 8
			bar := cell{r: runes.LowerBlockElementFromFloat64(share), Style: c.Ink(), eighths: uint8(8 * share), recorded: true}
			if share == 1 && p.look.Paper != 0 { // a background leaves no seams between cells
				bar.Bg = c
			}
			*p.at(column, y) = bar
		}
	}
}

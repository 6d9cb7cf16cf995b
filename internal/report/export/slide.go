package export

import (
	"slices"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"conewalk/internal/report/chart"
)

const (
	// In DejaVu Sans Mono a character is this share of the font's size wide, and the
	// middle of a line is this share above its baseline.
	characterWidth, lineMiddle = 0.602, 0.36
	// discRadius is in cells.
	discRadius = 0.15
)

var ink, paper = chart.RGB(0x222630), chart.RGB(0xffffff)

// monoFonts holds the plain font and the bold one. Unlike that of the other
// figures, they have every character that the screen uses.
var monoFonts = sync.OnceValue(func() map[bool]*opentype.Font {
	plain, _ := opentype.Parse(dejavusansmono.TTF) // they are built in, and a test draws with both
	bold, _ := opentype.Parse(dejavusansmonobold.TTF)
	return map[bool]*opentype.Font{false: plain, true: bold}
})

// SlideColumns returns the width in cells of a slide with that many rows.
func SlideColumns(rows int) int { return int(2 * vg.Length(rows) * slideWidth / slideHeight) }

// slide is a vector canvas, drawn as large as a page allows.
type slide struct{ *chart.Canvas }

func (s slide) draw(c draw.Canvas) {
	columns, rows := s.Size()
	cell := min(c.Size().X/vg.Length(columns+2), c.Size().Y/vg.Length(2*rows+2))
	for _, shape := range s.Shapes(ink, paper) {
		var points []vg.Point
		for _, p := range shape.Points {
			points = append(points, c.Center().Add(vg.Point{X: cell * vg.Length(p.X-float64(columns)/2), Y: cell * vg.Length(float64(rows)-2*p.Y)}))
		}
		drawShape(c, shape, points, cell)
	}
}

func drawShape(c draw.Canvas, shape chart.Shape, points []vg.Point, cell vg.Length) {
	colour := opaque(uint32(shape.Fg))
	switch shape.Kind {
	case chart.Box:
		const overlap = 0.25 // or a hairline shows between two boxes
		low, high := vg.Point{X: points[0].X - overlap, Y: points[1].Y - overlap}, vg.Point{X: points[1].X + overlap, Y: points[0].Y + overlap}
		c.FillPolygon(colour, []vg.Point{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}})
	case chart.Path:
		dashes := map[chart.LineStyle][]vg.Length{chart.Broken: {cell * 0.8, cell / 2}, chart.Sparse: {cell / 4, cell / 2}}
		c.StrokeLines(draw.LineStyle{Color: colour, Width: cell * vg.Length(shape.Width), Dashes: dashes[shape.Line]}, slices.Compact(points))
	case chart.Disc:
		c.DrawGlyph(draw.GlyphStyle{Color: colour, Radius: cell * discRadius, Shape: draw.CircleGlyph{}}, points[0])
	case chart.Text:
		face := font.Face{Font: font.Font{Typeface: "DejaVu", Variant: "Mono", Size: cell / characterWidth}, Face: monoFonts()[shape.Bold]}
		if shape.Bold {
			face.Font.Weight = xfont.WeightBold
		}
		c.SetColor(colour)
		c.FillString(face, points[0].Sub(vg.Point{X: vg.Length(shape.Align) * face.Width(shape.Text), Y: lineMiddle * face.Font.Size}), shape.Text)
	}
}

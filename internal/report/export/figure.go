package export

import (
	"image/color"
	"io"
	"math"
	"slices"
	"strings"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
)

// A figure has the shape of a slide.
const (
	slideWidth, slideHeight = 12 * vg.Inch, 6.75 * vg.Inch
	slideDPI                = 160
)

var neutral = color.NRGBA{R: 0x22, G: 0x26, B: 0x30, A: 0xff}

func metricColor(m energy.Metric) color.NRGBA { return opaque(trait.MetricOf(m).Colour.InFigures) }

func opaque(rgb uint32) color.NRGBA {
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 0xff}
}

// figure is a title over rows of plots. Each row shares the width evenly.
type figure struct {
	title string
	rows  [][]*plot.Plot
}

func figureFiles(name string, build func() figure) []File {
	return pictureFiles(name, func(c draw.Canvas) { build().draw(c) })
}

// pictureFiles returns a picture on white, as a PNG and as an SVG.
func pictureFiles(name string, paint func(draw.Canvas)) []File {
	write := func(w io.Writer, canvas vg.CanvasWriterTo) error {
		c := draw.New(canvas)
		c.SetColor(color.White)
		c.Fill(c.Path())
		paint(c)
		_, err := canvas.WriteTo(w)
		return err
	}
	return []File{
		{name + ".png", func(w io.Writer) error {
			return write(w, vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(slideWidth, slideHeight), vgimg.UseDPI(slideDPI))})
		}},
		{name + ".svg", func(w io.Writer) error {
			var svg strings.Builder
			_ = write(&svg, vgsvg.New(slideWidth, slideHeight)) // a Builder does not fail
			_, err := fallbackFonts.WriteString(w, svg.String())
			return err
		}},
	}
}

// fallbackFonts keeps a slide's columns aligned on a machine that lacks its font.
var fallbackFonts = strings.NewReplacer("font-family:DejaVu Sans Mono;", "font-family:DejaVu Sans Mono,Menlo,Consolas,monospace;")

func (f figure) draw(c draw.Canvas) {
	style := newPlot("", "", "").Title.TextStyle
	style.Font.Size = 17
	c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y - 10}, lettering.Replace(f.title))
	c = draw.Crop(c, 14, -18, 10, -40)
	for y, row := range f.rows {
		tiles := draw.Tiles{Rows: len(f.rows), Cols: len(row), PadX: 20, PadY: 14}
		for x, p := range row {
			p.Draw(tiles.At(c, x, y))
		}
	}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPlot(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.TextStyle.Font, p.Title.Padding = sans(13), 4
	p.Legend.TextStyle.Font, p.Legend.Top, p.Legend.Padding = sans(11), true, 2
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Marker = sans(12), sans(11), ticker{}
	}
	return p
}

// ticker places the same round ticks as the terminal's charts.
type ticker struct{ log bool }

func (t ticker) Ticks(low, high float64) []plot.Tick {
	return apply(func(tick number.Tick) plot.Tick { return plot.Tick(tick) }, number.Ticks(low, high, 6, t.log))
}

// logAxis is called after the data are added. An axis without any gets a decade.
func logAxis(axis *plot.Axis) {
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, ticker{log: true}
	if !(axis.Min > 0 && axis.Max > axis.Min) {
		axis.Min, axis.Max = 1, 10
	}
}

// addLine draws the finite points, under the name in the legend unless it is empty.
func addLine(p *plot.Plot, name string, xs, ys []float64, c color.Color, dashed bool) {
	var points plotter.XYs
	for i, x := range xs {
		if math.Abs(x)+math.Abs(ys[i]) <= math.MaxFloat64 {
			points = append(points, plotter.XY{X: x, Y: ys[i]})
		}
	}
	if len(points) < 2 {
		return
	}
	line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: 2.2}}
	if dashed {
		line.Width, line.Dashes = 1.3, []vg.Length{5, 3}
	}
	p.Add(line)
	if name != "" {
		p.Legend.Add(name, line)
	}
}

// addBox shades a rectangle, with an opacity out of 255.
func addBox(p *plot.Plot, name string, left, right, bottom, top float64, c color.NRGBA, opacity uint8) {
	box, err := plotter.NewPolygon(plotter.XYs{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
	if err != nil { // a side is unknown
		return
	}
	box.Color, box.LineStyle = color.NRGBA{R: c.R, G: c.G, B: c.B, A: opacity}, draw.LineStyle{Color: color.Transparent}
	p.Add(box)
	if name != "" {
		p.Legend.Add(name, box)
	}
}

// apply returns f of each element. It is never nil, so JSON shows it as a list.
func apply[X, Y any](f func(X) Y, xs []X) []Y {
	ys := make([]Y, len(xs))
	for i, x := range xs {
		ys[i] = f(x)
	}
	return ys
}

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
	place := func(p chart.Point) vg.Point {
		return c.Center().Add(vg.Point{X: cell * vg.Length(p.X-float64(columns)/2), Y: cell * vg.Length(float64(rows)-2*p.Y)})
	}
	for _, shape := range s.Shapes(ink, paper) {
		drawShape(c, shape, apply(place, shape.Points), cell)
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

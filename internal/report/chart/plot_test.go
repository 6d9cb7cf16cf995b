package chart

import (
	"math"
	"strings"
	"testing"

	"github.com/muesli/termenv"
)

var red, blue = RGB(0xff0000), RGB(0x0000ff)

// dotPlot has 4×2 cells, and its values are those of its 8×8 dots, from the bottom left.
func dotPlot() Plot {
	area := NewCanvas(termenv.TrueColor).Begin(9, 2)
	plot := Plot{look: look, x: Axis{Max: 7}.on(7), y: Axis{Max: 7}.on(7)}
	plot.Area = area.Sub(5, 0, 4, 2)
	return plot
}

// picture spells each cell of an area, with a slash between rows.
func picture(a Area, spell func(cell) rune) string {
	rows := make([]string, a.H)
	for y := range rows {
		for x := range a.W {
			rows[y] += string(spell(*a.at(x, y)))
		}
	}
	return strings.Join(rows, "/")
}

func glyph(c cell) rune    { return max(c.r, '.') }
func letter(c Color) rune  { return map[Color]rune{0: '.', red: 'r', blue: 'b'}[c] }
func inkOf(c cell) rune    { return letter(c.Fg) }
func paperOf(c cell) rune  { return letter(c.Bg) }
func up(x float64) float64 { return x }

func TestKnownShapesLandInTheirCells(t *testing.T) {
	flat := func(y float64) func(float64) float64 { return func(float64) float64 { return y } }
	for _, test := range []struct {
		name  string
		draw  func(Plot)
		spell func(cell) rune
		want  string
	}{
		{"the diagonal", func(p Plot) { p.Curve(red, up) }, glyph, "..⡠⠊/⡠⠊.."},
		{"a long segment", func(p Plot) {
			p.Line(red, 2, func(i int) (float64, float64) { return float64(7 * i), float64(7 - 7*i) })
		}, glyph, "⠑⢄../..⠑⢄"},
		{"a clipped segment", func(p Plot) {
			p.Line(red, 2, func(i int) (float64, float64) { return float64(2000*i - 1000), 7 })
		}, glyph, "⠉⠉⠉⠉/...."},
		{"a gap", func(p Plot) { p.Curve(red, func(x float64) float64 { return 0 * math.Sqrt((x-1.5)*(x-5.5)) }) }, glyph, "..../⣀..⣀"},
		{"a level", func(p Plot) { p.Level(red, 6) }, glyph, "⠂⠂⠂⠂/...."},
		{"a column", func(p Plot) { p.Columns(red, 1, func(int) (float64, float64, float64) { return 3, 2, 5 }) }, glyph, ".⢠../.⠘.."},
		{"a mark", func(p Plot) { p.Mark(red, 5, 1, 'x') }, glyph, "..../..x."},
		{"a rule", func(p Plot) { p.Rule(red, 2, "t") }, glyph, ".╎t./.╎.."},
		{"bars", func(p Plot) { p.Bars(red, func(x, _ float64) float64 { return (x + 1.5) * 7 / 8 }) }, glyph, "..▄█/▄███"},
		{"a level band", func(p Plot) { p.Shade(red, func(float64) (float64, float64) { return 4, 7 }) }, paperOf, "rrrr/...."},
		{"a band that ends inside cells", func(p Plot) { p.Shade(red, func(float64) (float64, float64) { return 3, 5 }) }, glyph, "▄▄▄▄/▆▆▆▆"},
		{"curves inside and outside it", func(p Plot) {
			p.Shade(red, func(float64) (float64, float64) { return 3, 5 })
			p.Curve(blue, flat(5))
			p.Curve(blue, flat(2))
		}, paperOf, "rrrr/...."},
		{"a gap between curves", func(p Plot) { p.Gap(red, 4, 5, 6, "g") }, glyph, "..┃./..g."},
		{"two series", func(p Plot) { p.Curve(red, flat(7)); p.Curve(blue, flat(0)) }, inkOf, "rrrr/bbbb"},
		{"the later of two", func(p Plot) { p.Curve(red, flat(1)); p.Curve(blue, flat(0)) }, glyph, "..../⣀⣀⣀⣀"},
		{"a thick line", func(p Plot) { p.With(Thick).Curve(red, flat(7)) }, glyph, "⠛⠛⠛⠛/...."},
		{"a broken line", func(p Plot) { p.With(Broken).Curve(red, flat(7)) }, glyph, "⠉.⠉./...."},
		{"one behind", func(p Plot) { p.With(Broken).Curve(red, flat(1)); p.Behind().Curve(blue, flat(0)) }, inkOf, "..../rbrb"},
		{"a rule behind a curve", func(p Plot) { p.Curve(blue, flat(0)); p.Rule(red, 2, "m") }, glyph, ".╎m./⣀⣀⣀⣀"},
		{"two that agree", func(p Plot) { p.Curve(red, flat(0)); p.Dashed().Curve(blue, flat(0)) }, inkOf, "..../brrb"},
	} {
		plot := dotPlot()
		test.draw(plot)
		if got := picture(plot.Area, test.spell); got != test.want {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}

func TestAPowerLawIsStraightOnLogAxes(t *testing.T) {
	frame := Frame{X: Axis{Min: 1, Max: 100, Log: true}, Y: Axis{Min: 1, Max: 1e4, Log: true}, Gutter: 5}
	plot := look.Plot(NewCanvas(termenv.TrueColor).Begin(14, 6), frame)
	plot.Curve(red, func(x float64) float64 { return x * x })
	if got, want := picture(plot.Area, glyph), "........⡠/......⡠⠊./...⢀⠤⠊.../.⢀⠔⠁...../⠔⠁......."; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAHeatmapKeepsRowsColumnsAndSigns(t *testing.T) {
	entries, area := [2][2]float64{{1, -1}, {0, 1.0 / 3}}, NewCanvas(termenv.Ascii).Begin(4, 2)
	Look{}.Tiles(area, Tiling{Count: 2, Halves: 4, Rows: 1}, Hues{red, blue}, func(i, j int) float64 { return entries[i][j] })
	if got, want := picture(area, glyph), "▓▓≡≡/··░░"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

package chart

import (
	"math"
	"strings"
	"testing"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"
)

var look = Look{Axis: RGB(0x555555), Label: RGB(0x999999), Paper: RGB(0)}

func TestAPlotHasRoundTicksInTheirPlaces(t *testing.T) {
	c := NewCanvas(termenv.Ascii)
	plot := look.Plot(c.Begin(26, 4), Frame{X: Axis{Min: 1, Max: 100, Log: true}, Y: Axis{Max: 1, Baseline: true}})
	plot.Bars(RGB(1), func(x, _ float64) float64 { return math.Floor(math.Log10(x)) / 2 })
	want := "   1┤                     \n 0.5┤          ▄▄▄▄▄▄▄▄▄▄▄\n   0┤          ███████████\n    ╰┴1────────┴10────100┴"
	if got := c.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestNothingEscapesItsArea(t *testing.T) {
	wild := []float64{math.NaN(), math.Inf(1), math.Inf(-1), -1e300, 1e300, 0, 0.5, 1, 1e-300}
	for size := -1; size < 12; size += 2 {
		for _, low := range wild {
			for _, high := range wild {
				c := NewCanvas(termenv.TrueColor)
				area := c.Begin(14, 14).Sub(1, 1, size, size)
				plot := look.Plot(area.Box(Style{}, Span{Text: "界界界"}), Frame{X: Axis{Min: low, Max: high, Log: size == 9}, Y: Axis{Min: low, Max: high}})
				plot.Line(RGB(1), len(wild), func(i int) (float64, float64) { return wild[i], wild[len(wild)-1-i] })
				plot.Bars(RGB(1), func(float64, float64) float64 { return high })
				plot.Shade(RGB(1), func(float64) (float64, float64) { return low, high })
				plot.Rule(RGB(1), high, "rule")
				plot.Mark(RGB(1), low, high, 'x')
				plot.Gap(RGB(1), low, low, high, "gap")
				look.Tiles(area, Tiling{Count: 2, Halves: 3, Rows: 1}, Hues{red, blue}, func(int, int) float64 { return high })
				area.Meter(high, RGB(1))
				for i, cell := range c.cells {
					if !area.Contains(i%14, i/14) && (cell.r != 0 || cell.Bg != 0) {
						t.Fatalf("size %d, %g to %g: drew outside\n%s", size, low, high, c.String())
					}
				}
			}
		}
	}
}

func TestTextStaysTextAndKeepsItsWidth(t *testing.T) {
	c := NewCanvas(termenv.Ascii)
	area := c.Begin(12, 2)
	area.Write(0, 0, Span{Text: "\x1b[2J界e\u0301界界界"})
	area.Write(0, 1, Span{Text: "界界"})
	area.Set(1, 1, 'x', Style{})
	if got, want := c.String(), "?[2J界e界界…\n x界        "; got != want || ansi.StringWidth(strings.Split(got, "\n")[0]) != 12 {
		t.Errorf("got %q, want %q", got, want)
	}
}

func BenchmarkFrame(b *testing.B) {
	const width, height = 200, 55
	b.Run("chart", func(b *testing.B) {
		c := NewCanvas(termenv.TrueColor)
		for b.Loop() {
			c.Begin(width, height).Fill('⣿', RGB(0x4fc3f7).Ink())
			_ = c.String()
		}
	})
	b.Run("ntcharts", func(b *testing.B) {
		lipgloss.SetColorProfile(termenv.TrueColor)
		c := canvas.New(width, height)
		for b.Loop() {
			c.Fill(canvas.NewCellWithStyle('⣿', lipgloss.NewStyle().Foreground(lipgloss.Color("#4fc3f7"))))
			_ = c.View()
		}
	})
}

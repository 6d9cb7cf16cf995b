package chart

import (
	"math"
	"testing"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/graph"
	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

// BenchmarkHistogram draws the axes, bars and curve of one chart, which takes a
// sixth of a large window: with this package, and by ntcharts' fastest route.
func BenchmarkHistogram(b *testing.B) {
	const width, height = 100, 18
	bell := func(x float64) float64 { return math.Exp(-20 * (x - 0.5) * (x - 0.5)) }
	b.Run("chart", func(b *testing.B) {
		c := NewCanvas(termenv.TrueColor)
		for b.Loop() {
			plot := look.Plot(c.Begin(width, height), Frame{X: Axis{Max: 1}, Y: Axis{Max: 1}})
			plot.Bars(blue, func(x, _ float64) float64 { return bell(x) })
			plot.Curve(red, bell)
			_ = c.String()
		}
	})
	b.Run("ntcharts", func(b *testing.B) {
		lipgloss.SetColorProfile(termenv.TrueColor)
		ink := func(hex string) lipgloss.Style { return lipgloss.NewStyle().Foreground(lipgloss.Color(hex)) }
		c, dots, bars := canvas.New(width, height), graph.NewBrailleGrid(width-1, height-1, 0, 1, 0, 1), make([]float64, width-1)
		for b.Loop() {
			c.Fill(canvas.NewCell(0))
			dots.Clear()
			graph.DrawXYAxis(&c, canvas.Point{Y: height - 1}, ink("#555555"))
			for i := range bars {
				bars[i] = (height - 1) * bell(float64(i)/width)
			}
			graph.DrawColumns(&c, canvas.Point{X: 1, Y: height - 2}, bars, ink("#0000ff"))
			for i := range DotsAcross * len(bars) {
				x := float64(i) / (DotsAcross * width)
				dots.Set(dots.GridPoint(canvas.Float64Point{X: x, Y: bell(x)}))
			}
			graph.DrawBraillePatterns(&c, canvas.Point{X: 1}, dots.BraillePatterns(), ink("#ff0000"))
			_ = c.View()
		}
	})
}

package chart

import (
	"math"
	"slices"
	"testing"
)

func TestAVectorCanvasKeepsExactShapesAndNoBraille(t *testing.T) {
	c := NewVectorCanvas()
	plot := look.Plot(c.Begin(40, 12).Box(Style{}, Span{Text: "two words"}), Frame{X: Axis{Max: 10}, Y: Axis{Max: 10, Baseline: true}})
	plot.Bars(blue, func(float64, float64) float64 { return 3.3 })
	plot.Curve(red, func(x float64) float64 { return 0.9 * x })
	shapes := c.Shapes(RGB(1), RGB(2))
	find := func(wanted func(Shape) bool) Shape {
		t.Helper()
		i := slices.IndexFunc(shapes, wanted)
		if i < 0 {
			t.Fatal("a shape is missing")
		}
		return shapes[i]
	}
	// Values are read from the labels, as a person would.
	tick := func(label string, align float64) Point {
		return find(func(s Shape) bool { return s.Text == label && s.Align == align }).Points[0]
	}
	x := func(p Point) float64 { return 4 * (p.X - tick("0", 0.5).X) / (tick("4", 0.5).X - tick("0", 0.5).X) }
	y := func(p Point) float64 { return 10 * (p.Y - tick("0", 1).Y) / (tick("10", 1).Y - tick("0", 1).Y) }
	curve := find(func(s Shape) bool { return s.Kind == Path && s.Fg == red })
	for _, p := range curve.Points {
		if math.Abs(y(p)-0.9*x(p)) > 1e-9 {
			t.Fatalf("the curve passes through (%g, %g)", x(p), y(p))
		}
	}
	if bar := find(func(s Shape) bool { return s.Fg == blue }); len(curve.Points) < plot.W || math.Abs(y(bar.Points[0])-3.3) > 1e-9 {
		t.Errorf("the curve has %d points, and a bar is %g high", len(curve.Points), y(bar.Points[0]))
	}
	find(func(s Shape) bool { return s.Text == "two words" })
	for _, s := range shapes {
		if slices.ContainsFunc([]rune(s.Text), func(r rune) bool { return r > 0x2500 }) {
			t.Errorf("the terminal's %q is left in the picture", s.Text)
		}
	}
}

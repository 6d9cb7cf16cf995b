package minima_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/minima"
)

func TestWellsAtOtherScalesAreFound(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ near, far, tilt float64 }{{1, 9, 0}, {1, 9, 0.25}, {1, 9, -0.25}, {0.02, 5, 0}, {3, 700, 0}} {
		// E = (t − near)²(t − far)² + tilt·t for t = tr X. Its gradient in X is a multiple of I.
		eval := func(grad, y *mat.Dense) float64 {
			trace := math.Pow(mat.Norm(y, 2), 2)
			a, b := trace-c.near, trace-c.far
			grad.Scale(2*a*b*(a+b)+c.tilt, y)
			return a*a*b*b + c.tilt*trace
		}
		for _, shape := range [][2]int{{1, 1}, {3, 1}, {4, 2}} {
			found := minima.Of(eval, shape[0], shape[1], func(_, _ int) float64 { return 100 })
			for _, well := range []float64{c.near, c.far} {
				if !slices.ContainsFunc(found, func(m trait.Minimum) bool { return math.Abs(math.Pow(mat.Norm(m.Factor, 2), 2)/well-1) < 0.01 }) {
					t.Errorf("%+v, shape %v: the well at trace %g was missed", c, shape, well)
				}
			}
		}
	}
}

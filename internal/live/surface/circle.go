package surface

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/sampler"
)

// CircleWalk repeats the sideways part of a chain's steps in one cross-section of the
// cone. Unlike the chain, it can do without the retraction.
type CircleWalk struct {
	Lambda  float64 // of the cross-section
	Retract bool
	// Path holds its places after each step, in units of the circle's radius.
	Path []r2.Vec
}

// Place returns where it is. It starts at the bottom of the circle.
func (w *CircleWalk) Place() r2.Vec {
	if len(w.Path) == 0 {
		return r2.Vec{Y: -1}
	}
	return w.Path[len(w.Path)-1]
}

// Repeat takes the step of Scheme E that led from start to end.
func (w *CircleWalk) Repeat(c sampler.Config, start, end Point) {
	// The radius is λ/√2. In the section a kick is √2·k, and the curvature term is √2·c.
	kick, lift := 2*sideways(start, end, curvatureTerm(c, start.Lambda))/w.Lambda, 2*curvatureTerm(c, w.Lambda)/w.Lambda
	out := r2.Unit(w.Place())
	next := r2.Add(w.Place(), r2.Vec{X: -kick*out.Y - lift*out.X, Y: kick*out.X - lift*out.Y})
	if w.Retract {
		next = r2.Unit(next)
	}
	w.Path = append(w.Path, next)
}

// Expected returns the radius, by Pythagoras, after that many tangent steps with no correction.
func (w *CircleWalk) Expected(c sampler.Config, steps float64) float64 {
	return math.Sqrt(1 + 2*steps*math.Pow(Noise(c)/w.Lambda, 2))
}

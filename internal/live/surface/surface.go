// Package surface is the geometry of the smallest manifold, the 2×2 PSD matrices
// of rank 1, which form a cone. docs/mathematics.md derives its formulas.
package surface

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// Point is the matrix yyᵀ, where y = √λ (cos θ, sin θ) and θ lies in [0, π].
type Point struct{ Lambda, Theta float64 }

// At returns the point whose θ is any angle.
func At(lambda, theta float64) Point {
	return Point{lambda, theta - math.Pi*math.Floor(theta/math.Pi)}
}

// OfFactor returns the point yyᵀ.
func OfFactor(y r2.Vec) Point { return At(r2.Norm2(y), math.Atan2(y.Y, y.X)) }

// Factor returns y.
func (p Point) Factor() r2.Vec { return polar(math.Sqrt(p.Lambda), p.Theta) }

// Embed returns a symmetric matrix in coordinates where length is the Frobenius
// norm. The Z axis holds the multiples of the identity.
func Embed(xx, xy, yy float64) r3.Vec {
	return r3.Scale(1/math.Sqrt2, r3.Vec{X: 2 * xy, Y: xx - yy, Z: xx + yy})
}

// Nearest returns the point of the cone that is nearest to a symmetric matrix.
func Nearest(x r3.Vec) Point {
	return At((math.Hypot(x.X, x.Y)+x.Z)/math.Sqrt2, math.Atan2(x.X, x.Y)/2)
}

// Frame returns unit vectors at the point: the two that span its tangent plane,
// and the normal, which points into the cone.
func (p Point) Frame() (around, outward, normal r3.Vec) {
	sin, cos := math.Sincos(p.Theta)
	return r3.Vec{X: cos*cos - sin*sin, Y: -2 * sin * cos}, Embed(cos*cos, sin*cos, sin*sin), Embed(sin*sin, -sin*cos, cos*cos)
}

// Space returns the point in the coordinates of [Embed].
func (p Point) Space() r3.Vec {
	_, outward, _ := p.Frame()
	return r3.Scale(p.Lambda, outward)
}

// turnTo returns the change of θ that leads to another point the short way round.
func (p Point) turnTo(q Point) float64 { return math.Remainder(q.Theta-p.Theta, math.Pi) }

// Curve samples a curve at evenly spaced parameters from 0 to 1.
func Curve[T any](segments int, at func(t float64) T) []T {
	points := make([]T, segments+1)
	for i := range points {
		points[i] = at(float64(i) / float64(segments))
	}
	return points
}

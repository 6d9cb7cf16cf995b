// Package surface is the geometry of the smallest manifold, the 2×2 PSD matrices
// of rank 1, which form a cone. docs/mathematics.md derives its formulas.
package surface

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/energy"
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

// FlatMap lays the cone in a plane so that a metric's lengths are the ordinary ones.
// The image is a wedge, whose two edges are one line of the cone.
type FlatMap struct {
	Name string
	// A point lies at the radius λ^power, and at the angle turn·θ from an edge.
	power, turn float64
}

var flatMaps = map[energy.Metric]FlatMap{
	energy.Embedded:         {"the unrolled cone", 1, math.Sqrt2},
	energy.BuresWasserstein: {"the half plane of y", 0.5, 1},
}

// MapOf returns a metric's flat map, if it has one.
func MapOf(metric energy.Metric) (FlatMap, bool) {
	m, ok := flatMaps[metric]
	return m, ok
}

// Radius returns the distance from the tip at which the points of that λ lie.
func (m FlatMap) Radius(lambda float64) float64 { return math.Pow(lambda, m.power) }

// Lambda is the inverse of [FlatMap.Radius].
func (m FlatMap) Lambda(radius float64) float64 { return math.Pow(radius, 1/m.power) }

// Volume returns the volume of the part of the cone between its tip and λ.
func (m FlatMap) Volume(lambda float64) float64 {
	return m.turn * math.Pi / 2 * math.Pow(m.Radius(lambda), 2)
}

// Place returns a point's place in the wedge, whose middle points up.
func (m FlatMap) Place(p Point) r2.Vec {
	return polar(m.Radius(p.Lambda), math.Pi/2+m.turn*(p.Theta-math.Pi/2))
}

func polar(radius, angle float64) r2.Vec {
	sin, cos := math.Sincos(angle)
	return r2.Vec{X: radius * cos, Y: radius * sin}
}

// pointAt reads a copy of the map that is cut opposite to centre, and has centre on
// its X axis. Shortest paths from centre never cross that cut.
func (m FlatMap) pointAt(centre Point, v r2.Vec) Point {
	return At(m.Lambda(r2.Norm(v)), centre.Theta+math.Atan2(v.Y, v.X)/m.turn)
}

// Geodesic returns evenly spaced points of the shortest path from a to b, and its length.
func (m FlatMap) Geodesic(a, b Point, segments int) (path []Point, length float64) {
	from := r2.Vec{X: m.Radius(a.Lambda)}
	way := r2.Sub(polar(m.Radius(b.Lambda), m.turn*a.turnTo(b)), from)
	return Curve(segments, func(t float64) Point { return m.pointAt(a, r2.Add(from, r2.Scale(t, way))) }), r2.Norm(way)
}

// Circle returns points that lie at one distance from a centre.
func (m FlatMap) Circle(centre Point, radius float64) (circle []Point) {
	const segments = 96
	for i := range segments + 1 {
		v := r2.Add(r2.Vec{X: m.Radius(centre.Lambda)}, polar(radius, 2*math.Pi*float64(i)/segments))
		if math.Abs(math.Atan2(v.Y, v.X)) <= m.turn*math.Pi/2 { // what lies beyond the cut is nearer the other way round the tip
			circle = append(circle, m.pointAt(centre, v))
		}
	}
	return circle
}

// Tile is the part of the cone between two values of λ and two of θ.
type Tile struct{ From, To Point }

// Tiles cuts the cone below rim into tiles of equal volume. Their rings are equally
// wide in the map, so the rings' areas, and their numbers of tiles, go as 1, 3, 5, …
func (m FlatMap) Tiles(rim float64, rings int) (tiles []Tile) {
	const inFirstRing = 2 // which makes the tiles nearly square
	width := m.Radius(rim) / float64(rings)
	for ring := range rings {
		count := inFirstRing * (2*ring + 1)
		corner := func(ring, k int) Point {
			return Point{m.Lambda(width * float64(ring)), math.Pi * float64(k) / float64(count)}
		}
		for k := range count {
			tiles = append(tiles, Tile{corner(ring, k), corner(ring+1, k+1)})
		}
	}
	return tiles
}

// Outline returns the tile's border as a closed path.
func (t Tile) Outline() []Point {
	segments := 2 + int(32*(t.To.Theta-t.From.Theta)/math.Pi)
	arc := func(a, b Point) []Point {
		return Curve(segments, func(s float64) Point { return Point{a.Lambda, a.Theta + s*(b.Theta-a.Theta)} })
	}
	return slices.Concat(arc(t.From, t.To), arc(t.To, t.From), []Point{t.From})
}

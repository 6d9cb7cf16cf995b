package sketch

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// TurnStep is the angle of one press of an arrow.
const TurnStep = math.Pi / 20

// Camera looks at space from afar, with Z up. At zero angles, which are in radians,
// X points right and Y points away.
type Camera struct{ Azimuth, Elevation float64 }

// Turn reports whether the key was an arrow.
func (c *Camera) Turn(key string) bool {
	by, ok := map[string]Camera{"left": {-TurnStep, 0}, "right": {TurnStep, 0}, "up": {0, TurnStep}, "down": {0, -TurnStep}}[key]
	*c = Camera{c.Azimuth + by.Azimuth, min(max(c.Elevation+by.Elevation, -math.Pi/2), math.Pi/2)}
	return ok
}

// Spin turns the scene about its Z axis, for the wheel.
func (c *Camera) Spin(by int) { c.Azimuth += float64(by) * TurnStep }

// Lens is a camera's three axes, worked out once for many points.
type Lens struct{ right, up, toward r3.Vec }

// Lens returns the camera's axes.
func (c Camera) Lens() Lens {
	sinA, cosA := math.Sincos(c.Azimuth)
	sinE, cosE := math.Sincos(c.Elevation)
	right, up := r3.Vec{X: cosA, Y: -sinA}, r3.Vec{X: sinA * sinE, Y: cosA * sinE, Z: cosE}
	return Lens{right, up, r3.Cross(right, up)}
}

// Project returns where a point is seen.
func (l Lens) Project(v r3.Vec) r2.Vec { return r2.Vec{X: r3.Dot(v, l.right), Y: r3.Dot(v, l.up)} }

// Faces reports whether a surface with that outward normal is turned to the viewer.
func (l Lens) Faces(normal r3.Vec) bool { return r3.Dot(normal, l.toward) > 0 }

// Package cone draws the cone of the 2×2 PSD matrices, and each metric's flat map of it.
package cone

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/internal/live/surface"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// rings is the number of equal parts into which dotted rings cut the height.
const rings = 4

// NewCamera looks from a little above, at the middle of the flat maps. Their cut is at the back.
func NewCamera() sketch.Camera { return sketch.Camera{Elevation: sketch.TurnStep} }

// Cone is the cone on a sheet, at its true angle, up to the ring where λ is Rim.
type Cone struct {
	sketch.Sheet
	sketch.Lens
	Rim float64
}

// New fits the cone to an area.
func New(area chart.Area, camera sketch.Camera, rim float64) Cone {
	c := Cone{Lens: camera.Lens(), Rim: rim}
	c.Sheet = sketch.Fit(area, 1, 0, append(c.places(Ring(rim)), r2.Vec{})...)
	return c
}

// Ring returns the points that have one λ.
func Ring(lambda float64) []surface.Point {
	const segments = 96
	return surface.Curve(segments, func(t float64) surface.Point { return surface.Point{Lambda: lambda, Theta: t * math.Pi} })
}

// Place returns where a point of the cone is drawn.
func (c Cone) Place(p surface.Point) r2.Vec { return c.Project(p.Space()) }

func (c Cone) places(path []surface.Point) (places []r2.Vec) {
	for _, p := range path {
		places = append(places, c.Place(p))
	}
	return places
}

// InFront reports whether a point is on the side that faces the viewer. From
// steeply above that is the inside, all of which shows.
func (c Cone) InFront(p surface.Point) bool {
	_, _, inward := p.Frame()
	return !c.Faces(inward) || c.Faces(r3.Vec{Z: 1}) && r2.Norm(c.Project(r3.Vec{Z: 1})) < math.Sqrt2/2
}

// Trace draws a path of the cone, and leaves out what is behind it.
func (c Cone) Trace(pen chart.Pen, path []surface.Point) {
	for i := 1; i < len(path); i++ {
		if c.InFront(path[i-1]) && path[i-1].Lambda > 0 || c.InFront(path[i]) && path[i].Lambda > 0 {
			c.Path(pen, c.Place(path[i-1]), c.Place(path[i]))
		}
	}
}

// DrawOutline draws the rim and the two sides.
func (c Cone) DrawOutline(s kit.Scene) {
	pen, rim := c.Pen(s.Fade(s.Label, 0.8)), Ring(c.Rim)
	c.Path(pen, c.places(rim)...)
	for i := 1; i < len(rim); i++ {
		if c.InFront(rim[i]) != c.InFront(rim[i-1]) {
			c.Path(pen, r2.Vec{}, c.Place(rim[i]))
		}
	}
}

// DrawRings gives the cone its roundness, with dots so that whatever is drawn on it stands out.
func (c Cone) DrawRings(s kit.Scene) {
	pen := c.Pen(s.Fade(s.Label, 0.5))
	for ring := 1.0; ring < rings; ring++ {
		var arc []r2.Vec
		for _, p := range Ring(c.Rim * ring / rings) {
			if arc = append(arc, c.Place(p)); !c.InFront(p) {
				c.Dotted(pen, arc...)
				arc = nil
			}
		}
		c.Dotted(pen, arc...)
	}
}

package sketch

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/energy"
	"conewalk/internal/live/surface"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

// NewCamera looks from a little above, at the middle of the flat maps. Their cut is at the back.
func NewCamera() Camera { return Camera{Elevation: TurnStep} }

// Atlas is the cone at its true angle, up to the ring where λ is Rim, and perhaps a
// metric's flat map beside it. What is drawn appears in both.
type Atlas struct {
	Camera
	Cone, Flat Picture
	Map        surface.FlatMap
	Rim        float64
}

// Picture is a sheet that has a place for each point of the cone.
type Picture struct {
	Sheet
	Place func(surface.Point) r2.Vec
}

// Stroke says how a path is drawn. The zero value is a solid line that shows through the cone.
type Stroke struct{ Dotted, OnlyFront bool }

// NewAtlas fits the cone to an area.
func NewAtlas(area chart.Area, camera Camera, rim float64) Atlas {
	place := func(p surface.Point) r2.Vec { return camera.Project(p.Space()) }
	return Atlas{Camera: camera, Cone: fitCone(area, rim, place), Flat: fitCone(area.Sub(0, 0, 0, 0), rim, place), Rim: rim}
}

// WithMap adds the flat map of a metric that has one, and names it. The area may be empty.
func (a Atlas) WithMap(s kit.Scene, area chart.Area, metric energy.Metric) Atlas {
	a.Map, _ = surface.MapOf(metric)
	area, caption := area.CutBottom(1)
	caption.WriteCentred(0, s.Dim.Text(a.Map.Name))
	a.Flat = fitCone(area, a.Rim, a.Map.Place)
	return a
}

func fitCone(area chart.Area, rim float64, place func(surface.Point) r2.Vec) Picture {
	outline := []r2.Vec{{}}
	for _, p := range ring(rim) {
		outline = append(outline, place(p))
	}
	return Picture{Fit(area, 1, 0, outline...), place}
}

func ring(lambda float64) []surface.Point {
	const segments = 96
	return surface.Curve(segments, func(t float64) surface.Point { return surface.Point{Lambda: lambda, Theta: t * math.Pi} })
}

// inFront reports whether a point is on the side that faces the viewer. From more
// than 45° above that is the inside, all of which shows.
func (a Atlas) inFront(p surface.Point) bool {
	_, _, inward := p.Frame()
	axis := r3.Vec{Z: 1}
	return !a.Faces(inward) || a.Faces(axis) && r2.Norm(a.Project(axis)) < math.Sqrt2/2
}

// Draw draws paths in one colour, which takes over the cells that they cross.
func (a Atlas) Draw(c chart.Color, stroke Stroke, paths ...[]surface.Point) {
	a.Cone.draw(c, stroke, paths, func(from, to surface.Point) bool { return !stroke.OnlyFront || a.inFront(from) && a.inFront(to) })
	// A path that crosses the cut jumps from one edge of the map to the other.
	a.Flat.draw(c, stroke, paths, func(from, to surface.Point) bool { return math.Abs(to.Theta-from.Theta) < math.Pi/2 })
}

func (p Picture) draw(c chart.Color, stroke Stroke, paths [][]surface.Point, joins func(from, to surface.Point) bool) {
	pen, line := p.Pen(c), p.Path
	if stroke.Dotted {
		line = p.Dotted
	}
	for _, path := range paths {
		var run []r2.Vec
		for i, point := range path {
			if run = append(run, p.Place(point)); i+1 == len(path) || !joins(point, path[i+1]) {
				line(pen, run...)
				run = nil
			}
		}
	}
}

// DrawOutline draws the rim, the cone's two sides, and the map's two edges.
func (a Atlas) DrawOutline(s kit.Scene) {
	colour, rim := s.Fade(s.Label, 0.8), ring(a.Rim)
	a.Flat.Dotted(a.Flat.Pen(colour), a.Flat.Place(rim[0]), r2.Vec{}, a.Flat.Place(rim[len(rim)-1]))
	for i := 1; i < len(rim); i++ {
		if a.inFront(rim[i]) != a.inFront(rim[i-1]) {
			a.Cone.Path(a.Cone.Pen(colour), r2.Vec{}, a.Cone.Place(rim[i]))
		}
	}
	a.Draw(colour, Stroke{}, rim)
}

// DrawBare adds rings that give the cone its roundness. They are dotted, so that a walker stands out.
func (a Atlas) DrawBare(s kit.Scene) {
	a.Draw(s.Fade(s.Label, 0.5), Stroke{Dotted: true, OnlyFront: true}, ring(a.Rim/4), ring(a.Rim/2), ring(3*a.Rim/4))
	a.DrawOutline(s)
}

// Room returns about how many dots the cone covers.
func (a Atlas) Room() float64 { return a.Cone.Scale * a.Rim * a.Cone.Scale * a.Rim / 2 }

// Pictures returns the cone and the map.
func (a Atlas) Pictures() []Picture { return []Picture{a.Cone, a.Flat} }

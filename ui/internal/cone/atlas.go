package cone

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/live/surface"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// Atlas is the cone with a metric's flat map beside it. What is drawn appears in both.
type Atlas struct {
	Cone Cone
	Map  surface.FlatMap
	Flat sketch.Sheet // which is empty if there is no room for it
}

// Split shares an area between the cone and a second picture, which may get nothing.
func Split(area chart.Area) (first, second chart.Area) {
	// Both pictures are about four cells wide for each that they are high.
	const shape, fewestRows, fewestColumns = 4, 8, 26
	switch {
	case area.H >= 2*fewestRows && area.W < shape*area.H:
		first, second = area.CutTop(area.H / 2)
		return first.Sub(0, 0, first.W, first.H-area.H/24), second
	case area.W >= 2*fewestColumns:
		return area.CutLeft(area.W / 2)
	}
	return area.CutLeft(area.W)
}

// NewAtlas fits both pictures to their areas, and names the map. The metric must have one.
func NewAtlas(s kit.Scene, coneArea, mapArea chart.Area, camera *sketch.Camera, metric energy.Metric, rim float64) Atlas {
	s.Mouse.OnWheel(coneArea, camera.Spin)
	a := Atlas{Cone: New(coneArea, *camera, rim)}
	a.Map, _ = surface.MapOf(metric)
	mapArea, caption := mapArea.CutBottom(1)
	caption.WriteCentred(0, s.Dim.Text(a.Map.Name))
	a.Flat = sketch.Fit(mapArea, 1, 0, append(a.places(Ring(rim)), r2.Vec{})...)
	return a
}

func (a Atlas) places(path []surface.Point) (places []r2.Vec) {
	for _, p := range path {
		places = append(places, a.Map.Place(p))
	}
	return places
}

// DrawOutline draws the borders of both pictures. The cut is dotted in each.
func (a Atlas) DrawOutline(s kit.Scene) {
	a.Cone.DrawOutline(s)
	pen, rim := a.Flat.Pen(s.Fade(s.Label, 0.8)), a.places(Ring(a.Cone.Rim))
	a.Flat.Path(pen, rim...)
	a.Flat.Dotted(pen, rim[0], r2.Vec{}, rim[len(rim)-1])
}

// DrawRings dots the same rings on both pictures.
func (a Atlas) DrawRings(s kit.Scene) {
	a.Cone.DrawRings(s)
	for ring := 1.0; ring < rings; ring++ {
		a.Flat.Dotted(a.Flat.Pen(s.Fade(s.Label, 0.5)), a.places(Ring(a.Cone.Rim*ring/rings))...)
	}
}

// Ink draws on both pictures in one colour.
type Ink struct {
	Atlas
	onCone, onMap chart.Pen
}

// Ink starts a new drawing, which takes over the cells that it crosses.
func (a Atlas) Ink(c chart.Color) Ink { return Ink{a, a.Cone.Pen(c), a.Flat.Pen(c)} }

// Dot sets a dot.
func (k Ink) Dot(p surface.Point) {
	k.Cone.Dot(k.onCone, k.Cone.Place(p))
	k.Flat.Dot(k.onMap, k.Map.Place(p))
}

// Front draws a path, but not behind the cone.
func (k Ink) Front(path []surface.Point) {
	k.Cone.Trace(k.onCone, path)
	k.trace(path)
}

// Path draws a path that shows through the cone.
func (k Ink) Path(path []surface.Point) {
	k.Cone.Path(k.onCone, k.Cone.places(path)...)
	k.trace(path)
}

// Dotted draws a dotted path that does not cross the cut.
func (k Ink) Dotted(path []surface.Point) {
	k.Cone.Dotted(k.onCone, k.Cone.places(path)...)
	k.Flat.Dotted(k.onMap, k.places(path)...)
}

// trace draws on the map, where a path that crosses the cut jumps to the other edge.
func (k Ink) trace(path []surface.Point) {
	for i := 1; i < len(path); i++ {
		if math.Abs(path[i].Theta-path[i-1].Theta) < math.Pi/2 {
			k.Flat.Path(k.onMap, k.Map.Place(path[i-1]), k.Map.Place(path[i]))
		}
	}
}

// Mark draws a character.
func (a Atlas) Mark(p surface.Point, r rune, style chart.Style) {
	a.Cone.Mark(a.Cone.Place(p), r, style)
	a.Flat.Mark(a.Map.Place(p), r, style)
}

// Label writes beside a point.
func (a Atlas) Label(p surface.Point, side r2.Vec, text chart.Span) {
	a.Cone.Label(a.Cone.Place(p), side, text)
	a.Flat.Label(a.Map.Place(p), side, text)
}

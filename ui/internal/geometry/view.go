// Package geometry is the view of the state itself: on the cone or as a map, and as a
// matrix. On the cone it shows what each metric measures, and what a step does.
package geometry

import (
	"slices"
	"time"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/cone"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// The charts that have keys, or that move by themselves.
const anatomy, crossSection, orbits = "anatomy", "section", "orbit"

// View remembers how the cone and the map were turned, and where its demonstrations stand.
type View struct {
	camera  sketch.Camera
	points  pointMap
	sphere  sphere
	player  player
	section section
	orbit   orbit
}

// New looks at the cone from a little above.
func New() *View {
	v := &View{camera: cone.NewCamera()}
	v.points.past.Rest = 100 * time.Millisecond
	return v
}

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name: "Geometry", Presets: []string{"cone"},
		Pace: 500, // a walk that can be followed is far too slow for a histogram
		Charts: slices.Concat([]kit.Chart{{Name: "cone", Draw: func(s kit.Scene, area chart.Area) { v.drawPicture(s, v.belowMenu(s, area)) }}}, v.pictures(), []kit.Chart{
			{Name: "matrix", Draw: kit.PerChain(onManifold(drawMatrix))},
			{Name: "map", Draw: v.points.draw, Offered: hasMap},
			{Name: "sphere", Draw: v.drawSphere, Offered: hasSphere},
			{Name: "cooling", Draw: drawCooling, Offered: func(s kit.Scene) bool { return len(cooled(s)) > 0 }},
		}),
		Help: []kit.Topic{
			{Term: "cone", Meaning: "The manifold of the 2×2 PSD matrices of rank 1, with X = 0 at the tip. Arrows turn it. The preset cone has the pictures below: e shows the next, and tab picks a metric."},
			{Term: "flat map", Meaning: "The cone laid flat so that a metric's lengths are the ordinary ones. Its two dotted edges are one line of the cone. Brownian motion under the metric is the ordinary one in its map."},
			{Term: "volume, law", Meaning: "Tiles to which the metric gives equal volume. The law is exp(−βE) times that volume, so it is higher where tiles crowd."},
			{Term: "distance", Meaning: "Circles of one radius under the metric. Where they are large, a step moves X far."},
			{Term: "geodesic", Meaning: "The shortest path between two points. It is straight in the flat map."},
			{Term: "anatomy", Meaning: "z plays the next Langevin step in stages, and Z goes back. Scheme E moves in the tangent plane, down the Riemannian gradient and by a kick. The curvature term and the retraction return it to the cone."},
			{Term: "section", Meaning: "Scheme E's sideways steps, repeated on one circle of the cone. x switches the retraction, c the curvature term, and R starts again."},
			{Term: "orbit", Meaning: "2,000 walkers in a plane where only the radius counts. This is the smallest case of Scheme BW's curvature term, which c switches."},
			{Term: "X", Meaning: "The matrix: the chain's colour is positive, violet negative."},
			{Term: "map", Meaning: "For distances: the rows of Y as points, each in the cloud of its past, laid on the best fit. Arrows turn it, x mirrors it, and tab picks the chain."},
			{Term: "sphere", Meaning: "For max-cut: the rows of Y at unit length, joined by the graph's links. The plane through the centre splits them in two, which is a cut. Press a, and cooling drives linked rows apart."},
			{Term: "cooling", Meaning: "After a: the energy above the lowest known, as β rises. A chain that levels off has frozen in a worse minimum."},
		},
	}
}

// Follow has the chains note their last steps while they can be seen.
func (v *View) Follow(s kit.Scene, shown bool, elapsed time.Duration) {
	if !shown {
		return
	}
	s.Shell.Watch(kit.LastSteps)
	if hasMap(s) {
		v.points.follow(s)
	}
	v.followPictures(s, elapsed)
}

// Suits reports whether a problem should open on this view.
func (v *View) Suits(s setting.Setup) bool { return energy.TraitsOf(s.Energy).RowsArePoints() }

// Busy reports whether the clouds of the map are being worked out.
func (v *View) Busy() bool { return v.points.past.Busy() }

// Hints names the keys of the picture that is shown.
func (v *View) Hints(s kit.Scene) (hints []kit.Hint) {
	switch {
	case takesSchemeSteps(s) && s.Chart == anatomy:
		return []kit.Hint{kit.Key(0, "z/Z", "next stage, back"), kit.Key(2, ".", "another step")}
	case s.Chart == crossSection || s.Chart == orbits:
		return []kit.Hint{kit.Key(1, "R", "again")}
	case takesSchemeSteps(s):
		hints = append(hints, kit.Key(0, "z", "one step in stages"))
	}
	if hasCone(s) || hasMap(s) || hasSphere(s) {
		hints = append(hints, kit.Key(2, "←↑↓→", "turn"))
	}
	return hints
}

// Press turns the cone or the map, or works the picture that is shown.
func (v *View) Press(s kit.Scene, key string) bool {
	if hasMap(s) {
		return v.points.press(key, s.Setup.P)
	}
	return v.pressPicture(s, key) || (hasCone(s) || hasSphere(s)) && v.camera.Turn(key)
}

// hasCone is false where data hold a block of X almost still.
func hasCone(s kit.Scene) bool {
	return slices.ContainsFunc(s.Setup.Jobs, live.HasTrail) && (s.Setup.N == 2 || energy.TraitsOf(s.Setup.Energy).Data == nil)
}

// drawPicture draws the map or the sphere if the problem has one, and else the cone.
func (v *View) drawPicture(s kit.Scene, area chart.Area) {
	switch {
	case hasMap(s):
		v.points.draw(s, area)
	case hasSphere(s):
		v.drawSphere(s, area)
	default:
		v.drawCone(s, area)
	}
}

// Draw shows the problem's own picture, or else each chain's state. A cooling goes beside
// it, and so do the states beside a cone that holds only a block of X.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	const narrowest, widest = 32, 70
	picture, side := area.CutLeft(area.W - min(max(area.W*36/100, narrowest), widest))
	if len(cooled(s)) > 0 {
		drawCooling(s, side)
		area, side = picture, side.Sub(0, 0, 0, 0)
	}
	switch jobs := inFocus(s); {
	case onCone(s):
		v.perMetric(drawWalk, nil)(s, v.belowMenu(s, area))
	case energy.TraitsOf(s.Setup.Energy).RowsArePoints():
		v.drawPicture(s, area)
	case hasCone(s):
		v.drawPicture(s, picture)
		for k, i := range jobs { // of one height, so that the heatmaps are of one size
			height := side.H / len(jobs)
			s.DrawChain(side.Sub(0, k*(side.H-height), side.W, height), i, onManifold(drawMatrix))
		}
	default:
		kit.PerChain(onManifold(drawMatrix))(s, area)
	}
}

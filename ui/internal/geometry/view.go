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
		Charts: slices.Concat([]kit.Chart{{Name: "cone", Draw: func(s kit.Scene, area chart.Area) { v.drawPicture(s, v.belowMenu(s, area)) }, Offered: hasCone}}, v.pictures(), []kit.Chart{
			{Name: "matrix", Draw: kit.PerChain(onManifold(drawMatrix))},
			{Name: "map", Draw: v.points.draw, Offered: hasMap},
			{Name: "sphere", Draw: v.drawSphere, Offered: hasSphere},
			{Name: "cooling", Draw: drawCooling, Offered: func(s kit.Scene) bool { return len(cooled(s)) > 0 }},
		}),
	}
}

// Follow has the chains note their last steps while they can be seen.
func (v *View) Follow(s kit.Scene, shown bool, elapsed time.Duration) {
	if !shown {
		return
	}
	s.Shell.WatchSteps()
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

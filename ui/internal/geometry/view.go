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
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// The charts that have keys, or that move by themselves.
const anatomy, crossSection, orbits = "anatomy", "section", "orbit"

const needsCone = "This is drawn for the Langevin schemes on 2×2 matrices of rank 1. Press p and pick the preset cone."

// View remembers how the cone and the map were turned, and where its demonstrations stand.
type View struct {
	charts []kit.Chart
	camera sketch.Camera
	points pointMap
	sphere sphere
	player player
	models models
}

// New looks at the cone from a little above.
func New() *View {
	v := &View{camera: sketch.NewCamera()}
	v.points.past.Rest = 100 * time.Millisecond
	v.charts = []kit.Chart{
		{Name: "cone", Draw: v.drawCone, Offered: hasCone},
		v.chart("volume", v.perMetric(drawTiles, nil), onCone, needsCone),
		v.chart("law", v.perMetric(drawTiles, drawLaw), onCone, needsCone),
		v.chart("distance", v.perMetric(drawCircles, nil), onCone, needsCone),
		v.chart("geodesic", v.perMetric(drawGeodesic, nil), onCone, needsCone),
		v.chart(anatomy, v.drawStep, takesSchemeSteps, needsCone),
		v.modelChart(crossSection, v.models.drawSection),
		v.modelChart(orbits, v.models.drawOrbits),
		{Name: "matrix", Draw: kit.PerChain(drawMatrix)},
		v.chart("map", v.points.draw, hasMap, "A map is drawn from distances. Press p and pick the preset cities."),
		v.chart("sphere", v.drawSphere, hasSphere, "A sphere is drawn for a formula with cor(X) and a graph. Press p and pick the preset maxcut."),
		v.chart("cooling", drawCooling, hasCooling, "Press a to heat the chains and cool them slowly."),
	}
	return v
}

// chart returns one that gives advice when it is not offered, since a lesson may still ask for it.
func (v *View) chart(name string, draw kit.Drawing, offered func(kit.Scene) bool, advice string) kit.Chart {
	return kit.Chart{Name: name, Offered: offered, Draw: func(s kit.Scene, area chart.Area) {
		if offered(s) {
			draw(s, v.belowMenu(s, area))
		} else {
			area.Notice(advice, s.Dim)
		}
	}}
}

// hasCone is false where data hold a block of X almost still, and where the rows of Y are the picture.
func hasCone(s kit.Scene) bool {
	traits := energy.TraitsOf(s.Setup.Energy)
	return slices.ContainsFunc(s.Setup.Jobs, live.HasTrail) && (s.Setup.N == 2 || traits.Data == nil) && !traits.RowsArePoints()
}

// onCone reports whether the manifold is the cone itself.
func onCone(s kit.Scene) bool { return s.Setup.N == 2 && s.Setup.P == 1 && hasCone(s) }

// takesSchemeSteps reports whether the chains move on the cone by Scheme E or BW.
func takesSchemeSteps(s kit.Scene) bool { return onCone(s) && s.Setup.Method.Traits().Geometric }

// Info describes the view. Its pace is its own, since a walk that can be followed is far too slow for a histogram.
func (v *View) Info() kit.Info {
	return kit.Info{Name: "Geometry", Presets: []string{"cone"}, Pace: 500, Charts: v.charts}
}

// Follow has the chains note their last steps while they can be seen, and moves the pictures on.
func (v *View) Follow(s kit.Scene, shown bool, elapsed time.Duration) {
	if !shown {
		return
	}
	s.Shell.WatchSteps()
	if hasMap(s) {
		v.points.follow(s)
	} else if takesSchemeSteps(s) {
		v.player.follow(s, elapsed)
		v.models.follow(s)
	}
}

// Restart returns the pictures to their beginnings.
func (v *View) Restart() { v.player, v.models = player{}, models{} }

// Suits reports whether a problem should open on this view.
func (v *View) Suits(s setting.Setup) bool { return energy.TraitsOf(s.Energy).RowsArePoints() }

// Busy reports whether the clouds of the map are being worked out.
func (v *View) Busy() bool { return v.points.past.Busy() }

// Hints names the keys of the picture that is shown.
func (v *View) Hints(s kit.Scene) (hints []kit.Hint) {
	switch {
	case takesSchemeSteps(s) && s.Chart == anatomy:
		return []kit.Hint{kit.Key(0, "z/Z", "next stage, back"), kit.Key(2, ".", "another step")}
	case schemeOf[s.Chart] != "":
		return []kit.Hint{kit.Key(1, "R", "restart")}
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
	switch {
	case hasMap(s):
		return v.points.press(key, s.Setup.P)
	case key == "z" && !takesSchemeSteps(s):
		s.Shell.Say(needsCone)
	case key == "z":
		v.player.next(s)
	case key == "Z" && s.Chart == anatomy:
		v.player = player{cursor: max(v.player.cursor-1, 0)}
	default:
		return v.models.press(s, key) || (hasCone(s) || hasSphere(s)) && v.camera.Turn(key)
	}
	return true
}

// belowMenu lists the cone's pictures in the first row, if that can be spared, and returns the rest.
func (v *View) belowMenu(s kit.Scene, area chart.Area) chart.Area {
	const roomForMenu = 20
	if area.H < roomForMenu || !onCone(s) || s.OnSlide {
		return area
	}
	items := []kit.Item{{Rank: 1, Spans: kit.Spans(s.Key.Text("e"), s.Dim.Text(" next: "))}}
	for _, picture := range v.charts {
		if picture.Offered != nil && picture.Offered(s) {
			style := chart.Style{Fg: s.Label, Reverse: picture.Name == s.Chart}
			items = append(items, kit.Item{Spans: kit.Spans(style.Text(" " + picture.Name + " ")), Click: func() { s.Shell.Expand(picture.Name) }})
		}
	}
	row, rest := area.CutTop(1)
	s.DrawItems(row.Inset(1, 0), 0, items...)
	return rest
}

// Draw shows the problem's own picture, or else each chain's state. A cooling goes beside
// it, and so do the states beside a cone that holds only a block of X.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	const narrowest, widest = 32, 70
	picture, side := area.CutLeft(area.W - min(max(area.W*36/100, narrowest), widest))
	if hasCooling(s) {
		drawCooling(s, side)
		area, side = picture, side.Sub(0, 0, 0, 0)
	}
	switch jobs := inFocus(s); {
	case onCone(s):
		v.perMetric(drawWalk, nil)(s, v.belowMenu(s, area))
	case hasMap(s):
		v.points.draw(s, area)
	case hasSphere(s):
		v.drawSphere(s, area)
	case hasCone(s):
		v.drawCone(s, picture)
		for k, i := range jobs { // of one height, so that the heatmaps are of one size
			height := side.H / len(jobs)
			s.DrawChain(side.Sub(0, k*(side.H-height), side.W, height), i, drawMatrix)
		}
	default:
		kit.PerChain(drawMatrix)(s, area)
	}
}

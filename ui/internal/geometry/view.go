// Package geometry is the view of the state itself: on the cone or as a map, as a matrix,
// and what a step does to it.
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
)

// View remembers how the cone and the map were turned.
type View struct {
	camera cone.Camera
	points pointMap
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
		Pace:  500, // a walk that can be followed is far too slow for a histogram
		Hints: []kit.Hint{kit.Key(2, "←↑↓→", "turn"), kit.Key(2, ".", "step")},
		Charts: []kit.Chart{
			{Name: "cone", Draw: v.drawPicture},
			{Name: "matrix", Draw: kit.PerChain(onManifold(drawMatrix))},
			{Name: "anatomy", Draw: kit.PerChain(onManifold(drawUpdate))},
			{Name: "map", Draw: v.points.draw},
			{Name: "cooling", Draw: drawCooling},
		},
		Help: []kit.Topic{
			{Term: "cone", Meaning: "The 2×2 PSD matrices, with X = 0 at the tip. Rank 1 is the surface. Arrows turn it."},
			{Term: "X", Meaning: "The matrix: the chain's colour is positive, violet negative."},
			{Term: "step", Meaning: "The method's update, a term to a row. Δλ is what each term in turn did to an eigenvalue in the last step or proposal. A path of HMC is no such sum."},
			{Term: "map", Meaning: "For distances: the rows of Y as points, each in the cloud of its past, laid on the best fit. Arrows turn it, x mirrors it, and tab picks the chain."},
			{Term: "cooling", Meaning: "After a: the energy above the lowest known, as β rises. A chain that levels off has frozen in a worse minimum."},
		},
	}
}

// Follow has the chains note their last steps while they can be seen.
func (v *View) Follow(s kit.Scene, shown bool, _ time.Duration) {
	if shown {
		s.Shell.Watch(kit.LastSteps)
	}
	if shown && hasMap(s) {
		v.points.follow(s)
	}
}

// Suits reports whether a problem should open on this view.
func (v *View) Suits(s setting.Setup) bool { return energy.TraitsOf(s.Energy).Map }

// Busy reports whether the clouds of the map are being worked out.
func (v *View) Busy() bool { return v.points.past.Busy() }

// Press turns the cone or the map.
func (v *View) Press(s kit.Scene, key string) bool {
	if hasMap(s) {
		return v.points.press(key, s.Setup.P)
	}
	return hasCone(s) && v.camera.Turn(key)
}

func hasCone(s kit.Scene) bool { return slices.ContainsFunc(s.Setup.Jobs, live.HasTrail) }

// drawPicture draws the map if the problem has one, and else the cone.
func (v *View) drawPicture(s kit.Scene, area chart.Area) {
	if hasMap(s) {
		v.points.draw(s, area)
	} else {
		v.drawCone(s, area)
	}
}

// Draw puts each chain's state beside the cone or the map, if there is one. A
// cooling takes their place, and a map leaves them out of a narrow window.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	const roomForMap = 110
	picture, side := area.CutLeft(area.W - min(max(37, area.W*36/100), 70))
	state, isCooled := onManifold(drawState), len(cooled(s)) > 0
	switch {
	case hasMap(s) && isCooled:
		picture, side = area.CutLeft(area.W - min(area.W/3, 70))
	case hasMap(s) && area.W < roomForMap:
		picture, side = area.CutLeft(area.W)
	case hasMap(s):
		picture, side = area.CutLeft(area.W - max(37, area.W/4))
	case !hasCone(s) && isCooled:
		states, below := area.CutTop(area.H / 2)
		kit.PerChain(state)(s, states)
		drawCooling(s, below)
		return
	case !hasCone(s):
		kit.PerChain(state)(s, area)
		return
	}
	v.drawPicture(s, picture)
	if isCooled {
		drawCooling(s, side)
	} else if side.W > 0 {
		drawStates(s, side, state)
	}
}

func drawStates(s kit.Scene, side chart.Area, state kit.ChainDrawing) {
	var drawn []int
	for i, job := range s.Setup.Jobs {
		if job.Metric != energy.Flat {
			drawn = append(drawn, i)
		}
	}
	for k, i := range drawn { // of one height, so that the heatmaps are of one size
		height := side.H / len(drawn)
		s.DrawChain(side.Sub(0, k*(side.H-height), side.W, height), i, state)
	}
}

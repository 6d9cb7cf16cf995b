package relax

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/live/surface"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/cone"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// dotsPerChain is the room on the cone that each chain drawn needs, or they merge into a blot.
const dotsPerChain = 4

// drawCone scatters the i-th cloud on the cone and its flat map, if it lies there,
// and returns the room that is left for its histogram.
func (c *clouds) drawCone(s kit.Scene, area chart.Area, camera *sketch.Camera, i int) (rest chart.Area) {
	const tall, wide = 15, 72 // enough rows or columns for all three
	state := c.frame.Clouds[i]
	if _, ok := surface.MapOf(state.Job.Metric); !ok || len(state.Factors) == 0 {
		return area
	}
	if area.H >= tall && area.W < 6*area.H {
		area, rest = area.CutBottom(area.H * 2 / 5)
	} else if area.W >= wide {
		area, rest = area.CutLeft(area.W * 2 / 3)
	}
	// λ is D, unless that is a distance from a target.
	rim := c.windows[i].high
	if energy.TraitsOf(state.Job.Energy).Phi == nil {
		rim += 2 * state.Job.Typical[0]
	}
	atlas := cone.NewAtlas(s, area.Column(0, 2), area.Column(1, 2), camera, state.Job.Metric, rim)
	atlas.DrawOutline(s)
	ink := atlas.Ink(s.Metric(state.Job.Metric))
	for k := range min(len(state.Factors)/2, int(math.Pow(atlas.Cone.Scale*rim, 2)/dotsPerChain)) {
		ink.Dot(surface.OfFactor(r2.Vec{X: state.Factors[2*k], Y: state.Factors[2*k+1]}))
	}
	return rest
}

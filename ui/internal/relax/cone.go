package relax

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/chart"
	"conewalk/internal/live"
	"conewalk/ui/internal/cone"
	"conewalk/ui/internal/kit"
)

// dotsPerChain is the room on the cone that each chain drawn needs, or they merge into a blot.
const dotsPerChain = 1.6

// drawCone scatters the i-th cloud, if it lies on the cone, and returns the room
// that is left for its histogram.
func (c *clouds) drawCone(s kit.Scene, area chart.Area, camera *cone.Camera, i int) (rest chart.Area) {
	state := c.frame.Clouds[i]
	switch {
	case len(state.Factors) == 0:
		return area
	case area.H >= 17 && area.W < 4*area.H:
		area, rest = area.CutBottom(area.H * 2 / 5)
	case area.W >= 54:
		area, rest = area.CutLeft(area.W / 2)
	}
	s.Mouse.OnWheel(area, camera.Spin)
	// The trace of X is D, unless that is a distance from a target.
	rim, view := c.windows[i].high, camera.On(area)
	if energy.TraitsOf(state.Job.Energy).Phi == nil {
		rim += 2 * state.Job.Typical[0]
	}
	view.DrawWireframe(s, area)
	pen := area.Pen(s.Metric(state.Job.Metric))
	shown := min(len(state.Factors)/2, int(math.Pow(view.Radius(), 2)/dotsPerChain))
	for k := range shown {
		pen.Dot(view.Dot(live.CornerOf(state.Factors[2*k:], 1), rim))
	}
	return rest
}

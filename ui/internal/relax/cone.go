package relax

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/live"
	"conewalk/internal/report/chart"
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
	if s.Colourless() {
		drawOutline(area.Pen(s.Label), view)
	} else {
		view.DrawWireframe(s, area)
	}
	pen := area.Pen(s.Metric(state.Job.Metric))
	shown := min(len(state.Factors)/2, int(math.Pow(view.Radius(), 2)/dotsPerChain))
	for k := range shown {
		pen.Dot(view.Dot(live.CornerOf(state.Factors[2*k:], 1), rim))
	}
	return rest
}

// drawOutline draws the rim and the two sides. Without colour, more would hide the chains.
func drawOutline(pen chart.Pen, view cone.Projection) {
	const points = 90
	tipX, tipY := view.Dot(live.Corner{}, 1)
	var lastX, lastY float64
	var sides [2]struct{ slope, x, y float64 }
	for i := range points + 1 {
		sin, cos := math.Sincos(math.Pi * float64(i) / points)
		x, y := view.Dot(live.CornerOf([]float64{cos, sin}, 1), 1)
		if i > 0 {
			pen.Line(lastX, lastY, x, y)
		}
		lastX, lastY = x, y
		for k, sign := range []float64{-1, 1} {
			if slope := sign * (x - tipX) / (tipY - y); slope > sides[k].slope {
				sides[k].slope, sides[k].x, sides[k].y = slope, x, y
			}
		}
	}
	for _, side := range sides {
		pen.Line(tipX, tipY, side.x, side.y)
	}
}

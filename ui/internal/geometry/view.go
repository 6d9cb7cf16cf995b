// Package geometry is the view of the state itself: on the cone, as a matrix,
// and what a step does to it.
package geometry

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"conewalk/energy"
	"conewalk/internal/chart"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/ui/internal/kit"
)

// View remembers how the cone was turned.
type View struct{ camera camera }

// New looks at the cone from a little above.
func New() *View {
	return &View{camera{azimuth: 0.13, elevation: 2 * turnStep}}
}

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name: "Geometry", Presets: []string{"cone"},
		Pace:  500, // a walk that can be followed is far too slow for a histogram
		Hints: []kit.Hint{kit.Key(2, "←↑↓→", "turn"), kit.Key(2, ".", "step")},
		Charts: []kit.Chart{
			{Name: "cone", Draw: v.drawCone},
			{Name: "matrix", Draw: kit.PerChain(onManifold(drawMatrix))},
			{Name: "anatomy", Draw: kit.PerChain(onManifold(drawAnatomy))},
		},
		Help: []kit.Topic{
			{Term: "cone", Meaning: "The 2×2 PSD matrices, with X = 0 at the tip. Rank 1 is the surface. Arrows turn it."},
			{Term: "X", Meaning: "The matrix: the chain's colour is positive, violet negative."},
			{Term: "step", Meaning: "What drift, then noise, then the curvature term did to each eigenvalue in the last step."},
		},
	}
}

// Follow has the chains note their last steps while they can be seen.
func (v *View) Follow(s kit.Scene, shown bool, _ time.Duration) {
	if shown {
		s.Shell.Watch(kit.LastSteps)
	}
}

// Press turns the cone.
func (v *View) Press(s kit.Scene, key string) bool {
	turn, ok := map[string]camera{"left": {-turnStep, 0}, "right": {turnStep, 0}, "up": {0, turnStep}, "down": {0, -turnStep}}[key]
	if !ok || !hasCone(s) {
		return false
	}
	v.camera = camera{v.camera.azimuth + turn.azimuth, min(max(v.camera.elevation+turn.elevation, -math.Pi/2), math.Pi/2)}
	return true
}

func hasCone(s kit.Scene) bool { return slices.ContainsFunc(s.Setup.Jobs, live.HasTrail) }

// Draw puts each chain's state beside the cone, if there is one.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	state := onManifold(drawState)
	if !hasCone(s) {
		kit.PerChain(state)(s, area)
		return
	}
	cone, side := area.CutLeft(area.W - min(max(37, area.W*36/100), 70))
	v.drawCone(s, cone)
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

func onManifold(draw kit.ChainDrawing) kit.ChainDrawing {
	return func(s kit.Scene, area chart.Area, c *live.Snapshot) {
		if len(c.Rows) == 0 {
			area.Notice("The flat baseline is not on the manifold.", s.Dim)
			return
		}
		draw(s, area.Inset(1, 0), c)
	}
}

func drawState(s kit.Scene, area chart.Area, c *live.Snapshot) {
	above, below := area.CutBottom(min(c.Job.P*(1+area.H/20)+1+min(area.H/12, 1), max(area.H/2, 2)))
	drawMatrix(s, above, c)
	_, below = below.CutTop(min(area.H/12, 1))
	drawAnatomy(s, below, c)
}

// drawMatrix shows X as a heatmap, with its spectrum beside it.
func drawMatrix(s kit.Scene, area chart.Area, c *live.Snapshot) {
	order, colour := len(c.Rows), s.Metric(c.Job.Metric)
	name := "X"
	if min(order, area.W*3/5, 2*(area.H-1)) < c.Job.N {
		name = "X, downsampled"
	}
	// No entry of a PSD matrix exceeds the largest on its diagonal.
	largest := 0.0
	for _, row := range c.Rows {
		largest = max(largest, floats.Dot(row, row))
	}
	caption, body := area.CutTop(min(area.H/6, 1))
	room, _ := body.CutLeft(area.W * 3 / 5)
	square := s.Heatmap(room, order, s.Flat, colour, func(i, j int) float64 { return floats.Dot(c.Rows[i], c.Rows[j]) / largest })
	if pixel := square.W / order; pixel >= 8 && pixel%2 == 0 { // room for the entries themselves
		for i, row := range c.Rows {
			for j, other := range c.Rows {
				entry := s.Ink.Strong().Text(number.Short(floats.Dot(row, other), 2))
				square.Sub(j*pixel, i*pixel/2, pixel, pixel/2).WriteCentred(pixel/4, entry)
			}
		}
	}
	_, right := body.CutLeft(square.W + 2)
	s.DrawItems(caption, 2, kit.Item{Spans: kit.Spans(s.Plain.Text(name))}, s.Legend(1, colour, "■", "+"+number.Short(largest, 2)), s.Legend(1, s.Flat, "■", "−"))
	drawSpectrum(s, right.Sub(0, 0, right.W, max(square.H, 1)), c)
}

func lambdaName(i int) string {
	return "λ" + strings.Map(func(r rune) rune { return r - '0' + '₀' }, fmt.Sprint(i+1))
}

func drawSpectrum(s kit.Scene, area chart.Area, c *live.Snapshot) {
	top := 1.6 * s.Setup.Jobs[0].Typical[0]
	if c.Eigenvalues[0] > top {
		top = number.Step(c.Eigenvalues[0], 1)
	}
	indices := kit.ShownEigenvalues(len(c.Eigenvalues), area.H)
	spacing := min(area.H/max(len(indices), 1), 2)
	for k, i := range indices {
		label, bar := area.Row(k * spacing).CutLeft(chart.Width(chart.Span{Text: lambdaName(c.Job.P - 1)}) + 8)
		label.Write(0, 0, s.Dim.Text(lambdaName(i)+" "), s.Plain.Text(number.Short(c.Eigenvalues[i], 3)))
		bar.Meter(c.Eigenvalues[i]/top, s.Fade(s.Metric(c.Job.Metric), 0.8))
	}
}

// drawAnatomy shows what each force did to each eigenvalue in the last step.
func drawAnatomy(s kit.Scene, area chart.Area, c *live.Snapshot) {
	switch {
	case c.Job.Method.Exact():
		area.Notice("A Metropolis step is taken whole, or not at all.", s.Dim)
		return
	case !live.HasAnatomy(c.Job):
		area.Notice("A step of this size is too dear to take apart.", s.Dim)
		return
	case c.Anatomy == nil:
		area.Notice("Press . to see what one step does.", s.Dim)
		return
	}
	parts, largest := [][]float64{c.Anatomy.Drift, c.Anatomy.Noise, c.Anatomy.Curvature}, 0.0
	for _, part := range parts {
		largest = max(largest, floats.Norm(part, math.Inf(1)))
	}
	names, columns := area.CutLeft(5 + min(area.W/40, 1))
	names.Write(0, 0, s.Dim.Text("step"))
	indices := kit.ShownEigenvalues(len(c.Anatomy.Before), area.H-1)
	tall := min((area.H-1)/max(len(indices), 1), 2) // the bar goes under its number
	for k, heading := range []string{"drift", "noise", "curvature"} {
		column := columns.Column(k, len(parts))
		column.Write(0, 0, s.Plain.Text(heading))
		for line, i := range indices {
			y, change := 1+line*tall, parts[k][i]
			names.Write(0, y, s.Dim.Text(lambdaName(i)))
			label, bar := column.Row(y).CutLeft(9)
			if tall > 1 {
				bar = column.Row(y + 1)
			}
			label.Write(0, 0, s.Plain.Text(signed(change, c.Anatomy.Before[i])))
			if bar.W >= 6 {
				bar.Sub(0, 0, bar.W-1, 1).Swing(change/largest, s.Metric(c.Job.Metric), s.Axis)
			}
		}
	}
}

// signed writes a change, which is 0 if it is lost in the rounding of the value.
func signed(change, value float64) string {
	switch {
	case math.Abs(change) < 1e-14*value:
		return " 0"
	case change > 0:
		return "+" + number.Short(change, 2)
	}
	return number.Short(change, 2)
}

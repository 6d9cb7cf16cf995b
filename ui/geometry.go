package ui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"conewalk/energy"
	"conewalk/internal/chart"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/ui/internal/kit"
)

func newGeometryView() view {
	return view{
		name: "Geometry", draw: (*app).drawGeometry, press: (*app).turnCone, hints: []kit.Hint{kit.Key(2, "←↑↓→", "turn"), kit.Key(2, ".", "step")},
		charts: []namedChart{{"cone", (*app).drawCone}, {"matrix", perChain(onManifold((*app).drawMatrix))}, {"anatomy", perChain(onManifold((*app).drawAnatomy))}},
	}
}

func (a *app) hasCone() bool { return slices.ContainsFunc(a.Setup.Jobs, live.HasTrail) }

func (a *app) drawGeometry(area chart.Area) {
	state := onManifold((*app).drawState)
	if !a.hasCone() {
		perChain(state)(a, area)
		return
	}
	cone, side := area.CutLeft(area.W - min(max(37, area.W*36/100), 70))
	a.drawCone(cone)
	var drawn []int
	for i, job := range a.Setup.Jobs {
		if job.Metric != energy.Flat {
			drawn = append(drawn, i)
		}
	}
	for k, i := range drawn { // of one height, so that the heatmaps are of one size
		height := side.H / len(drawn)
		a.drawChain(side.Sub(0, k*(side.H-height), side.W, height), i, state)
	}
}

func onManifold(draw chainDrawing) chainDrawing {
	return func(a *app, area chart.Area, c *live.Snapshot) {
		if len(c.Rows) == 0 {
			area.Notice("The flat baseline is not on the manifold.", a.Dim)
			return
		}
		draw(a, area.Inset(1, 0), c)
	}
}

func (a *app) drawState(area chart.Area, c *live.Snapshot) {
	above, below := area.CutBottom(min(c.Job.P*(1+area.H/20)+1+min(area.H/12, 1), max(area.H/2, 2)))
	a.drawMatrix(above, c)
	_, below = below.CutTop(min(area.H/12, 1))
	a.drawAnatomy(below, c)
}

// drawMatrix shows X as a heatmap, with its spectrum beside it.
func (a *app) drawMatrix(area chart.Area, c *live.Snapshot) {
	order, colour := len(c.Rows), a.Metric(c.Job.Metric)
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
	square := a.Heatmap(room, order, a.Flat, colour, func(i, j int) float64 { return floats.Dot(c.Rows[i], c.Rows[j]) / largest })
	if pixel := square.W / order; pixel >= 8 && pixel%2 == 0 { // room for the entries themselves
		for i, row := range c.Rows {
			for j, other := range c.Rows {
				entry := a.Ink.Strong().Text(number.Short(floats.Dot(row, other), 2))
				square.Sub(j*pixel, i*pixel/2, pixel, pixel/2).WriteCentred(pixel/4, entry)
			}
		}
	}
	_, right := body.CutLeft(square.W + 2)
	a.DrawItems(caption, 2, kit.Item{Spans: kit.Spans(a.Plain.Text(name))}, a.Legend(1, colour, "■", "+"+number.Short(largest, 2)), a.Legend(1, a.Flat, "■", "−"))
	a.drawSpectrum(right.Sub(0, 0, right.W, max(square.H, 1)), c)
}

// shownEigenvalues picks as many as there are rows, from the first to the last.
func shownEigenvalues(p, rows int) []int {
	indices := make([]int, min(p, max(rows, 0)))
	for k := range indices {
		indices[k] = k * (p - 1) / max(len(indices)-1, 1)
	}
	return indices
}

func lambdaName(i int) string {
	return "λ" + strings.Map(func(r rune) rune { return r - '0' + '₀' }, fmt.Sprint(i+1))
}

func (a *app) drawSpectrum(area chart.Area, c *live.Snapshot) {
	top := 1.6 * a.Setup.Jobs[0].Typical[0]
	if c.Eigenvalues[0] > top {
		top = number.Step(c.Eigenvalues[0], 1)
	}
	indices := shownEigenvalues(len(c.Eigenvalues), area.H)
	spacing := min(area.H/max(len(indices), 1), 2)
	for k, i := range indices {
		label, bar := area.Row(k * spacing).CutLeft(chart.Width(chart.Span{Text: lambdaName(c.Job.P - 1)}) + 8)
		label.Write(0, 0, a.Dim.Text(lambdaName(i)+" "), a.Plain.Text(number.Short(c.Eigenvalues[i], 3)))
		bar.Meter(c.Eigenvalues[i]/top, a.Fade(a.Metric(c.Job.Metric), 0.8))
	}
}

// drawAnatomy shows what each force did to each eigenvalue in the last step.
func (a *app) drawAnatomy(area chart.Area, c *live.Snapshot) {
	switch {
	case c.Job.Method.Exact():
		area.Notice("A Metropolis step is taken whole, or not at all.", a.Dim)
		return
	case !live.HasAnatomy(c.Job):
		area.Notice("A step of this size is too dear to take apart.", a.Dim)
		return
	case c.Anatomy == nil:
		area.Notice("Press . to see what one step does.", a.Dim)
		return
	}
	parts, largest := [][]float64{c.Anatomy.Drift, c.Anatomy.Noise, c.Anatomy.Curvature}, 0.0
	for _, part := range parts {
		largest = max(largest, floats.Norm(part, math.Inf(1)))
	}
	names, columns := area.CutLeft(5 + min(area.W/40, 1))
	names.Write(0, 0, a.Dim.Text("step"))
	indices := shownEigenvalues(len(c.Anatomy.Before), area.H-1)
	tall := min((area.H-1)/max(len(indices), 1), 2) // the bar goes under its number
	for k, heading := range []string{"drift", "noise", "curvature"} {
		column := columns.Column(k, len(parts))
		column.Write(0, 0, a.Plain.Text(heading))
		for line, i := range indices {
			y, change := 1+line*tall, parts[k][i]
			names.Write(0, y, a.Dim.Text(lambdaName(i)))
			label, bar := column.Row(y).CutLeft(9)
			if tall > 1 {
				bar = column.Row(y + 1)
			}
			label.Write(0, 0, a.Plain.Text(signed(change, c.Anatomy.Before[i])))
			if bar.W >= 6 {
				bar.Sub(0, 0, bar.W-1, 1).Swing(change/largest, a.Metric(c.Job.Metric), a.Axis)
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

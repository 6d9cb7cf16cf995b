package geometry

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"conewalk/energy"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
	"conewalk/internal/run/plan"
	"conewalk/ui/internal/kit"
)

// maxRows is the most rows of X that a heatmap looks at.
const maxRows = 64

func onManifold(draw kit.ChainDrawing) kit.ChainDrawing {
	return func(s kit.Scene, area chart.Area, c *live.Snapshot) {
		if c.Job.Metric == energy.Flat {
			area.Notice("The flat baseline is not on the manifold.", s.Dim)
			return
		}
		draw(s, area.Inset(1, 0), c)
	}
}

func drawState(s kit.Scene, area chart.Area, c *live.Snapshot) {
	rows := len(linesOf(c))
	if area.H < rows+2 {
		drawUpdate(s, area, c)
		return
	}
	if c.Terms() != nil && area.W < 80 {
		rows *= min(c.Job.P, max(area.H/(2*rows), 1))
	}
	above, below := area.CutTop(min(area.H-rows-min(area.H/12, 1)-area.H/20, area.W*3/10+2))
	drawMatrix(s, above, c)
	_, below = below.CutTop(min(area.H/12, 1))
	drawUpdate(s, below, c)
}

// drawMatrix shows X as a heatmap, with its spectrum beside it.
func drawMatrix(s kit.Scene, area chart.Area, c *live.Snapshot) {
	var rows [][]float64
	for _, i := range average.Spaced(len(c.Rows), maxRows) {
		rows = append(rows, c.Rows[i])
	}
	if rows == nil {
		if !c.Job.HasFactor() {
			var why chart.Area
			why, area = area.CutTop(min(area.H/2, 3))
			why.Paragraph("Not drawn: "+plan.ErrNoFactor.Error()+".", s.Dim)
		}
		drawSpectrum(s, area, c)
		return
	}
	order, colour := len(rows), s.Metric(c.Job.Metric)
	name := "X"
	if min(order, area.W*3/5, 2*(area.H-1)) < c.Job.N {
		name = "X, downsampled"
	}
	// No entry of a PSD matrix exceeds the largest on its diagonal.
	largest := 0.0
	for _, row := range rows {
		largest = max(largest, floats.Dot(row, row))
	}
	caption, body := area.CutTop(min(area.H/6, 1))
	room, _ := body.CutLeft(area.W * 3 / 5)
	square := s.Heatmap(room, order, s.Negative, colour, func(i, j int) float64 { return floats.Dot(rows[i], rows[j]) / largest })
	if pixel := square.W / order; pixel >= 8 && pixel%2 == 0 { // room for the entries themselves
		for i, row := range rows {
			for j, other := range rows {
				entry := s.Ink.Strong().Text(number.Short(floats.Dot(row, other), 2))
				square.Sub(j*pixel, i*pixel/2, pixel, pixel/2).WriteCentred(pixel/4, entry)
			}
		}
	}
	_, right := body.CutLeft(square.W + 2)
	s.DrawItems(caption, 2, kit.Item{Spans: kit.Spans(s.Plain.Text(name))}, s.Legend(1, colour, "■", "+"+number.Short(largest, 2)), s.Legend(1, s.Negative, "■", "−"))
	drawSpectrum(s, right.Sub(0, 0, right.W, max(square.H, 1)), c)
}

func lambdaName(i int) string {
	return "λ" + strings.Map(func(r rune) rune { return r - '0' + '₀' }, fmt.Sprint(i+1))
}

func drawSpectrum(s kit.Scene, area chart.Area, c *live.Snapshot) {
	if len(c.Eigenvalues) == 0 {
		return
	}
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

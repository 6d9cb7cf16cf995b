package geometry

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
	"conewalk/internal/run/plan"
	"conewalk/ui/internal/kit"
)

const (
	maxRows        = 64 // of X that a heatmap looks at
	maxEigenvalues = 5  // that are listed under a heatmap
	keyColumns     = 11 // of the ramp from the most negative entry to the most positive
	numberedRows   = 4  // in a tile that has room for its entry
)

// drawMatrix shows X as a heatmap, with its spectrum.
func drawMatrix(s kit.Scene, area chart.Area, c *live.Snapshot) {
	if area = area.Inset(1, 0); c.Job.Metric == energy.Flat {
		area.Notice("The flat baseline is not on the manifold.", s.Dim)
		return
	}
	if len(c.Rows) == 0 {
		why, below := area.CutTop(min(area.H/2, 3))
		if !c.Job.HasFactor() {
			why.Paragraph("Not drawn: "+plan.ErrNoFactor.Error()+".", s.Dim)
		}
		drawSpectrum(s, below, c)
		return
	}
	rows := average.Spaced(len(c.Rows), maxRows)
	order, hues := len(rows), chart.Hues{Negative: s.Negative, Positive: s.Metric(c.Job.Metric)}
	x := mat.NewDense(order, order, nil)
	x.Apply(func(i, j int, _ float64) float64 { return floats.Dot(c.Rows[rows[i]], c.Rows[rows[j]]) }, x)
	scale := average.LinearScale(x)
	if energy.TraitsOf(c.Job.Energy).Data != nil { // whose entries may span decades, and hold still
		scale = average.ScaleFor(x)
	}
	// The spectrum goes under the heatmap or beside it, whichever leaves that larger.
	caption, body := area.CutTop(min(area.H/6, 1))
	room, spectrum := body.CutBottom(min(c.Job.P, maxEigenvalues) + 1)
	_, spectrum = spectrum.CutTop(1)
	if beside := min(body.W*3/5, 2*body.H); beside > min(room.W, 2*room.H) {
		room, spectrum = body.CutLeft(beside)
		spectrum = spectrum.Inset(1, 0)
	}
	tiles := chart.Tiling{Count: min(order, room.W, 2*room.H), Halves: 2}
	if s.Paper == 0 || order <= room.H { // glyphs cannot share a cell
		tiles.Count = max(min(tiles.Count, room.H), 1)
		tiles.Rows = max(min(room.H, room.W*2/3)/tiles.Count, 1)
		tiles.Halves = 2 * min(room.W/tiles.Count, 2*tiles.Rows+1)
	}
	square := room.Centre(tiles.Size())
	s.Tiles(square, tiles, hues, func(i, j int) float64 {
		return scale.Shade(x.At(i*order/tiles.Count, j*order/tiles.Count))
	})
	for k := 0; k < order*order && tiles.Rows >= numberedRows; k++ {
		tiles.Tile(square, k/order, k%order).WriteCentred(tiles.Rows/2, s.Ink.Strong().Text(" "+number.Short(x.At(k/order, k%order), 2)+" "))
	}
	name := "X"
	if tiles.Count < c.Job.N {
		name = "X, downsampled"
	}
	if scale.Floor > 0 {
		name += " (log scale)"
	}
	written := caption.Write(0, 0, s.Plain.Text(name), s.Dim.Text("  ±"+number.Short(scale.Top, 2)+" "))
	s.Ramp(caption.Sub(written.W, 0, keyColumns, 1), hues, -1)
	drawSpectrum(s, spectrum, c)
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

func cooled(s kit.Scene) []*live.Snapshot {
	return slices.DeleteFunc(s.Started(), func(c *live.Snapshot) bool { return c.Cooling == nil || c.Job.Metric == energy.Flat })
}

func hasCooling(s kit.Scene) bool { return len(cooled(s)) > 0 }

// drawCooling plots the energy above the lowest against β. A chain in the lowest
// basin follows N/2β down, and one that froze in another levels off above it.
func drawCooling(s kit.Scene, area chart.Area) {
	inside, chains := s.DrawBox(area, "Cooling"), cooled(s)
	schedule := chains[0].Cooling.Schedule
	heat := func(beta float64) float64 { return float64(chains[0].Job.Dimension()) / (2 * beta) }
	var excess chart.Extent
	var key []kit.Item
	excess.Add(heat(schedule.Hot), heat(schedule.Cold)/2)
	for _, c := range chains {
		key = append(key, s.Series(1, c.Job.Metric))
		for _, d := range c.Cooling.Path {
			excess.Add(max(d.Energy-schedule.Attainable, heat(schedule.Cold)/2))
		}
	}
	inside, legend := inside.CutBottom(1)
	s.DrawItems(legend.Inset(1, 0), 2, append(key, s.Legend(0, s.Label, "⠂⠂", "N/2β"), s.Note(2, "(heat alone)"))...)
	frame := chart.Frame{X: chart.Axis{Min: schedule.Hot, Max: schedule.Cold, Log: true}, Y: excess.Log(), XName: "β"}
	plot := s.Captioned(inside, frame, "energy − lowest", s.Figure(1, "lowest", number.Short(chains[0].Cooling.Rounded(schedule.Attainable), 4)))
	plot.Dotted(s.Label, heat)
	for _, c := range chains {
		path := c.Cooling.Path
		point := func(i int) (float64, float64) {
			return path[i].Beta, max(path[i].Energy-schedule.Attainable, frame.Y.Min)
		}
		plot.Dashed().With(s.LineStyle(c.Job.Metric)).Line(s.Metric(c.Job.Metric), len(path), point)
		if len(path) > 0 {
			x, y := point(len(path) - 1)
			plot.Mark(s.Metric(c.Job.Metric), x, y, headOf(s, c))
		}
	}
}

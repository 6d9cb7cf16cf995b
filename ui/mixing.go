package ui

import (
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/chart"
	"conewalk/internal/judge"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/internal/stats"
	"conewalk/internal/walk"
	"conewalk/ui/internal/kit"
)

// maxEigenvalueLines is how many eigenvalues are drawn: the largest and the smallest always.
const maxEigenvalueLines = 4

func newMixingView() view {
	return view{name: "Mixing", draw: perChain(withDiagnosis((*app).drawMixing)), charts: []namedChart{
		{"trace", perChain(withDiagnosis((*app).drawTrace))},
		{"recent", perChain(withDiagnosis((*app).drawRecent))},
		{"eigenvalues", perChain(withDiagnosis((*app).drawEigenvalues))},
		{"autocorrelation", perChain(withDiagnosis((*app).drawAutocorrelation))},
	}}
}

func (a *app) drawMixing(area chart.Area, c *live.Snapshot) {
	charts := []chainDrawing{(*app).drawTrace, (*app).drawEigenvalues, (*app).drawAutocorrelation}
	if area.H >= 36 {
		charts = slices.Insert(charts, 1, (*app).drawRecent)
	} else if area.H < 14 {
		charts = slices.Delete(charts, 1, 2)
	}
	for i, part := range area.Rows(slices.Repeat([]int{1}, len(charts))...) {
		charts[i](a, part, c)
	}
}

func stepsFrame(c *live.Snapshot, y chart.Axis) chart.Frame {
	return chart.Frame{X: kit.Counted(chart.Axis{Max: float64(max(c.Steps, 10))}), Y: y, Gutter: kit.StackGutter, XName: "steps"}
}

// gathered is a series by column of dots: its range there, so that no spike is
// lost, and its mean.
type gathered []struct{ x, low, high, sum, count float64 }

func gather(plot chart.Plot, count int, point func(i int) (x float64, s stats.Span)) (g gathered) {
	across := plot.Across()
	for i, column := 0, -1; i < count && len(across) > 0; i++ {
		x, s := point(i)
		if column < 0 || x > across[column] && column < len(across)-1 {
			for column++; column < len(across)-1 && across[column] < x; {
				column++
			}
			g = append(g, gathered{{x: across[column], low: s.Low, high: s.High}}...)
		}
		last := &g[len(g)-1]
		last.low, last.high, last.sum, last.count = min(last.low, s.Low), max(last.high, s.High), last.sum+s.Mean, last.count+1
	}
	return g
}

func (g gathered) drawMean(plot chart.Plot, c chart.Color) {
	plot.Line(c, len(g), func(i int) (float64, float64) { return g[i].x, g[i].sum / g[i].count })
}

func (a *app) drawTrace(area chart.Area, c *live.Snapshot) {
	var extent chart.Extent
	for _, s := range c.Envelope {
		extent.Add(s.Low, s.High)
	}
	colour, key := a.Metric(c.Job.Metric), kit.Item{}
	if a.Paper != 0 && !c.Job.Descends() {
		key = a.Legend(2, a.Band, "██", "left out")
	}
	plot := a.Captioned(area, stepsFrame(c, extent.Linear()), "trace of D", a.Legend(1, a.Fade(colour, 0.45), "⣿", "range"), a.Legend(1, colour, "⠒", "mean"), key)
	plot.Shade(a.Band, func(step float64) (float64, float64) {
		if step < float64(c.LeftOut) && !c.Job.Descends() {
			return math.Inf(-1), math.Inf(1)
		}
		return math.NaN(), math.NaN()
	})
	g := gather(plot, len(c.Envelope), func(i int) (float64, stats.Span) { return float64(int64(i) * c.SpanSteps), c.Envelope[i] })
	plot.Columns(a.Fade(colour, 0.45), len(g), func(i int) (float64, float64, float64) { return g[i].x, g[i].low, g[i].high })
	g.drawMean(plot, colour)
}

func (a *app) drawRecent(area chart.Area, c *live.Snapshot) {
	var extent chart.Extent
	if extent.Add(c.Recent...); c.Law.Known() {
		extent.Add(c.Law.Low, c.Law.High)
	}
	count := len(c.Recent)
	frame := chart.Frame{X: chart.Axis{Min: -float64(max(count, 10))}, Y: extent.Linear(), Gutter: kit.StackGutter}
	plot := a.Captioned(area, frame, "the last "+number.Count(float64(count))+" steps")
	plot.Line(a.Metric(c.Job.Metric), count, func(i int) (float64, float64) { return float64(i + 1 - count), c.Recent[i] })
}

func (a *app) drawEigenvalues(area chart.Area, c *live.Snapshot) {
	if c.Job.Metric == energy.Flat {
		area.Notice("The flat baseline leaves the symmetric matrices, so it has no real eigenvalues.", a.Dim)
		return
	}
	kept, colour := c.Kept[0].Draws, a.Metric(c.Job.Metric)
	data, width := kept.Data, kept.Width
	value := func(i, index int) float64 { return data[i*width+walk.FirstEigenvalue+index] }
	var extent chart.Extent
	least, most := math.Inf(1), math.Inf(-1)
	for i := range kept.Rows() {
		least, most = min(least, value(i, c.Job.P-1)), max(most, value(i, 0))
	}
	extent.Add(least, most)
	plot := a.Captioned(area, stepsFrame(c, extent.Log()), "eigenvalues",
		kit.Item{Spans: kit.Spans(a.Warn.Ink().Text("⠒ "), a.Dim.Text("least "), a.Strong.Text(number.Short(extent.Least(), 2)))},
		a.Legend(1, colour, "⠒", "means"), kit.Item{Rank: 2, Spans: kit.Spans(a.Dim.Text("rank is lost at 0"))})
	var means []gathered
	for _, index := range shownEigenvalues(c.Job.P, maxEigenvalueLines) {
		every := 1 // every dip of the smallest matters; the means need fewer
		if index < c.Job.P-1 {
			every += kept.Rows() / 4096
		}
		first, gap := float64(c.BurnIn+kept.First), float64(kept.Every)*float64(every)
		means = append(means, gather(plot, kept.Rows()/every, func(i int) (float64, stats.Span) {
			l := value(i*every, index)
			return first + float64(i)*gap, stats.Span{Low: l, High: l, Mean: l}
		}))
	}
	smallest := means[len(means)-1]
	plot.Line(a.Warn, len(smallest), func(i int) (float64, float64) { return smallest[i].x, smallest[i].low })
	plot = plot.Together()
	for _, g := range means {
		g.drawMean(plot, colour)
	}
}

func (a *app) drawAutocorrelation(area chart.Area, c *live.Snapshot) {
	rho := c.Autocorrelation
	frame := chart.Frame{X: kit.Counted(chart.Axis{Max: float64(int64(max(len(rho)-1, 10)) * c.LagStep)}), Y: chart.Axis{Min: -0.2, Max: 1}, Gutter: kit.StackGutter, XName: "lag"}
	if len(rho) > 0 && slices.Min(rho) < -0.2 {
		frame.Y.Min = -1
	}
	plot := a.Captioned(area, frame, "autocorrelation", a.Figure(0, "τ", number.Count(c.Tau())+" steps"))
	plot.Level(a.Axis, 0)
	plot.Rule(a.Label, c.Tau(), "τ")
	plot.Line(a.Metric(c.Job.Metric), len(rho), func(i int) (float64, float64) { return float64(int64(i) * c.LagStep), rho[i] })
}

// withDiagnosis puts a chain's efficiency and any warning under a drawing.
func withDiagnosis(draw chainDrawing) chainDrawing {
	return func(a *app, area chart.Area, c *live.Snapshot) {
		verdict, style := "✓ mixing well", a.Good.Strong()
		if warning := diagnose(c); warning != "" {
			verdict, style = "! "+warning, a.Warn.Strong()
		}
		above, below := area.CutBottom(2 + len(chart.Wrap(verdict, area.W-2)))
		draw(a, above, c)
		below = below.Inset(1, 0)
		a.DrawItems(below.Row(0), 2, a.Figure(0, "ESS/step", number.Short(1/c.Tau(), 2)), a.Figure(0, "ESS/s", number.Count(c.ESS/c.Seconds)))
		a.DrawItems(below.Row(1), 2, a.Figure(1, "ESS", number.Count(c.ESS)), a.Figure(0, "R-hat", number.Fixed(c.RHat, 3)), a.acceptance(0, c))
		_, words := below.CutTop(2)
		words.Paragraph(verdict, style)
	}
}

// diagnose returns the gravest warning about a chain's mixing, with what to do.
func diagnose(c *live.Snapshot) string {
	langevin := !c.Job.Method.Exact()
	switch {
	case c.Job.Descends():
		return "gradient descent does not mix: lower β (b) to sample"
	case c.Verdict == judge.Stuck:
		return "stuck, as " + c.Reason
	case langevin && c.Dt > 0.4*c.Job.UnstableDt:
		return "near the stability limit, about " + number.Short(c.Job.UnstableDt, 1) + ": lower Δt (d)"
	case c.Acceptance < 0.2 && !c.Job.Method.Traits().TunesItself:
		return "most proposals are rejected: lower Δt (d)"
	case !(c.ESS >= stats.MinESS) || c.RHat > 1.05:
		return "not yet in equilibrium: wait, speed up (>) or raise Δt (D)"
	}
	return ""
}

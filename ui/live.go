package ui

import (
	"math"

	"conewalk/internal/chart"
	"conewalk/internal/judge"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/theory"
	"conewalk/ui/internal/kit"
)

func newLiveView() view {
	alone := func(draw lawChart) drawing {
		return perChain(withVerdict(func(a *app, area chart.Area, c *live.Snapshot) { draw(a, area, c, lawFrame(c)) }))
	}
	return view{name: "Live", draw: (*app).drawLive, charts: []namedChart{
		{"histogram", alone((*app).drawHistogram)},
		{"cdf", alone((*app).drawCDF)},
		{"difference", alone((*app).drawDifference)},
		{"convergence", (*app).drawConvergence},
		{"earlier", (*app).drawEarlier},
	}}
}

func (a *app) drawLive(area chart.Area) {
	if area.H >= 30 {
		var below chart.Area
		area, below = area.CutBottom(max(9, area.H/4))
		a.drawConvergence(below.Column(0, 2))
		a.drawEarlier(below.Column(1, 2))
	}
	perChain(withVerdict((*app).drawLawCharts))(a, area)
}

// lawChart is a chart over the values of D.
type lawChart func(a *app, area chart.Area, c *live.Snapshot, frame chart.Frame)

func lawFrame(c *live.Snapshot) chart.Frame {
	low, high := c.Range()
	return chart.Frame{X: chart.Axis{Min: low, Max: high}, Gutter: kit.StackGutter, XName: "D"}
}

func (a *app) drawLawCharts(area chart.Area, c *live.Snapshot) {
	if c.Job.Descends() {
		a.drawTrace(area, c)
		return
	}
	// The lower charts get an odd number of rows, for a tick in the middle.
	frame, rows := lawFrame(c), max((area.H-6)*2/7|1, 3)
	var below chart.Area
	if area.H >= 16 && (c.Law.Known() || !c.Law.Final) {
		area, below = area.CutBottom(max((area.H-9)*2/7|1, 3) + 2)
		a.drawDifference(below, c, frame)
	}
	if shared := frame; area.H >= 11 {
		if shared.Unlabelled = below.H > 0 && rows < 7; !shared.Unlabelled {
			rows++
		}
		area, below = area.CutBottom(rows + 1)
		a.drawCDF(below, c, shared)
	}
	a.drawHistogram(area, c, frame)
}

func (a *app) lawLegend(c *live.Snapshot) kit.Item {
	switch {
	case !c.Law.Known():
		return kit.Item{}
	case c.Law.Kind == theory.Reference:
		return a.Legend(0, a.Ink, "⠒⠒", "reference ±"+number.Short(c.Law.Error, 1))
	}
	return a.Legend(0, a.Ink, "⠒⠒", string(c.Law.Kind))
}

func (a *app) drawHistogram(area chart.Area, c *live.Snapshot, frame chart.Frame) {
	// A reference law is itself a histogram, and needs a wider window to look smooth.
	width := frame.X.Max - frame.X.Min
	window := width / 200
	if c.Law.Kind == theory.Reference {
		window = width / 25
	}
	const probes = 40
	lawPeak, drawnPeak := 0.0, 0.0
	for i := range probes {
		d := frame.X.Min + width*(float64(i)+0.5)/probes
		if c.Law.Known() {
			lawPeak = max(lawPeak, judge.Density(c.Law.CDF, d, window))
		}
		if !c.ECDF.Empty() {
			drawnPeak = max(drawnPeak, judge.Density(c.ECDF.At, d, width/probes))
		}
	}
	// The law sets the scale unless the draws tower over it, so that it holds still.
	if frame.Y.Max = 1.12 * lawPeak; drawnPeak > 1.25*lawPeak {
		frame.Y.Max = number.Step(drawnPeak, 1)
	}
	colour := a.Fade(a.Metric(c.Job.Metric), 0.66)
	plot := a.Captioned(area, frame, setting.Observable(c.Job.Energy), a.Legend(1, colour, "▆▆", "draws"), a.lawLegend(c))
	plot.Bars(colour, func(d, width float64) float64 { return judge.Density(c.ECDF.At, d, width) })
	if c.Law.Known() {
		plot.Curve(a.Ink, func(d float64) float64 {
			if d < c.Law.Low || d > c.Law.High { // where the curve would only hide stray draws
				return math.NaN()
			}
			return judge.Density(c.Law.CDF, d, window)
		})
	}
}

func (a *app) drawCDF(area chart.Area, c *live.Snapshot, frame chart.Frame) {
	colour := a.Metric(c.Job.Metric)
	frame.Y.Max = 1
	plot := a.Captioned(area, frame, "CDF", a.Legend(1, colour, "⠒⠒", "draws"), a.lawLegend(c))
	if plot.Curve(colour, c.ECDF.At); c.Law.Known() {
		plot.Dashed().Curve(a.Ink, c.Law.CDF)
	}
}

func (a *app) drawDifference(area chart.Area, c *live.Snapshot, frame chart.Frame) {
	if !c.Law.Known() || math.IsNaN(c.KS) {
		area.Notice("nothing to compare yet", a.Dim)
		return
	}
	reach := c.KS
	if c.Band > reach {
		reach = c.Band
	}
	reach = number.Step(reach, 1)
	frame.Y = chart.Axis{Min: -reach, Max: reach, Label: shortFraction}
	plot := a.Captioned(area, frame, "draws − law", a.Legend(1, a.Label, "⠂⠂", "99% noise band"))
	plot.Shade(a.Band, func(float64) (float64, float64) { return -c.Band, c.Band })
	plot.Level(a.Label, c.Band)
	plot.Level(a.Label, -c.Band)
	plot.Curve(a.Metric(c.Job.Metric), func(d float64) float64 { return c.ECDF.At(d) - c.Law.CDF(d) })
}

// shortFraction writes a difference of probabilities as a percentage, which is narrower.
func shortFraction(x float64) string {
	if x == 0 {
		return "0"
	}
	return number.Percent(x)
}

// withVerdict puts a chain's numbers and its verdict under a drawing.
func withVerdict(draw chainDrawing) chainDrawing {
	return func(a *app, area chart.Area, c *live.Snapshot) {
		sign, colour := a.Verdict(c.Verdict)
		verdict := sign + " " + c.Reason
		above, below := area.CutBottom(1 + min(len(chart.Wrap(verdict, area.W-2)), 4))
		draw(a, above, c)
		numbers, words := below.Inset(1, 0).CutTop(1)
		ks := a.Figure(0, "KS", number.Short(c.KS, 2))
		if relation := " ≤ "; !math.IsNaN(c.Band) {
			if c.KS > c.Band {
				relation = " > "
			}
			ks.Spans = append(ks.Spans, colour.Strong().Text(relation), a.Plain.Text(number.Short(c.Band, 2)))
		}
		a.DrawItems(numbers, 2, ks, a.Figure(1, "ESS", number.Count(c.ESS)), a.acceptance(0, c),
			a.Figure(3, "draws", number.Count(float64(c.Draws))), a.Figure(4, "mean", number.Short(c.Mean, 3)))
		words.Paragraph(verdict, colour.Strong())
	}
}

func (a *app) acceptance(rank int, c *live.Snapshot) kit.Item {
	if !c.Job.Method.Exact() {
		return kit.Item{}
	}
	return a.Figure(rank, "acc.", number.Percent(c.Acceptance))
}

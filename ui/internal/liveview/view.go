// Package liveview is the view of each chain's draws against their law, with
// the verdict.
package liveview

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

// View has no state.
type View struct{}

// Info describes the view.
func (View) Info() kit.Info {
	alone := func(draw lawChart) kit.Drawing {
		return kit.PerChain(withVerdict(func(s kit.Scene, area chart.Area, c *live.Snapshot) { draw(s, area, c, lawFrame(c)) }))
	}
	return kit.Info{
		Name: "Live",
		Charts: []kit.Chart{
			{Name: "histogram", Draw: alone(drawHistogram)},
			{Name: "cdf", Draw: alone(drawCDF)},
			{Name: "difference", Draw: alone(drawDifference)},
			{Name: "convergence", Draw: drawConvergence},
			{Name: "earlier", Draw: drawEarlier},
		},
		Help: []kit.Topic{
			{Term: "histogram", Meaning: "Bars are the draws of D, the line is its law. They should meet."},
			{Term: "CDF", Meaning: "The share of draws under each D, with the law's. Where the two agree, their colours alternate."},
			{Term: "draws − law", Meaning: "The gap between those two. Its largest size is KS. Inside the band it is noise; outside, bias."},
			{Term: "running KS", Meaning: "Noise falls as 1/√draws, with its band. Bias levels off and crosses it."},
			{Term: "verdict", Meaning: "A right sampler leaves the band about 1% of the time, and comes back. The first sixth of the steps since a change is left out."},
		},
	}
}

// Draw adds the history under the chains where there is room.
func (View) Draw(s kit.Scene, area chart.Area) {
	if area.H >= 30 {
		var below chart.Area
		area, below = area.CutBottom(max(9, area.H/4))
		drawConvergence(s, below.Column(0, 2))
		drawEarlier(s, below.Column(1, 2))
	}
	kit.PerChain(withVerdict(drawLawCharts))(s, area)
}

// lawChart is a chart over the values of D.
type lawChart func(s kit.Scene, area chart.Area, c *live.Snapshot, frame chart.Frame)

func lawFrame(c *live.Snapshot) chart.Frame {
	low, high := c.Range()
	return chart.Frame{X: chart.Axis{Min: low, Max: high}, Gutter: kit.StackGutter, XName: "D"}
}

func drawLawCharts(s kit.Scene, area chart.Area, c *live.Snapshot) {
	if c.Job.Descends() {
		s.DrawTrace(area, c)
		return
	}
	// The lower charts get an odd number of rows, for a tick in the middle.
	frame, rows := lawFrame(c), max((area.H-6)*2/7|1, 3)
	var below chart.Area
	if area.H >= 16 && (c.Law.Known() || !c.Law.Final) {
		area, below = area.CutBottom(max((area.H-9)*2/7|1, 3) + 2)
		drawDifference(s, below, c, frame)
	}
	if shared := frame; area.H >= 11 {
		shared.Unlabelled = below.H > 0 && rows < 7
		if !shared.Unlabelled {
			rows++
		}
		area, below = area.CutBottom(rows + 1)
		drawCDF(s, below, c, shared)
	}
	drawHistogram(s, area, c, frame)
}

func lawLegend(s kit.Scene, c *live.Snapshot) kit.Item {
	switch {
	case !c.Law.Known():
		return kit.Item{}
	case c.Law.Kind == theory.Reference:
		return s.Legend(0, s.Ink, "⠒⠒", "reference ±"+number.Short(c.Law.Error, 1))
	}
	return s.Legend(0, s.Ink, "⠒⠒", string(c.Law.Kind))
}

func drawHistogram(s kit.Scene, area chart.Area, c *live.Snapshot, frame chart.Frame) {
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
	frame.Y.Max = 1.12 * lawPeak
	if drawnPeak > 1.25*lawPeak {
		frame.Y.Max = number.Step(drawnPeak, 1)
	}
	colour := s.Fade(s.Metric(c.Job.Metric), 0.66)
	plot := s.Captioned(area, frame, setting.Observable(c.Job.Energy), s.Legend(1, colour, "▆▆", "draws"), lawLegend(s, c))
	plot.Bars(colour, func(d, width float64) float64 { return judge.Density(c.ECDF.At, d, width) })
	if c.Law.Known() {
		plot.Curve(s.Ink, func(d float64) float64 {
			if d < c.Law.Low || d > c.Law.High { // where the curve would only hide stray draws
				return math.NaN()
			}
			return judge.Density(c.Law.CDF, d, window)
		})
	}
}

func drawCDF(s kit.Scene, area chart.Area, c *live.Snapshot, frame chart.Frame) {
	colour := s.Metric(c.Job.Metric)
	frame.Y.Max = 1
	plot := s.Captioned(area, frame, "CDF", s.Legend(1, colour, "⠒⠒", "draws"), lawLegend(s, c))
	plot.Curve(colour, c.ECDF.At)
	if c.Law.Known() {
		plot.Dashed().Curve(s.Ink, c.Law.CDF)
	}
}

func drawDifference(s kit.Scene, area chart.Area, c *live.Snapshot, frame chart.Frame) {
	if !c.Law.Known() || math.IsNaN(c.KS) {
		area.Notice("nothing to compare yet", s.Dim)
		return
	}
	reach := c.KS
	if c.Band > reach {
		reach = c.Band
	}
	reach = number.Step(reach, 1)
	frame.Y = chart.Axis{Min: -reach, Max: reach, Label: shortFraction}
	plot := s.Captioned(area, frame, "draws − law", s.Legend(1, s.Label, "⠂⠂", "99% noise band"))
	plot.Shade(s.Band, func(float64) (float64, float64) { return -c.Band, c.Band })
	plot.Level(s.Label, c.Band)
	plot.Level(s.Label, -c.Band)
	plot.Curve(s.Metric(c.Job.Metric), func(d float64) float64 { return c.ECDF.At(d) - c.Law.CDF(d) })
}

// shortFraction writes a difference of probabilities as a percentage, which is narrower.
func shortFraction(x float64) string {
	if x == 0 {
		return "0"
	}
	return number.Percent(x)
}

// withVerdict puts a chain's numbers and its verdict under a drawing.
func withVerdict(draw kit.ChainDrawing) kit.ChainDrawing {
	return func(s kit.Scene, area chart.Area, c *live.Snapshot) {
		sign, colour := s.Verdict(c.Verdict, c.Urgency)
		verdict := sign + " " + c.Reason
		above, below := area.CutBottom(1 + min(len(chart.Wrap(verdict, area.W-2)), 4))
		draw(s, above, c)
		numbers, words := below.Inset(1, 0).CutTop(1)
		ks := s.Figure(0, "KS", number.Short(c.KS, 2))
		if relation := " ≤ "; !math.IsNaN(c.Band) {
			if c.KS > c.Band {
				relation = " > "
			}
			ks.Spans = append(ks.Spans, colour.Strong().Text(relation), s.Plain.Text(number.Short(c.Band, 2)))
		}
		s.DrawItems(numbers, 2, ks, s.Figure(1, "ESS", number.Count(c.ESS)), s.Acceptance(0, c),
			s.Figure(3, "draws", number.Count(float64(c.Draws))), s.Figure(4, "mean", number.Short(c.Mean, 3)))
		words.Paragraph(verdict, colour.Strong())
	}
}

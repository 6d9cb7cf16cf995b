package kit

import (
	"math"
	"strings"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
)

// ChainDrawing fills an area from one chain.
type ChainDrawing func(s Scene, area chart.Area, c *live.Snapshot)

// PerChain draws a framed panel for each chain, side by side.
func PerChain(draw ChainDrawing) Drawing {
	return func(s Scene, area chart.Area) {
		for i := range s.Setup.Jobs {
			s.DrawChain(area.Column(i, len(s.Setup.Jobs)), i, draw)
		}
	}
}

// DrawChain draws the i-th chain in its panel, or says why there is nothing to draw.
func (s Scene) DrawChain(area chart.Area, i int, draw ChainDrawing) {
	inside := s.DrawPanel(area, i)
	switch c := s.Chains[i]; {
	case c == nil:
		inside.Notice("starting…", s.Dim)
	case c.Verdict == judge.Diverged:
		s.drawDiverged(inside, c)
	default:
		draw(s, inside, c)
	}
}

// DrawPanel frames the i-th job with its name and its Δt, and returns the inside.
func (s Scene) DrawPanel(area chart.Area, i int) chart.Area {
	job := s.Setup.Jobs[i]
	colour, label, step := s.Metric(job.Metric), "Δt "+number.Short(job.Dt, 3), s.Key
	switch c := s.Chains[i]; {
	case job.Method.Traits().TunesItself && c != nil && c.Job.Method == job.Method:
		label, step = "own Δt "+number.Short(c.Dt, 2), s.Dim
	case job.AutoDt:
		label += " auto"
	}
	if s.Focus == job.Metric {
		label, step.Reverse = "◂ "+label+" ▸", true
	} else if s.Focus != "" {
		step = s.Dim
	}
	knob := chart.Padded(Spans(step.Text(label)))
	title := Spans(colour.Strong().Text(setting.SchemeName(job)))
	long, spare := trait.MetricOf(job.Metric).Long, area.W-chart.Width(title...)-chart.Width(knob...)-8
	if len(long+" metric") <= spare && !strings.Contains(long, " ") { // an adjective, as in "embedded metric"
		long += " metric"
	}
	if len(long) <= spare {
		title = append(title, colour.Ink().Text(" · "+long))
	} else if chart.Width(title...)+chart.Width(knob...)+4 > area.W {
		title[0].Text = setting.ShortName(job.Metric)
	}
	inside := area.Box(s.Fade(colour, 0.55).Ink(), title...)
	area.Inset(1, 0).WriteRight(0, knob...)
	s.Mouse.OnClick(area.Row(0), func() { s.Shell.SetFocus(job.Metric) })
	s.Mouse.OnWheel(area.Row(0), func(by int) { s.Shell.StepDt(job.Metric, by) })
	return inside
}

// Acceptance is the figure of a method that may reject a step.
func (s Scene) Acceptance(rank int, c *live.Snapshot) Item {
	if !c.Job.Method.Exact() {
		return Item{}
	}
	return s.Figure(rank, "acc.", number.Percent(c.Acceptance))
}

// lastSteps is how many steps before a divergence are drawn.
const lastSteps = 24

// drawDiverged shows how a chain ended, above the cause and the remedy.
func (s Scene) drawDiverged(area chart.Area, c *live.Snapshot) {
	finding := s.Finding(c)
	title := "diverged at step " + number.Exact(float64(c.Steps+1)) + ": "
	finding.Long, finding.Short = title+finding.Long, title+finding.Short
	above, words := area.CutBottom(s.StatementRows(finding, area.W-2, max(area.H/2, min(area.H, 5))))
	s.DrawStatement(words.Inset(1, 0), finding)

	last := c.Recent[max(len(c.Recent)-lastSteps, 0):]
	if len(last) == 0 {
		above.Notice("The chain failed at its first step.", s.Dim)
	}
	if len(last) == 0 || above.H < 5 {
		return
	}
	var values chart.Extent
	values.Add(last...)
	if c.Law.Known() {
		values.Add(c.Law.Low, c.Law.High)
	}
	colour, count := s.Metric(c.Job.Metric), float64(len(last))
	frame := chart.Frame{X: chart.Axis{Min: -math.Max(count, 5)}, Y: values.Log(), Gutter: StackGutter}
	plot := s.Captioned(above, frame, "D in its last steps", s.Legend(1, s.Label, chart.Sparse.Sample(), "the law's range"))
	if c.Law.Known() {
		plot.Level(s.Label, c.Law.Low)
		plot.Level(s.Label, c.Law.High)
	}
	plot.Line(colour, len(last), func(i int) (float64, float64) { return float64(i) - count, last[i] })
	for i, d := range last {
		plot.Mark(colour, float64(i)-count, d, '•')
	}
}

// StackGutter aligns charts that are drawn one above the other.
const StackGutter = 6

// DrawBox frames a part of a view that belongs to no one chain.
func (s Scene) DrawBox(area chart.Area, title string) chart.Area {
	return area.Box(s.Axis.Ink(), s.Strong.Text(title))
}

// Legend is one entry of a chart's key.
func (s Scene) Legend(rank int, c chart.Color, sample, name string) Item {
	return Item{Rank: rank, Spans: Spans(c.Ink().Text(sample), s.Dim.Text(" "+name))}
}

// Series is the entry of a metric on a chart of several, whose curve is drawn
// with plot.With(s.LineStyle(metric)).
func (s Scene) Series(rank int, m energy.Metric) Item {
	return s.Legend(rank, s.Metric(m), s.LineStyle(m).Sample(), setting.ShortName(m))
}

// Captioned draws a chart's name and key in the top row of the area, and the
// axes under it.
func (s Scene) Captioned(area chart.Area, frame chart.Frame, name string, key ...Item) chart.Plot {
	caption, rest := area.CutTop(1)
	s.DrawItems(caption.Inset(1, 0), 2, append([]Item{{Spans: Spans(s.Plain.Text(name))}}, key...)...)
	return s.Plot(rest, frame)
}

// Counted labels an axis of steps or draws.
func Counted(axis chart.Axis) chart.Axis {
	axis.Label = number.Count
	return axis
}

// DrawBand shades what noise explains or, where nothing can be shaded, outlines it.
func (s Scene) DrawBand(plot chart.Plot, bounds func(x float64) (low, high float64)) {
	if plot.Shade(s.Band, bounds); s.Paper == 0 {
		plot.Dotted(s.Label, func(x float64) float64 { low, _ := bounds(x); return low })
		plot.Dotted(s.Label, func(x float64) float64 { _, high := bounds(x); return high })
	}
}

// BandLegend is the entry of [Scene.DrawBand].
func (s Scene) BandLegend(rank int) Item {
	if s.Paper == 0 {
		return s.Legend(rank, s.Label, chart.Sparse.Sample(), "noise band")
	}
	return s.Legend(rank, s.Band, "██", "noise band")
}

package ui

import (
	"fmt"
	"math"
	"strings"

	"conewalk/internal/chart"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/theory"
	"conewalk/ui/internal/kit"
)

func newIntegralView() view {
	return view{
		name: "Integral", press: (*app).pressInIntegral, hints: []kit.Hint{kit.Key(2, "k/K", "k"), kit.Key(2, "x/X", "m"), kit.Key(2, "a/A", "α")},
		draw: withIntegrand(func(a *app, area chart.Area, c *live.Snapshot) {
			rows := area.Rows(1, 1)
			a.drawEstimate(rows[0], c)
			a.drawRelativeError(rows[1], c)
		}),
		charts: []namedChart{{"estimate", withIntegrand((*app).drawEstimate)}, {"error", withIntegrand((*app).drawRelativeError)}},
	}
}

func (a *app) pressInIntegral(key string) bool {
	by := -1
	if key != strings.ToLower(key) {
		by = 1
	}
	name, ok := map[string]setting.Name{"k": setting.Power, "x": setting.Exponent, "a": setting.Alpha}[strings.ToLower(key)]
	if ok {
		a.stepIntegrand(name, by)
	}
	return ok
}

func (a *app) stepIntegrand(name setting.Name, by int) {
	f := a.Setup.Integrand
	value := map[setting.Name]float64{setting.Power: f.K + float64(by), setting.Exponent: f.M + float64(by)/2, setting.Alpha: number.Step(f.Alpha, by)}[name]
	a.change(setting.Values{name: number.Exact(value)})
}

// withIntegrand draws the integrand above the chains, and each estimate under its drawing.
func withIntegrand(draw chainDrawing) drawing {
	panels := perChain(func(a *app, area chart.Area, c *live.Snapshot) {
		if _, err := theory.NewIntegral(*c.Job.Integrand, c.Job.Gibbs); err != nil || c.Integral == nil {
			area.Inset(1, 0).Notice(fmt.Sprintf("No estimate: %v. Press p and pick the preset integral.", err), a.Dim)
			return
		}
		above, below := area.CutBottom(3)
		draw(a, above, c)
		e, below := c.Integral, below.Inset(1, 0)
		a.DrawItems(below.Row(0), 2, a.Figure(0, "estimate", scientific(e.LogExact+math.Log(e.Ratio), 4)), a.Figure(0, "exact", scientific(e.LogExact, 4)))
		_, words := below.CutTop(1)
		if !e.FiniteVariance {
			words.Paragraph("! infinite variance, so no 1/√m law: raise α, m or k", a.Warn.Strong())
			return
		}
		a.DrawItems(words, 2, a.Figure(0, "off by", number.Percent(e.Ratio-1)), a.Figure(1, "standard error", number.Percent(e.StandardError)))
	})
	return func(a *app, area chart.Area) {
		top, rest := area.CutTop(1)
		items, f := []kit.Item{{Rank: 1, Spans: kit.Spans(a.Plain.Text("∫ f dV / Z  with  f = Dᵏ exp(−αDᵐ/m)"))}}, a.Setup.Integrand
		for i, name := range []setting.Name{setting.Power, setting.Exponent, setting.Alpha} {
			label := []string{"k", "m", "α"}[i] + " " + number.Short([]float64{f.K, f.M, f.Alpha}[i], 4)
			items = append(items, kit.Item{Spans: kit.Spans(a.Key.Text(label)), Wheel: func(by int) { a.stepIntegrand(name, by) }})
		}
		a.DrawItems(top.Inset(1, 0), 3, items...)
		panels(a, rest)
	}
}

// scientific writes a number from its logarithm, even beyond the range of float64.
func scientific(log float64, digits int) string {
	if !(math.Abs(log) > 600) || math.IsInf(log, 0) {
		return number.Short(math.Exp(log), digits)
	}
	exponent := math.Floor(log / math.Ln10)
	return fmt.Sprintf("%se%.0f", number.Short(math.Exp(log-exponent*math.Ln10), digits), exponent)
}

func (a *app) drawEstimate(area chart.Area, c *live.Snapshot) {
	var ratios chart.Extent
	history, colour := recentHistory(c), a.Metric(c.Job.Metric)
	ratios.Add(0.97, 1.03)
	for _, m := range history[len(history)/4:] { // the first estimates are wild
		ratios.Add(m.Ratio)
	}
	frame := chart.Frame{X: drawsAxis(history), Y: ratios.Linear(), Gutter: kit.StackGutter, XName: "draws"}
	plot := a.Captioned(area, frame, "estimate / exact", a.Legend(1, a.Ink, "⠒⠒", "exact"), a.Legend(2, a.Band, "██", "±2 standard errors"))
	doubt := between(history, func(m live.Milestone) (float64, float64) { return m.Draws, m.RatioError })
	ratio := between(history, func(m live.Milestone) (float64, float64) { return m.Draws, m.Ratio })
	plot.Shade(a.Band, func(m float64) (float64, float64) { return ratio(m) - 2*doubt(m), ratio(m) + 2*doubt(m) })
	plot.Curve(a.Ink, func(float64) float64 { return 1 })
	plot.Line(colour, len(history), func(i int) (float64, float64) { return history[i].Draws, history[i].Ratio })
}

func (a *app) drawRelativeError(area chart.Area, c *live.Snapshot) {
	var errors chart.Extent
	history := recentHistory(c)
	// The line is the standard error where there is one, and else meets the latest error.
	anchor := c.Integral.StandardError
	if math.IsNaN(anchor) {
		anchor = math.Abs(c.Integral.Ratio - 1)
	}
	errors.Add(anchor / 5)
	for _, m := range history {
		errors.Add(max(math.Abs(m.Ratio-1), anchor/20))
	}
	frame := chart.Frame{X: drawsAxis(history), Y: errors.Log(), Gutter: kit.StackGutter, XName: "draws m"}
	plot := a.Captioned(area, frame, "relative error", a.Legend(1, a.Ink, "⠂⠂", "1/√m"))
	plot.Dotted(a.Ink, func(m float64) float64 { return anchor * math.Sqrt(float64(c.Draws)/m) })
	plot.Line(a.Metric(c.Job.Metric), len(history), func(i int) (float64, float64) { return history[i].Draws, math.Abs(history[i].Ratio - 1) })
}

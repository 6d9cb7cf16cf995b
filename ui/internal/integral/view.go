// Package integral is the view of a Monte Carlo integral against its exact
// value.
package integral

import (
	"fmt"
	"math"
	"strings"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/theory"
	"conewalk/ui/internal/kit"
)

// noiseLimit is the number of standard errors that chance explains.
const noiseLimit = 3

// farShort is a share of the exact value that the bias of a fine chain does not explain.
const farShort = 0.5

// View keeps little: the integrand is a setting.
type View struct{ alpha number.Dial }

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name: "Integral", Presets: []string{"integral"},
		Serves: func(s setting.Setup) bool { return energy.QuadraticRate(s.Energy) > 0 && !s.Jobs[0].Descends() },
		Hints:  []kit.Hint{kit.Key(2, "k/K", "k"), kit.Key(2, "x/X", "m"), kit.Key(2, "a/A", "α")},
		Charts: []kit.Chart{{Name: "estimate", Draw: v.withIntegrand(drawEstimate)}, {Name: "error", Draw: v.withIntegrand(drawRelativeError)}},
	}
}

// Draw puts each estimate above its error.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	v.withIntegrand(func(s kit.Scene, area chart.Area, c *live.Snapshot) {
		drawEstimate(s, area.Stripe(0, 2), c)
		drawRelativeError(s, area.Stripe(1, 2), c)
	})(s, area)
}

// Press changes the integrand.
func (v *View) Press(s kit.Scene, key string) bool {
	by := -1
	if key != strings.ToLower(key) {
		by = 1
	}
	name, ok := map[string]setting.Name{"k": setting.Power, "x": setting.Exponent, "a": setting.Alpha}[strings.ToLower(key)]
	if ok {
		v.step(s, name, by)
	}
	return ok
}

func (v *View) step(s kit.Scene, name setting.Name, by int) {
	f := s.Setup.Integrand
	value := map[setting.Name]float64{setting.Power: f.K + float64(by), setting.Exponent: f.M + float64(by)/2}[name]
	if name == setting.Alpha {
		value = v.alpha.Turn(f.Alpha, by)
	}
	s.Shell.Change(setting.Values{name: number.Exact(value)})
}

// withIntegrand draws the integrand above the chains, and each estimate under its drawing.
func (v *View) withIntegrand(draw kit.ChainDrawing) kit.Drawing {
	panels := kit.PerChain(func(s kit.Scene, area chart.Area, c *live.Snapshot) {
		if _, err := theory.NewIntegral(*c.Job.Integrand, c.Job.Gibbs); err != nil || c.Integral == nil {
			area.Inset(1, 0).Notice(fmt.Sprintf("No estimate: %v. Press p and pick the preset integral.", err), s.Dim)
			return
		}
		rows := 3
		if area.W < 72 {
			rows++
		}
		above, below := area.CutBottom(rows)
		draw(s, above, c)
		e, below := c.Integral, below.Inset(1, 0)
		uncertainty := e.StandardError
		if e.Ratio == 0 { // every term underflowed, so their scatter says nothing
			uncertainty = math.NaN()
		}
		s.DrawItems(below.Row(0), 2, s.Figure(0, "estimate", scientific(e.LogExact+math.Log(e.Ratio), 4)), s.Figure(0, "exact", scientific(e.LogExact, 4)))
		s.DrawItems(below.Row(1), 2, s.Figure(0, "off by", number.Percent(e.Ratio-1)), s.Figure(1, "standard error", number.Percent(uncertainty)))
		_, words := below.CutTop(2)
		s.DrawStatement(words, assess(s, c))
	})
	return func(s kit.Scene, area chart.Area) {
		top, rest := area.CutTop(1)
		items, f := []kit.Item{{Rank: 1, Spans: kit.Spans(s.Plain.Text("∫ f dV / Z  with  f = Dᵏ exp(−αDᵐ/m)"))}}, s.Setup.Integrand
		for i, name := range []setting.Name{setting.Power, setting.Exponent, setting.Alpha} {
			label := []string{"k", "m", "α"}[i] + " " + number.Short([]float64{f.K, f.M, f.Alpha}[i], 4)
			items = append(items, kit.Item{Spans: kit.Spans(s.Key.Text(label)), Wheel: func(by int) { v.step(s, name, by) }})
		}
		s.DrawItems(top.Inset(1, 0), 3, items...)
		panels(s, rest)
	}
}

// assess says whether the gap to the exact value is noise.
func assess(s kit.Scene, c *live.Snapshot) kit.Statement {
	e := c.Integral
	switch {
	case !e.FiniteVariance:
		return kit.Statement{Urgency: judge.Doubtful, Long: "infinite variance, so the error falls slowly: raise α, m or k"}
	case c.Urgency == judge.Wrong || c.Verdict == judge.TooFew || math.IsNaN(e.StandardError):
		return s.Finding(c)
	case math.Abs(e.Ratio-1) <= noiseLimit*e.StandardError:
		return kit.Statement{Verdict: judge.Consistent, Urgency: judge.Fine, Long: "within 3 standard errors"}
	case c.Urgency == judge.Fine && e.Ratio < farShort:
		return kit.Statement{Urgency: judge.Doubtful, Long: "far too low: rare draws dominate this integral; bring f closer to exp(−βE)", Short: "far too low: rare draws dominate"}
	case c.Job.Method.Exact():
		return kit.Statement{Urgency: judge.Doubtful, Long: "beyond 3 standard errors: probably by chance, so keep running", Short: "off, probably by chance"}
	}
	return kit.Statement{Urgency: judge.Doubtful, Long: "beyond 3 standard errors: if this persists, lower Δt", Short: "off: if this persists, lower Δt"}
}

// scientific writes a number from its logarithm, even beyond the range of float64.
func scientific(log float64, digits int) string {
	if !(math.Abs(log) > 600) || math.IsInf(log, 0) {
		return number.Short(math.Exp(log), digits)
	}
	exponent := math.Floor(log / math.Ln10)
	return fmt.Sprintf("%se%.0f", number.Short(math.Exp(log-exponent*math.Ln10), digits), exponent)
}

func drawEstimate(s kit.Scene, area chart.Area, c *live.Snapshot) {
	var ratios chart.Extent
	history, colour := kit.RecentHistory(c), s.Metric(c.Job.Metric)
	ratios.Add(0.97, 1.03)
	for _, m := range history[len(history)/4:] { // the first estimates are wild
		ratios.Add(m.Ratio)
	}
	ratios.Add(max(1-2*noiseLimit*c.Integral.StandardError, 0), 1+2*noiseLimit*c.Integral.StandardError) // so that the funnel shows
	frame := chart.Frame{X: kit.DrawsAxis(history), Y: ratios.Linear(), Gutter: kit.StackGutter, XName: "draws"}
	plot := s.Captioned(area, frame, "estimate / exact", s.Legend(1, s.Label, chart.Sparse.Sample(), "±3 standard errors"))
	uncertainty := kit.Between(history, func(m live.Checkpoint) (float64, float64) { return m.Draws, noiseLimit * m.RatioError })
	plot.Dotted(s.Label, func(m float64) float64 { return 1 - uncertainty(m) })
	plot.Dotted(s.Label, func(m float64) float64 { return 1 + uncertainty(m) })
	plot.With(chart.Broken).Curve(s.Ink, func(float64) float64 { return 1 })
	plot.Line(colour, len(history), func(i int) (float64, float64) { return history[i].Draws, history[i].Ratio })
}

func drawRelativeError(s kit.Scene, area chart.Area, c *live.Snapshot) {
	var errors chart.Extent
	history := kit.RecentHistory(c)
	// The line is the standard error where there is one, and else meets the latest error.
	anchor := c.Integral.StandardError
	if math.IsNaN(anchor) {
		anchor = math.Abs(c.Integral.Ratio - 1)
	}
	errors.Add(anchor / 5)
	for _, m := range history {
		errors.Add(max(math.Abs(m.Ratio-1), anchor/20))
	}
	frame := chart.Frame{X: kit.DrawsAxis(history), Y: errors.Log(), Gutter: kit.StackGutter, XName: "draws"}
	plot := s.Captioned(area, frame, "relative error", s.Legend(1, s.Ink, "⠂⠂", "1/√draws"))
	plot.Dotted(s.Ink, func(m float64) float64 { return anchor * math.Sqrt(float64(c.Draws)/m) })
	plot.Line(s.Metric(c.Job.Metric), len(history), func(i int) (float64, float64) { return history[i].Draws, math.Abs(history[i].Ratio - 1) })
}

// Package mixing is the view of how fast each chain forgets where it was.
package mixing

import (
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/walk"
	"conewalk/ui/internal/kit"
)

// maxEigenvalueLines is how many eigenvalues are drawn: the largest and the smallest always.
const maxEigenvalueLines = 4

// View has no state.
type View struct{}

// Info describes the view.
func (View) Info() kit.Info {
	return kit.Info{
		Name:   "Mixing",
		Serves: kit.Samples,
		Charts: []kit.Chart{
			{Name: "trace", Draw: withDiagnosis(kit.Scene.DrawTrace)},
			{Name: "recent", Draw: withDiagnosis(drawRecent)},
			{Name: "eigenvalues", Draw: withDiagnosis(drawEigenvalues)},
			{Name: "autocorrelation", Draw: withDiagnosis(drawAutocorrelation)},
		},
	}
}

// Draw stacks as many charts as there is room for.
func (View) Draw(s kit.Scene, area chart.Area) { withDiagnosis(drawMixing)(s, area) }

func drawMixing(s kit.Scene, area chart.Area, c *live.Snapshot) {
	charts := []kit.ChainDrawing{kit.Scene.DrawTrace, drawEigenvalues, drawAutocorrelation}
	switch {
	case area.H >= 36:
		charts = slices.Insert(charts, 1, drawRecent)
	case area.H < 14 || c.Job.Metric == energy.Flat:
		charts = slices.Delete(charts, 1, 2)
	case area.H < 18:
		charts[0] = kit.Scene.DrawTraceAbove
	}
	for i, draw := range charts {
		draw(s, area.Stripe(i, len(charts)), c)
	}
}

func drawRecent(s kit.Scene, area chart.Area, c *live.Snapshot) {
	var extent chart.Extent
	extent.Add(c.Recent...)
	if c.Law.Known() {
		extent.Add(c.Law.Low, c.Law.High)
	}
	count := len(c.Recent)
	frame := chart.Frame{X: chart.Axis{Min: -float64(max(count, 10))}, Y: extent.Linear(), Gutter: kit.StackGutter}
	plot := s.Captioned(area, frame, "the last "+number.Count(float64(count))+" steps")
	plot.Line(s.Metric(c.Job.Metric), count, func(i int) (float64, float64) { return float64(i + 1 - count), c.Recent[i] })
}

func drawEigenvalues(s kit.Scene, area chart.Area, c *live.Snapshot) {
	if c.Job.Metric == energy.Flat {
		area.Notice("The flat baseline leaves the symmetric matrices, so it has no real eigenvalues.", s.Dim)
		return
	}
	kept, colour := c.Kept[0].Draws, s.Metric(c.Job.Metric)
	data, width := kept.Data, kept.Width
	value := func(i, index int) float64 { return data[i*width+walk.FirstEigenvalue+index] }
	dips := chart.Thin
	if s.Colourless() {
		dips = chart.Sparse
	}
	var extent chart.Extent
	least, most := math.Inf(1), math.Inf(-1)
	for i := range kept.Rows() {
		least, most = min(least, value(i, c.Job.P-1)), max(most, value(i, 0))
	}
	if extent.Add(least, most); kept.Rows() == 0 {
		least = math.NaN()
	}
	axis, lowest := extent.Log(), number.Short(least, 2)
	if most < 2*least { // as when n is large
		axis, lowest = extent.Linear(), number.Beside(least, most-least)
	}
	plot := s.Captioned(area, kit.StepsFrame(c, axis), "eigenvalues",
		kit.Item{Spans: kit.Spans(s.Warn.Ink().Text(dips.Sample()+" "), s.Dim.Text("lowest "), s.Strong.Text(lowest))},
		s.Legend(1, colour, chart.Thin.Sample(), "means"), kit.Item{Rank: 2, Spans: kit.Spans(s.Dim.Text("rank is lost at 0"))})
	var means []kit.Gathered
	for _, index := range kit.ShownEigenvalues(c.Job.P, maxEigenvalueLines) {
		every := 1 // every dip of the smallest matters; the means need fewer
		if index < c.Job.P-1 {
			every += kept.Rows() / 4096
		}
		first, gap := float64(c.BurnIn+kept.First), float64(kept.Every)*float64(every)
		means = append(means, kit.Gather(plot, kept.Rows()/every, func(i int) (float64, stats.Span) {
			l := value(i*every, index)
			return first + float64(i)*gap, stats.Span{Low: l, High: l, Mean: l}
		}))
	}
	smallest := means[len(means)-1]
	plot.With(dips).Line(s.Warn, len(smallest), func(i int) (float64, float64) { return smallest[i].X, smallest[i].Low })
	kit.DrawMeans(plot, colour, means...)
}

func drawAutocorrelation(s kit.Scene, area chart.Area, c *live.Snapshot) {
	rho := c.Autocorrelation
	frame := chart.Frame{X: kit.Counted(chart.Axis{Max: float64(int64(max(len(rho)-1, 10)) * c.LagStep)}), Y: chart.Axis{Min: -0.2, Max: 1}, Gutter: kit.StackGutter, XName: "lag"}
	frame.Y.Ticks = []number.Tick{{Label: "0"}, {Value: 1, Label: "1"}} // the line at 0 always has its label
	if len(rho) > 0 && slices.Min(rho) < -0.2 {
		frame.Y.Min = -1
	}
	pinned, pinKey := s.PinnedFor(c), kit.Item{}
	if pinned != nil {
		pinKey = s.Legend(1, s.Accent, chart.Broken.Sample(), "pinned τ "+number.Count(pinned.Tau()))
	}
	plot := s.Captioned(area, frame, "autocorrelation of D", s.Figure(0, "τ", number.Count(c.Tau())+" steps"), pinKey)
	plot.Level(s.Axis, 0)
	plot.Rule(s.Label, c.Tau(), "τ")
	line := func(plot chart.Plot, colour chart.Color, c *live.Snapshot) {
		plot.Line(colour, len(c.Autocorrelation), func(i int) (float64, float64) { return float64(int64(i) * c.LagStep), c.Autocorrelation[i] })
	}
	if pinned != nil {
		line(plot.With(chart.Broken), s.Accent, pinned)
	}
	line(plot, s.Metric(c.Job.Metric), c)
}

const (
	settledRHat   = 1.05
	lowAcceptance = 0.2
	// nearLimit is the share of the unstable Δt from which a step is risky.
	nearLimit = 0.4
)

// withDiagnosis puts each chain's efficiency, and what to make of it, under a drawing.
func withDiagnosis(draw kit.ChainDrawing) kit.Drawing {
	return kit.Judged(func(s kit.Scene, area chart.Area, c *live.Snapshot) {
		rows := 1
		if area.W < 56 && area.H >= 12 {
			rows = 2
		}
		above, below := area.CutBottom(rows)
		draw(s, above, c)
		check, below := s.Shown(c), below.Inset(1, 0)
		first := []kit.Item{
			{Spans: kit.Spans(s.Plain.Text(check.Observable.Symbol() + ":"))},
			s.Figure(0, "ESS/step", number.Short(1/autocorrelationTime(c, check), 2)), s.Figure(2, "ESS/s", number.Count(check.ESS/c.Seconds)),
		}
		second := []kit.Item{s.Figure(3, "ESS", number.Count(check.ESS)), s.Figure(1, "R-hat", number.Fixed(check.RHat, 3)), s.Acceptance(1, c)}
		if rows == 1 {
			first, second = append(first, second...), nil
		}
		s.DrawItems(below.Row(0), 2, first...)
		s.DrawItems(below.Row(1), 2, second...)
	}, diagnose)
}

// autocorrelationTime returns an observable's autocorrelation time in steps, though it may not be read at each.
func autocorrelationTime(c *live.Snapshot, check judge.Check) float64 {
	return float64(c.Draws) / check.ESS
}

// diagnose returns the gravest thing to say about a chain. It mixes well only if
// its verdict is fine and its slowest observable has settled.
func diagnose(s kit.Scene, c *live.Snapshot) kit.Statement {
	method, slowest := c.Job.Method.Traits(), c.Slowest()
	warn := func(text string, offers ...kit.Hint) kit.Statement {
		return kit.Statement{Urgency: judge.Doubtful, Long: text, Offers: offers}
	}
	switch {
	case c.Job.Descends():
		return kit.Statement{Verdict: judge.NoLaw, Long: "gradient descent does not mix: lower β to sample", Offers: []kit.Hint{kit.Key(0, "b", "lowers it")}}
	case kit.IsOptimizing(c) || c.Urgency == judge.Wrong || c.Urgency == judge.Doubtful:
		return s.Finding(c)
	case !method.Exact && c.Dt > nearLimit*c.Job.UnstableDt:
		return warn("near the stability limit (about "+number.Short(c.Job.UnstableDt, 1)+"): lower Δt", kit.Key(0, "d", "lowers it"))
	case c.Acceptance < lowAcceptance && !method.TunesItself:
		return warn("most proposals are rejected: lower Δt", kit.Key(0, "d", "lowers it"))
	case c.Verdict == judge.TooFew:
		return s.Finding(c)
	case slowest.Effective() < stats.MinESS:
		return kit.Statement{Long: "too few independent draws (of " + slowest.Observable.Symbol() + "): keep running"}
	}
	for _, check := range append([]judge.Check{slowest}, c.Checks...) {
		if check.RHat > settledRHat {
			return kit.Statement{Long: "not yet in equilibrium (R-hat of " + check.Observable.Symbol() + " is " + number.Fixed(check.RHat, 2) + "): keep running"}
		}
	}
	longest := "the longest τ is " + number.Count(autocorrelationTime(c, slowest)) + " steps, for " + slowest.Observable.Symbol()
	if c.Urgency != judge.Fine {
		return kit.Statement{Verdict: judge.NoLaw, Long: "mixing, but not checked against a law: " + longest}
	}
	return kit.Statement{Verdict: judge.Consistent, Urgency: judge.Fine, Long: "mixing well: " + longest}
}

package ui

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"

	"conewalk/internal/chart"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// shownGrowth is how far back a running chart looks, as a factor in draws, so
// that its first few do not set its scale for good.
const shownGrowth = 1e3

// recentHistory returns the milestones that a running chart shows.
func recentHistory(c *live.Snapshot) []live.Milestone {
	first, _ := slices.BinarySearchFunc(c.History, float64(c.Draws)/shownGrowth, func(m live.Milestone, least float64) int {
		return cmp.Compare(m.Draws, least)
	})
	return c.History[first:]
}

// drawsAxis covers the milestones, with some room to grow.
func drawsAxis(history []live.Milestone) chart.Axis {
	var draws chart.Extent
	for _, m := range history {
		draws.Add(m.Draws, 1.2*m.Draws)
	}
	return kit.Counted(draws.Log())
}

func (a *app) drawConvergence(area chart.Area) {
	var all []live.Milestone
	var key []kit.Item
	chains := a.Started()
	for _, c := range chains {
		all = append(all, recentHistory(c)...)
		key = append(key, a.Legend(0, a.Metric(c.Job.Metric), "⠒⠒", setting.ShortName(c.Job.Metric)))
	}
	var distances chart.Extent
	for _, m := range all {
		distances.Add(m.KS, m.Band)
	}
	plot := a.Plot(a.DrawBox(area, "KS as the draws grow"), chart.Frame{X: drawsAxis(all), Y: distances.Log(), Gutter: kit.StackGutter, XName: "draws"})
	a.DrawKey(area, append(key, a.Legend(1, a.Label, "⠂⠂", "band"))...)
	for _, c := range chains {
		plot.Dotted(a.Fade(a.Metric(c.Job.Metric), 0.7), between(recentHistory(c), func(m live.Milestone) (float64, float64) { return m.Draws, m.Band }))
	}
	for _, c := range chains {
		history := recentHistory(c)
		plot.Line(a.Metric(c.Job.Metric), len(history), func(i int) (float64, float64) { return history[i].Draws, history[i].KS })
	}
}

func (a *app) drawEarlier(area chart.Area) {
	inside := a.DrawBox(area, "Earlier settings").Inset(1, 0)
	var outcomes []live.Outcome
	for _, c := range a.Started() {
		outcomes = append(outcomes, c.Earlier...)
	}
	if len(outcomes) == 0 {
		inside.Notice("Change β or Δt, and what each setting achieved is listed here.", a.Dim)
		return
	}
	slices.SortStableFunc(outcomes, func(x, y live.Outcome) int { return y.Serial - x.Serial })
	rows := [][]chart.Span{{a.Dim.Text(""), a.Dim.Text("β"), a.Dim.Text("Δt"), a.Dim.Text("KS"), a.Dim.Text("band"), a.Dim.Text("ESS/s"), a.Dim.Text(""), a.Dim.Text("")}}
	for _, o := range outcomes[:min(len(outcomes), max(inside.H-1, 0))] {
		sign, colour := a.Verdict(o.Verdict)
		rows = append(rows, kit.Spans(
			a.Metric(o.Job.Metric).Strong().Text(setting.ShortName(o.Job.Metric)),
			a.Plain.Text(number.Short(o.Job.Beta, 3)), a.Plain.Text(number.Short(o.Dt, 2)), a.Plain.Text(number.Short(o.KS, 2)),
			a.Dim.Text(number.Short(o.Band, 2)), a.Plain.Text(number.Count(o.ESSSpeed)), colour.Ink().Text(sign+" "+string(o.Verdict)), a.Dim.Text(a.differences(o))))
	}
	kit.DrawTable(inside, rows)
}

// differences names what else set an earlier setting apart.
func (a *app) differences(o live.Outcome) string {
	var words []string
	if o.Job.Method.Exact() {
		words = append(words, string(o.Job.Method))
	} else if o.Job.Curvature != sampler.CurvatureOn {
		words = append(words, string(o.Job.Curvature))
	}
	if o.Problem != live.ProblemName(a.Setup.Jobs[0]) {
		words = append(words, o.Problem)
	}
	return strings.Join(words, ", ")
}

// between joins points, in order of x, by straight lines on log-log axes.
func between[T any](points []T, xy func(T) (x, y float64)) func(float64) float64 {
	return func(x float64) float64 {
		i := sort.Search(len(points), func(i int) bool { at, _ := xy(points[i]); return at >= x })
		if i == 0 || i == len(points) {
			return math.NaN()
		}
		x0, y0 := xy(points[i-1])
		x1, y1 := xy(points[i])
		return y0 * math.Pow(y1/y0, math.Log(x/x0)/math.Log(x1/x0))
	}
}

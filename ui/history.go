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
)

// shownGrowth is how far back a running chart looks, as a factor in draws, so
// that its first few do not set its scale for good.
const shownGrowth = 1e3

// started returns the chains that have a snapshot.
func (a *app) started() []*live.Snapshot {
	return slices.DeleteFunc(slices.Clone(a.chains), func(c *live.Snapshot) bool { return c == nil })
}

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
	return counted(draws.Log())
}

func (a *app) drawConvergence(area chart.Area) {
	var all []live.Milestone
	var key []item
	chains := a.started()
	for _, c := range chains {
		all = append(all, recentHistory(c)...)
		key = append(key, a.legend(0, a.metric(c.Job.Metric), "⠒⠒", setting.ShortName(c.Job.Metric)))
	}
	var distances chart.Extent
	for _, m := range all {
		distances.Add(m.KS, m.Band)
	}
	plot := a.Plot(a.drawBox(area, "KS as the draws grow"), chart.Frame{X: drawsAxis(all), Y: distances.Log(), Gutter: stackGutter, XName: "draws"})
	a.drawKey(area, append(key, a.legend(1, a.Label, "⠂⠂", "band"))...)
	for _, c := range chains {
		plot.Dotted(a.fade(a.metric(c.Job.Metric), 0.7), between(recentHistory(c), func(m live.Milestone) (float64, float64) { return m.Draws, m.Band }))
	}
	for _, c := range chains {
		history := recentHistory(c)
		plot.Line(a.metric(c.Job.Metric), len(history), func(i int) (float64, float64) { return history[i].Draws, history[i].KS })
	}
}

// drawKey writes a chart's key into the right half of the top of its box.
func (a *app) drawKey(box chart.Area, key ...item) {
	var line []chart.Span
	for _, it := range key {
		if wider := append(slices.Clone(line), chart.Padded(it.spans)...); chart.Width(wider...) <= box.W-26 {
			line = wider
		}
	}
	box.Inset(1, 0).WriteRight(0, line...)
}

func (a *app) drawEarlier(area chart.Area) {
	inside := a.drawBox(area, "Earlier settings").Inset(1, 0)
	var outcomes []live.Outcome
	for _, c := range a.started() {
		outcomes = append(outcomes, c.Earlier...)
	}
	if len(outcomes) == 0 {
		inside.Notice("Change β or Δt, and what each setting achieved is listed here.", a.dim)
		return
	}
	slices.SortStableFunc(outcomes, func(x, y live.Outcome) int { return y.Serial - x.Serial })
	rows := [][]chart.Span{{a.dim.Text(""), a.dim.Text("β"), a.dim.Text("Δt"), a.dim.Text("KS"), a.dim.Text("band"), a.dim.Text("ESS/s"), a.dim.Text(""), a.dim.Text("")}}
	for _, o := range outcomes[:min(len(outcomes), max(inside.H-1, 0))] {
		sign, colour := a.verdict(o.Verdict)
		rows = append(rows, spans(
			a.metric(o.Job.Metric).Strong().Text(setting.ShortName(o.Job.Metric)),
			a.plain.Text(number.Short(o.Job.Beta, 3)), a.plain.Text(number.Short(o.Dt, 2)), a.plain.Text(number.Short(o.KS, 2)),
			a.dim.Text(number.Short(o.Band, 2)), a.plain.Text(number.Count(o.ESSSpeed)), colour.Ink().Text(sign+" "+string(o.Verdict)), a.dim.Text(a.differences(o))))
	}
	drawTable(inside, rows)
}

// differences names what else set an earlier setting apart.
func (a *app) differences(o live.Outcome) string {
	var words []string
	if o.Job.Method.Exact() {
		words = append(words, string(o.Job.Method))
	} else if o.Job.Curvature != sampler.CurvatureOn {
		words = append(words, string(o.Job.Curvature))
	}
	if o.Problem != live.ProblemName(a.setup.Jobs[0]) {
		words = append(words, o.Problem)
	}
	return strings.Join(words, ", ")
}

// drawTable aligns cells in columns.
func drawTable(area chart.Area, rows [][]chart.Span) {
	x := 0
	for column := range rows[0] {
		width := 0
		for y, row := range rows {
			width = max(width, area.Write(x, y, row[column]).W)
		}
		x += width + 2
	}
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

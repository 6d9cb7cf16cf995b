package liveview

import (
	"slices"
	"strings"

	"conewalk/internal/chart"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

func drawConvergence(s kit.Scene, area chart.Area) {
	var all []live.Milestone
	var key []kit.Item
	chains := s.Started()
	for _, c := range chains {
		all = append(all, kit.RecentHistory(c)...)
		key = append(key, s.Legend(0, s.Metric(c.Job.Metric), "⠒⠒", setting.ShortName(c.Job.Metric)))
	}
	var distances chart.Extent
	for _, m := range all {
		distances.Add(m.KS, m.Band)
	}
	plot := s.Plot(s.DrawBox(area, "KS as the draws grow"), chart.Frame{X: kit.DrawsAxis(all), Y: distances.Log(), Gutter: kit.StackGutter, XName: "draws"})
	s.DrawKey(area, append(key, s.Legend(1, s.Label, "⠂⠂", "band"))...)
	for _, c := range chains {
		plot.Dotted(s.Fade(s.Metric(c.Job.Metric), 0.7), kit.Between(kit.RecentHistory(c), func(m live.Milestone) (float64, float64) { return m.Draws, m.Band }))
	}
	for _, c := range chains {
		history := kit.RecentHistory(c)
		plot.Line(s.Metric(c.Job.Metric), len(history), func(i int) (float64, float64) { return history[i].Draws, history[i].KS })
	}
}

func drawEarlier(s kit.Scene, area chart.Area) {
	inside := s.DrawBox(area, "Earlier settings").Inset(1, 0)
	var outcomes []live.Outcome
	for _, c := range s.Started() {
		outcomes = append(outcomes, c.Earlier...)
	}
	if len(outcomes) == 0 {
		inside.Notice("Change β or Δt, and what each setting achieved is listed here.", s.Dim)
		return
	}
	slices.SortStableFunc(outcomes, func(x, y live.Outcome) int { return y.Serial - x.Serial })
	rows := [][]chart.Span{{s.Dim.Text(""), s.Dim.Text("β"), s.Dim.Text("Δt"), s.Dim.Text("KS"), s.Dim.Text("band"), s.Dim.Text("ESS/s"), s.Dim.Text(""), s.Dim.Text("")}}
	for _, o := range outcomes[:min(len(outcomes), max(inside.H-1, 0))] {
		sign, colour := s.Verdict(o.Verdict, o.Urgency)
		rows = append(rows, kit.Spans(
			s.Metric(o.Job.Metric).Strong().Text(setting.ShortName(o.Job.Metric)),
			s.Plain.Text(number.Short(o.Job.Beta, 3)), s.Plain.Text(number.Short(o.Dt, 2)), s.Plain.Text(number.Short(o.KS, 2)),
			s.Dim.Text(number.Short(o.Band, 2)), s.Plain.Text(number.Count(o.ESSSpeed)), colour.Ink().Text(sign+" "+string(o.Verdict)), s.Dim.Text(differences(s, o))))
	}
	kit.DrawTable(inside, rows)
}

// differences names what else set an earlier setting apart.
func differences(s kit.Scene, o live.Outcome) string {
	var words []string
	if o.Job.Method.Exact() {
		words = append(words, string(o.Job.Method))
	} else if o.Job.Curvature != sampler.CurvatureOn {
		words = append(words, string(o.Job.Curvature))
	}
	if o.Problem != live.ProblemName(s.Setup.Jobs[0]) {
		words = append(words, o.Problem)
	}
	return strings.Join(words, ", ")
}

package liveview

import (
	"slices"
	"strings"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// shownHistory returns a chain's recent checkpoints, with the shown observable in the place of D.
func shownHistory(s kit.Scene, c *live.Snapshot) []live.Checkpoint {
	history, name := slices.Clone(kit.RecentHistory(c)), s.Shown(c).Observable
	for i, m := range history {
		for _, reading := range m.Checks {
			if reading.Observable == name {
				history[i].KS, history[i].Band = reading.KS, reading.Band
			}
		}
	}
	return history
}

func drawConvergence(s kit.Scene, area chart.Area) {
	var all []live.Checkpoint
	var key []kit.Item
	var histories [][]live.Checkpoint
	chains, title := s.Started(), "KS as the draws grow"
	for _, c := range slices.Concat(chains, s.Pinned) {
		history := shownHistory(s, c)
		histories, all = append(histories, history), append(all, history...)
	}
	for _, c := range chains {
		key = append(key, s.Series(0, c.Job.Metric))
		if name := s.Shown(c).Observable; name != observable.D {
			title = "KS of " + name.Symbol()
		}
	}
	var distances chart.Extent
	for _, m := range all {
		distances.Add(m.KS, m.Band)
	}
	plot := s.Plot(s.DrawBox(area, title), chart.Frame{X: kit.DrawsAxis(all), Y: distances.Log(), Gutter: kit.StackGutter, XName: "draws"})
	key = append(key, s.Legend(1, s.Label, chart.Sparse.Sample(), "band"))
	if len(s.Pinned) > 0 {
		key = append(key, s.Legend(1, s.Accent, chart.Broken.Sample(), "pin"))
	}
	s.DrawKey(area, key...)
	line := func(plot chart.Plot, colour chart.Color, history []live.Checkpoint) {
		plot.Line(colour, len(history), func(i int) (float64, float64) { return history[i].Draws, history[i].KS })
	}
	for i, c := range chains {
		plot.Dotted(s.Fade(s.Metric(c.Job.Metric), 0.7), kit.Between(histories[i], func(m live.Checkpoint) (float64, float64) { return m.Draws, m.Band }))
	}
	for _, history := range histories[len(chains):] {
		line(plot.With(chart.Broken), s.Accent, history)
	}
	for i, c := range chains {
		line(plot.With(s.LineStyle(c.Job.Metric)), s.Metric(c.Job.Metric), histories[i])
	}
}

func drawEarlier(s kit.Scene, area chart.Area) {
	inside := s.DrawBox(area, "Earlier settings").Inset(1, 0)
	var outcomes []live.Outcome
	for _, c := range s.Started() {
		outcomes = append(outcomes, c.Earlier...)
	}
	if len(outcomes) == 0 {
		inside.Notice("Change β or Δt once there is a verdict,\nand its worst check is listed here.", s.Dim)
		return
	}
	slices.SortStableFunc(outcomes, func(x, y live.Outcome) int { return y.Serial - x.Serial })
	var heads []chart.Span
	for _, head := range []string{"", "β", "Δt", "worst KS", "band", "ESS/s", ""} {
		heads = append(heads, s.Dim.Text(head))
	}
	rows, problem := [][]chart.Span{heads}, live.ProblemName(s.Setup.Jobs[0])
	for _, o := range outcomes {
		if o.Problem != problem {
			if len(rows)+2 > inside.H {
				break
			}
			rows, problem = append(rows, kit.Spans(s.Dim.Text(o.Problem+":"))), o.Problem
		}
		if len(rows) >= inside.H {
			break
		}
		sign, colour := s.Verdict(o.Verdict, o.Urgency)
		rows = append(rows, kit.Spans(
			s.Metric(o.Job.Metric).Strong().Text(samplerName(o.Job)),
			s.Plain.Text(number.Short(o.Job.Beta, 3)), s.Plain.Text(number.Short(o.Dt, 2)), s.Plain.Text(number.Short(o.KS, 2)),
			s.Dim.Text(number.Short(o.Band, 2)), s.Plain.Text(number.Count(o.ESSSpeed)), colour.Ink().Text(sign+" "+verdictWord(o))))
	}
	const band, speed = 4, 5
	kit.DrawTable(inside, rows, speed, band)
}

// samplerName adds to the metric what is unusual about its sampler.
func samplerName(job sampler.Config) string {
	name := setting.ShortName(job.Metric)
	if method := job.Method.Traits(); !method.Geometric {
		return name + " " + strings.TrimSuffix(method.Title, " on")
	}
	if job.Curvature != sampler.CurvatureOn {
		return name + " " + string(job.Curvature)
	}
	return name
}

func verdictWord(o live.Outcome) string {
	switch {
	case o.Verdict == judge.Biased && o.Urgency == judge.Fine:
		return "tolerable"
	case o.Verdict == judge.Consistent && o.Urgency == judge.Doubtful:
		return "borderline"
	case o.Verdict == judge.TooFew && o.Urgency == judge.Wrong:
		return "too slow"
	}
	return string(o.Verdict)
}

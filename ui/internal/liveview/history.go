package liveview

import (
	"slices"
	"strings"

	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

// runningKS returns a chain's recent checkpoints, with the shown observable in the place of D.
func runningKS(s kit.Scene, c *live.Snapshot) []live.Checkpoint {
	history, name := slices.Clone(kit.RecentHistory(c)), s.Shown(c).Observable
	for i, m := range history {
		if reading, ok := m.Checks[name]; ok {
			history[i].KS, history[i].Band = reading.KS, reading.Band
		}
	}
	return history
}

// drawConvergence draws one chain's KS, on axes that cover every chain's.
func drawConvergence(s kit.Scene, area chart.Area, sub *subject) {
	var all []live.Checkpoint
	for _, c := range slices.Concat(s.Started(), s.Pinned) {
		all = append(all, runningKS(s, c)...)
	}
	var distances chart.Extent
	for _, m := range all {
		distances.Add(m.KS, m.Band)
	}
	key, pinned := []kit.Item{bandLegend(s, sub.Band)}, s.PinnedFor(sub.chain)
	if pinned != nil {
		key = append(key, s.Legend(0, s.Accent, chart.Broken.Sample(), "pinned"))
	}
	frame := chart.Frame{X: kit.DrawsAxis(all), Y: distances.Log(), Gutter: kit.StackGutter, XName: "draws"}
	plot, history := s.Captioned(area, frame, "running KS of "+sub.Observable.Symbol(), key...), runningKS(s, sub.chain)
	band := kit.Between(history, func(m live.Checkpoint) (float64, float64) { return m.Draws, m.Band })
	s.DrawBand(plot, func(draws float64) (float64, float64) { return 0, band(draws) })
	line := func(plot chart.Plot, colour chart.Color, history []live.Checkpoint) {
		plot.Line(colour, len(history), func(i int) (float64, float64) { return history[i].Draws, history[i].KS })
	}
	if pinned != nil {
		line(plot.With(chart.Broken), s.Accent, runningKS(s, pinned))
	}
	line(plot, s.Metric(sub.chain.Job.Metric), history)
}

// earlier returns what earlier settings achieved, the latest first.
func earlier(s kit.Scene) (outcomes []live.Outcome) {
	for _, c := range s.Started() {
		outcomes = append(outcomes, c.Earlier...)
	}
	slices.SortStableFunc(outcomes, func(x, y live.Outcome) int { return y.Serial - x.Serial })
	return outcomes
}

func drawEarlier(s kit.Scene, area chart.Area) {
	inside := s.DrawBox(area, "Earlier settings").Inset(1, 0)
	outcomes := earlier(s)
	if len(outcomes) == 0 {
		inside.Notice("Change β or Δt once there is a verdict,\nand its worst check is listed here.", s.Dim)
		return
	}
	var heads []chart.Span
	for _, head := range []string{"", "β", "Δt", "worst KS", "noise", "ESS/s", ""} {
		heads = append(heads, s.Dim.Text(head))
	}
	rows, problem := [][]chart.Span{heads}, live.ProblemName(s.Setup.Jobs[0])
	for _, o := range outcomes {
		if o.Problem != problem && len(rows)+2 <= inside.H {
			rows, problem = append(rows, kit.Spans(s.Dim.Text(o.Problem+":"))), o.Problem
		}
		if o.Problem != problem || len(rows) >= inside.H {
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

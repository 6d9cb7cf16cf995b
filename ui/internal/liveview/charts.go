package liveview

import (
	"math"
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

func (sub *subject) frame(y chart.Axis) chart.Frame {
	return chart.Frame{X: chart.Axis{Min: sub.Low, Max: sub.High}, Y: y, Gutter: kit.StackGutter, XName: sub.Observable.Symbol(), Unlabelled: sub.unlabelled}
}

func (sub *subject) lawLegend(s kit.Scene, rank int) kit.Item {
	if !sub.Law.Known() {
		return kit.Item{}
	}
	return s.Legend(rank, s.Ink, chart.Thin.Sample(), sub.Law.Name())
}

func drawHistogram(s kit.Scene, area chart.Area, sub *subject) {
	metric, name := s.Metric(sub.chain.Job.Metric), sub.Observable.Definition(sub.chain.Job.Energy)
	if chart.Width(chart.Span{Text: name}) > area.W/2 {
		name = sub.Observable.Symbol()
	}
	colour := s.Fade(metric, 0.66)
	key := []kit.Item{s.Legend(3, colour, "▆▆", "draws"), sub.lawLegend(s, 0)}
	for _, c := range sub.others {
		key = append(key, c.legend(s, sub.Range))
	}
	plot := s.Captioned(area, sub.frame(chart.Axis{Max: sub.Top, Baseline: true}), name, key...)
	plot.Bars(colour, func(x, width float64) float64 { return judge.Density(sub.ECDF.At, x, width) })
	if sub.Law.Known() {
		kit.OfLaw(sub.Law).DrawDensity(plot, s.Ink)
	}
	for _, c := range sub.others {
		c.DrawDensity(plot.Behind().With(c.lineStyle), c.colour)
	}
	plot.Rule(metric, sub.Mean, "mean "+number.Beside(sub.Mean, sub.SD))
}

// legend names a curve, and says where it is if it lies beyond the axis.
func (c curve) legend(s kit.Scene, shown chart.Range) kit.Item {
	place := c.name + " at " + number.Beside((c.Low+c.High)/2, max(c.Width(), math.Abs(c.Low-shown.Low)))
	switch {
	case c.High < shown.Low:
		return s.Legend(c.rank, c.colour, "◂", place)
	case c.Low > shown.High:
		return s.Legend(c.rank, c.colour, "▸", place)
	}
	return s.Legend(c.rank, c.colour, c.lineStyle.Sample(), c.name)
}

// gaps returns draws − law at each value, and the index of the largest. The largest
// gap may lie between two values, so the nearest takes its size, and the picture agrees with KS.
func gaps(check judge.Check, xs []float64) (gaps []float64, largest int) {
	gaps = make([]float64, len(xs))
	for i, x := range xs {
		gaps[i] = min(max(check.ECDF.At(x)-check.Law.CDF(x), -check.KS), check.KS)
		if math.Abs(gaps[i]) > math.Abs(gaps[largest]) {
			largest = i
		}
	}
	if len(xs) > 0 {
		gaps[largest] = math.Copysign(check.KS, gaps[largest])
	}
	return gaps, largest
}

func drawCDF(s kit.Scene, area chart.Area, sub *subject) {
	colour, lineStyle := s.Metric(sub.chain.Job.Metric), chart.Thin
	if s.Colourless() || s.OnSlide { // so that it shows beside the law
		lineStyle = chart.Thick
	}
	shares := chart.Axis{Max: 1, Ticks: []number.Tick{{Label: "0"}, {Value: 0.5, Label: "0.5"}, {Value: 1, Label: "1"}}}
	plot := s.Captioned(area, sub.frame(shares), "CDF", s.Legend(1, colour, lineStyle.Sample(), "draws"), sub.lawLegend(s, 0))
	plot.With(lineStyle).Curve(colour, sub.ECDF.At)
	if sub.pinned != nil {
		plot.Behind().With(chart.Broken).Curve(s.Accent, sub.pinned.ECDF.At)
	}
	if !sub.Law.Known() {
		return
	}
	plot.Dashed().Curve(s.Ink, sub.Law.CDF)
	if xs := plot.Across(); len(xs) > 0 && !math.IsNaN(sub.KS) {
		_, largest := gaps(sub.Check, xs)
		_, sign := s.CheckSign(sub.chain, sub.Check)
		x := xs[largest]
		plot.Gap(sign, x, sub.ECDF.At(x), sub.Law.CDF(x), "KS gap "+number.Short(sub.KS, 2))
	}
}

// differenceAxis covers ±reach in that many rows, with a round tick in the first row and the last.
func differenceAxis(reach float64, rows int) chart.Axis {
	const beyondTicks = 0.25 // rows, which the outer halves of those two add
	half := float64(max((rows-1)/2, 1))
	end := number.Step(reach*half/(half+beyondTicks), 1)
	ticks := []number.Tick{{Value: -end, Label: number.Exact(-end)}, {Label: "0"}, {Value: end, Label: number.Exact(end)}}
	if len(ticks[0].Label) > kit.StackGutter { // it would push this chart out of line with the others
		ticks = ticks[1:]
	}
	return chart.Axis{Min: -end, Max: end, Ticks: ticks}
}

func drawDifference(s kit.Scene, area chart.Area, sub *subject) {
	if !sub.Law.Known() || math.IsNaN(sub.KS) {
		area.Notice("nothing to compare yet", s.Dim)
		return
	}
	band, reach, rows := sub.Band, sub.KS, area.H-2
	if sub.unlabelled {
		rows++
	}
	if band > reach {
		reach = band
	}
	key := []kit.Item{bandLegend(s, band)}
	comparesPin := sub.pinned != nil && sub.pinned.Law.Known()
	if comparesPin {
		key = append(key, s.Legend(2, s.Accent, s.PinnedLineStyle().Sample(), "pinned Δt "+number.Short(s.PinnedFor(sub.chain).Dt, 2)))
	}
	plot := s.Captioned(area, sub.frame(differenceAxis(reach, rows)), "CDF: draws − law", key...)
	s.DrawBand(plot, func(float64) (float64, float64) { return -band, band })
	xs := plot.Across()
	if comparesPin {
		before, _ := gaps(*sub.pinned, xs)
		plot.With(s.PinnedLineStyle()).Line(s.Accent, len(xs), func(i int) (float64, float64) { return xs[i], before[i] })
	}
	gap, _ := gaps(sub.Check, xs)
	plot.Line(s.Metric(sub.chain.Job.Metric), len(xs), func(i int) (float64, float64) { return xs[i], gap[i] })
	_, colour := s.CheckSign(sub.chain, sub.Check)
	plot.Columns(colour, len(xs), func(i int) (x, from, to float64) {
		if !(math.Abs(gap[i]) > band) {
			return xs[i], math.NaN(), math.NaN()
		}
		return xs[i], math.Copysign(band, gap[i]), gap[i]
	})
}

func bandLegend(s kit.Scene, band float64) kit.Item {
	if math.IsNaN(band) {
		return s.Note(1, "no band yet")
	}
	return s.BandLegend(1)
}

// runningKS returns a chain's recent checkpoints, with the shown observable in the place of D.
func runningKS(s kit.Scene, c *live.Snapshot) []live.Checkpoint {
	history, name := slices.Clone(kit.RecentHistory(c)), s.Shown(c).Observable
	for i, m := range history {
		if reading, ok := m.Checks[name]; ok {
			history[i].KS, history[i].Band = reading.KS, reading.Band
		}
		// If the ESS has fallen too low for a band, the earlier bands rested on an overestimate of it.
		for j := i - 1; j >= 0 && math.IsNaN(history[i].Band) && !math.IsNaN(history[j].Band); j-- {
			history[j].Band = math.NaN()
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
		inside.Notice("When you change β or Δt after a verdict,\nthe earlier result is listed here.", s.Dim)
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

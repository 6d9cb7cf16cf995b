package kit

import (
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
)

// nearEdge is the share of its band beyond which a check of a result that is at
// the edge keeps one sign, whichever side it is on.
const nearEdge = 0.75

// IsOptimizing reports whether a chain descends or is being cooled, so that it has no one law to sample.
func IsOptimizing(c *live.Snapshot) bool {
	return c.Job.Descends() || c.Cooling != nil && !c.Cooling.Over
}

// Shown returns a chain's check of the observable that the user chose.
func (s Scene) Shown(c *live.Snapshot) judge.Check { return c.Check(s.Observable) }

// CheckSign is [Theme.Verdict] for one check. It is never graver than the
// chain's own verdict, unless that is still waiting for another check.
func (t Theme) CheckSign(c *live.Snapshot, check judge.Check) (string, chart.Color) {
	urgency := judge.Fine
	switch {
	case c.Edge && check.Gap() > nearEdge*check.Band:
		return t.Verdict(judge.Biased, c.Urgency)
	case check.Verdict != judge.Biased:
	case c.Urgency == judge.Wrong && (check.Gap()-check.Band > c.Job.Tolerance || check.Observable == c.Worst().Observable):
		urgency = judge.Wrong
	case c.Urgency != judge.Fine && check.Gap() > c.Job.Tolerance:
		urgency = judge.Doubtful
	}
	return t.Verdict(check.Verdict, urgency)
}

// drawChecks lists the observables with their signs, and marks the one that is shown.
func (s Scene) drawChecks(row chart.Area, c *live.Snapshot) {
	if len(c.Checks) < 2 || IsOptimizing(c) {
		return
	}
	shown := s.Shown(c).Observable
	items := []Item{{Rank: 2, Spans: Spans(s.Dim.Text(" checks "))}}
	for _, check := range c.Checks {
		sign, colour := s.CheckSign(c, check)
		name, style, before, after := check.Observable.Symbol(), s.Dim, " ", " "
		if check.Observable == observable.Direction && row.W < 40 {
			name = "dir"
		}
		if check.Observable == shown {
			style, before, after = s.Strong, "[", "]"
		}
		items = append(items, Item{
			Spans: Spans(style.Text(before+name+" "), colour.Strong().Text(sign), style.Text(after)),
			Click: func() { s.Shell.SetObservable(check.Observable) },
		})
	}
	if !s.OnSlide {
		items = append(items, Item{Rank: 1, Spans: chart.Padded(s.hint(Key(0, "o", "next")))})
	}
	s.DrawItems(row, 0, items...)
}

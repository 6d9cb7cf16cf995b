package ui

import (
	"fmt"
	"slices"

	"conewalk/energy"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

func (a *app) drawStatus(row chart.Area) {
	s := a.Setup
	pace := row.WriteRight(0, a.paceSpans()...)
	a.Mouse.OnClick(pace, func() { a.command(" ") })
	a.Mouse.OnWheel(pace, a.shiftPace)
	beta := "β " + number.Short(s.Beta, 4)
	if s.AutoBeta {
		beta = "β " + number.Short(s.Beta, 3) + " auto"
	}
	row, _ = row.CutLeft(row.W - pace.W - 2)
	a.DrawItems(row, 2, []kit.Item{
		{Rank: 4, Spans: kit.Spans(a.Metric(energy.Embedded).Strong().Text("cone"), a.Metric(energy.BuresWasserstein).Strong().Text("walk"))},
		{Rank: 3, Spans: kit.Spans(a.Strong.Text(s.Title())), Click: func() { a.command("p") }},
		{Rank: 5, Spans: kit.Spans(a.Plain.Text(s.Equation()))},
		{Rank: 2, Spans: kit.Spans(a.Dim.Text(a.sizes()))},
		{Spans: kit.Spans(a.Key.Text(beta)), Wheel: a.stepBeta},
		a.methodItem(),
		a.cooling.status(a),
		a.pinStatus(),
	}...)
}

func (a *app) sizes() string {
	dimension := a.Setup.Jobs[0].Dimension()
	size := "N=" + number.Whole(dimension)
	if rough := number.Short(float64(dimension), 2); dimension >= 1e6 && rough != number.Whole(dimension) {
		size = "N≈" + rough
	}
	return fmt.Sprintf("n=%s p=%d %s", number.Whole(a.Setup.N), a.Setup.P, size)
}

// methodItem gives way first for the usual method, and last for any other.
func (a *app) methodItem() kit.Item {
	s, method := a.Setup, a.Setup.Method.Traits()
	item := kit.Item{Rank: 1, Spans: kit.Spans(a.Strong.Text(string(s.Method))), Click: func() { a.command("m") }}
	switch {
	case method.Exact:
		item.Spans[0].Style = a.Good.Strong()
	case method.HasMomentum:
		item.Spans = append(item.Spans, a.Dim.Text(" μ "+number.Short(s.Momentum.Value(), 3)))
	case s.Curvature != sampler.CurvatureOn:
		item.Spans[0], item.Click = a.Warn.Strong().Text("curvature "+string(s.Curvature)), func() { a.command("c") }
	default:
		item.Rank, item.Spans[0].Style = 6, a.Dim
	}
	return item
}

// paceSpans gives the pace that was asked for, or the one reached if that is lower.
func (a *app) paceSpans() []chart.Span {
	if a.Paused {
		return kit.Spans(a.Key.Text("‖ paused"))
	}
	pace, reached := a.pace(), a.pace()
	for _, chain := range a.Chains {
		if chain != nil && chain.Err == nil && chain.Rate < reached {
			reached = chain.Rate
		}
	}
	switch {
	case pace > 1e6 && reached > 1e9:
		return kit.Spans(a.Good.Ink().Text("▶▶ "), a.Plain.Text("flat out"))
	case pace > 1e6 || pace >= 100 && reached < 0.7*pace && a.slowChain():
		return kit.Spans(a.Good.Ink().Text("▶▶ "), a.Plain.Text(number.Count(reached)+" steps/s"))
	}
	return kit.Spans(a.Good.Ink().Text("▶ "), a.Plain.Text(number.Count(pace)+" steps/s"))
}

// slowChain reports whether a chain's steps take too long for the pace.
func (a *app) slowChain() bool {
	return slices.ContainsFunc(a.Chains, func(c *live.Snapshot) bool { return c != nil && a.pace()*c.Seconds > 0.5*float64(c.Steps) })
}

func (a *app) drawTabs(row chart.Area) {
	var tabs []kit.Item
	width := 0
	for _, t := range a.tabs {
		width += len(" 1  ") + len(t.Name)
	}
	for id, t := range a.tabs {
		name := t.Name
		if width > row.W { // rather than lose the last tabs
			name = name[:min(len(name), 3)]
		}
		tab := kit.Spans(a.Key.Text(fmt.Sprintf(" %d ", id+1)), a.Dim.Text(name+" "))
		if t == a.shown {
			tab = kit.Spans(chart.Style{Fg: a.Accent, Bold: true, Reverse: true}.Text(fmt.Sprintf(" %d %s ", id+1, t.Name)))
		}
		tabs = append(tabs, kit.Item{Spans: tab, Click: func() { a.show(t) }})
	}
	if a.expanded > 0 {
		tabs = append(tabs, kit.Item{Rank: 1, Spans: kit.Spans(a.Dim.Text("  ▸ " + a.shown.Charts[a.expanded-1].Name))})
	}
	a.DrawItems(row, 0, tabs...)
}

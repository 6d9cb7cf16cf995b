package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"conewalk/energy"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

func (a *app) drawStatus(row chart.Area) {
	pace := row.WriteRight(0, a.paceSpans()...)
	a.Mouse.OnClick(pace, func() { a.command(" ") })
	a.Mouse.OnWheel(pace, a.shiftPace)
	row, _ = row.CutLeft(row.W - pace.W - 2)
	name := kit.Item{Rank: 5, Spans: kit.Spans(a.Metric(energy.Embedded).Strong().Text("cone"), a.Metric(energy.BuresWasserstein).Strong().Text("walk"))}
	a.DrawItems(row, 2, slices.Concat([]kit.Item{name}, a.problemItems(a.Scene, row.W), []kit.Item{a.cooling.status(a), a.pinStatus()})...)
}

// problemItems describes the setup in a row of that width, in a scene's colours.
func (a *app) problemItems(s kit.Scene, width int) []kit.Item {
	const roomForWords = 80
	setup := s.Setup
	beta := "β " + number.Short(setup.Beta, 4)
	if setup.AutoBeta {
		beta = "β " + number.Short(setup.Beta, 3) + " auto"
	}
	var formula kit.Item // without "E =", since the panels use E for a metric
	if equation := strings.TrimPrefix(setup.Equation(), "E = "); equation != "" {
		formula = kit.Item{Rank: 4, Spans: kit.Spans(s.Dim.Text("energy "), s.Plain.Text(ansi.Truncate(equation, width*2/5, "…")))}
	}
	n, p := s.Plain.Text("n="+number.Whole(setup.N)), s.Plain.Text(fmt.Sprint(" p=", setup.P))
	sizes := kit.Spans(n, p)
	if width >= roomForWords {
		sizes = kit.Spans(s.Dim.Text("size "), n, s.Dim.Text("  rank"), p)
	}
	return []kit.Item{
		{Rank: 3, Spans: kit.Spans(s.Strong.Text(setup.Title())), Click: func() { a.command("p") }},
		formula,
		{Rank: 2, Spans: sizes},
		{Rank: 7, Spans: kit.Spans(s.Dim.Text("dimension "), s.Plain.Text("N="+number.Whole(setup.Jobs[0].Dimension())))},
		{Spans: kit.Spans(s.Key.Text(beta)), Wheel: a.stepBeta},
		a.methodItem(s),
	}
}

// methodItem gives way early for the usual method, and last for any other.
func (a *app) methodItem(t kit.Scene) kit.Item {
	s, method := a.Setup, a.Setup.Method.Traits()
	item := kit.Item{Rank: 1, Spans: kit.Spans(t.Strong.Text(string(s.Method))), Click: func() { a.command("m") }}
	switch {
	case method.Exact:
		item.Spans[0].Style = t.Good.Strong()
	case method.HasMomentum:
		item.Spans = append(item.Spans, t.Dim.Text(" μ "+number.Short(s.Momentum.Value(), 3)))
	case s.Curvature != sampler.CurvatureOn:
		item.Spans[0], item.Click = t.Warn.Strong().Text("curvature "+string(s.Curvature)), func() { a.command("c") }
	default:
		item.Rank, item.Spans[0].Style = 6, t.Dim
	}
	return item
}

// paceSpans gives the pace that was asked for, or the one reached if that is lower.
func (a *app) paceSpans() []chart.Span {
	if a.Paused {
		return kit.Spans(a.Key.Text("‖ paused"))
	}
	pace, reached, slow := a.pace(), a.pace(), false
	for _, chain := range a.Started() {
		if chain.Err == nil && chain.Rate < reached {
			reached = chain.Rate
		}
		slow = slow || pace*chain.Seconds > 0.5*float64(chain.Steps) // its steps take too long for the pace
	}
	switch {
	case pace > 1e6 && reached > 1e9:
		return kit.Spans(a.Good.Ink().Text("▶▶ "), a.Plain.Text("full speed"))
	case pace > 1e6 || pace >= 100 && reached < 0.7*pace && slow:
		return kit.Spans(a.Good.Ink().Text("▶▶ "), a.Plain.Text(number.Count(reached)+" steps/s"))
	}
	return kit.Spans(a.Good.Ink().Text("▶ "), a.Plain.Text(number.Count(pace)+" steps/s"))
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
		switch {
		case t == a.shown:
			tab = kit.Spans(chart.Style{Fg: a.Accent, Bold: true, Reverse: true}.Text(fmt.Sprintf(" %d %s ", id+1, t.Name)))
		case t.serves(a.Setup):
		case a.Colourless(): // it cannot be dimmed
			tab = kit.Spans(a.Plain.Text(fmt.Sprintf("(%d %s)", id+1, name)))
		default:
			tab = kit.Spans(a.Fade(a.Axis, 0.8).Ink().Text(fmt.Sprintf(" %d %s ", id+1, name)))
		}
		tabs = append(tabs, kit.Item{Spans: tab, Click: func() { a.show(t) }})
	}
	if a.expanded > 0 {
		tabs = append(tabs, kit.Item{Rank: 1, Spans: kit.Spans(a.Dim.Text("  ▸ " + a.shown.Charts[a.expanded-1].Name))})
	}
	a.DrawItems(row, 0, tabs...)
}

// hints lists the keys that apply here and now: the view's own, and then the
// general ones that it has not taken. Higher ranks give way in a narrow window.
func (a *app) hints() []kit.Hint {
	hints := slices.Clone(a.shown.Hints)
	if view, ok := a.shown.view.(kit.Hinter); ok {
		hints = append(hints, view.Hints(a.Scene)...)
	}
	add := func(applies bool, rank int, key, does string) {
		hint := kit.Key(rank, key, does)
		if applies && !slices.ContainsFunc(hints, func(own kit.Hint) bool { return own.Shadows(hint) }) {
			hints = append(hints, hint)
		}
	}
	add(a.cooling.coolers != nil, 0, "a", "stop cooling")
	add(a.Paused, 0, "space", "resume")
	add(a.Pinned != nil, 3, "k", "unpin")
	add(true, 1, "b/B", "β")
	add(!a.Setup.Method.Traits().TunesItself, 1, "d/D", "Δt")
	if next := a.nextChart(); next > 0 {
		add(true, 1, "e", cmp.Or(a.shown.Charts[next-1].Title, a.shown.Charts[next-1].Name))
	}
	add(a.expanded > 0, 1, "esc", "back")
	add(true, 2, "p", "problem")
	add(true, 2, "m", "method")
	add(true, 1, "s", "save")
	add(true, 1, ":", "set")
	add(true, 4, "space", "pause")
	add(a.Setup.HasMatrix(), 4, "a", "cool")
	add(a.lesson == nil, 5, "l", "lessons")
	add(len(a.Setup.Jobs) > 1, 6, "tab", "chain")
	add(true, 7, "</>", "pace")
	add(true, 0, "?", "help")
	add(true, 0, "q", "quit")
	if a.lesson != nil { // its own frame says what esc does
		return slices.DeleteFunc(hints, kit.Key(0, "esc", "").Shadows)
	}
	return hints
}

func (a *app) pinStatus() kit.Item {
	if len(a.Pinned) == 0 {
		return kit.Item{}
	}
	return kit.Item{Rank: 2, Spans: kit.Spans(a.Accent.Ink().Text("pinned β " + number.Short(a.Pinned[0].Job.Beta, 3))), Click: func() { a.Pinned = nil }}
}

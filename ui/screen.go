package ui

import (
	"fmt"
	"slices"

	"conewalk/internal/chart"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/sampler"
)

const minWidth, minHeight = 60, 16

// View draws a frame.
func (a *app) View() string {
	screen := a.canvas.Begin(a.width, a.height)
	a.hotspots = a.hotspots[:0]
	if screen.W < minWidth || screen.H < minHeight {
		screen.Notice(fmt.Sprintf("The window is too small: %d×%d, and conewalk needs %d×%d. Enlarge it, or press q.", screen.W, screen.H, minWidth, minHeight), a.plain)
		return a.canvas.String()
	}
	header, rest := screen.CutTop(2)
	body, footer := rest.CutBottom(1)
	a.drawStatus(header.Row(0).Inset(1, 0))
	a.drawTabs(header.Row(1).Inset(1, 0))
	a.drawHints(footer.Inset(1, 0))
	if area, v := a.drawLesson(body), views[a.view]; a.expanded > 0 {
		v.charts[a.expanded-1].draw(a, area)
	} else {
		v.draw(a, area)
	}
	if a.drawMessage(body); a.overlay != nil {
		a.hotspots = a.hotspots[:0]
		a.overlay.draw(a, rest)
	}
	return a.canvas.String()
}

// item is a part of a line. When the line is too long, the higher ranks give way.
type item struct {
	rank  int
	spans []chart.Span
	wheel func(by int)
	click func()
}

func (a *app) drawItems(row chart.Area, gap int, items ...item) {
	items = slices.DeleteFunc(items, func(it item) bool { return chart.Width(it.spans...) == 0 })
	for len(items) > 1 {
		width, weakest := -gap, 0
		for i, it := range items {
			if width += gap + chart.Width(it.spans...); it.rank >= items[weakest].rank {
				weakest = i
			}
		}
		if width <= row.W {
			break
		}
		items = slices.Delete(items, weakest, weakest+1)
	}
	x := 0
	for _, it := range items {
		written := row.Write(x, 0, it.spans...)
		if x += written.W + gap; it.wheel != nil || it.click != nil {
			a.hotspots = append(a.hotspots, hotspot{written, it.click, it.wheel})
		}
	}
}

func spans(s ...chart.Span) []chart.Span { return s }

// figure is a labelled value.
func (a *app) figure(rank int, label, value string) item {
	return item{rank: rank, spans: spans(a.dim.Text(label+" "), a.strong.Text(value))}
}

func (a *app) drawStatus(row chart.Area) {
	s := a.setup
	pace := row.WriteRight(0, a.paceSpans()...)
	a.hotspots = append(a.hotspots, hotspot{pace, func() { a.command(" ") }, a.shiftPace})
	method := item{rank: 6, spans: spans(a.dim.Text(string(s.Method))), click: func() { a.command("m") }}
	if s.Method.Exact() {
		method.rank, method.spans = 1, spans(a.good.Strong().Text(string(s.Method)))
	} else if s.Curvature != sampler.CurvatureOn {
		method = item{rank: 1, spans: spans(a.bad.Strong().Text("curvature " + string(s.Curvature))), click: func() { a.command("c") }}
	}
	row, _ = row.CutLeft(row.W - pace.W - 2)
	a.drawItems(row, 2,
		item{rank: 4, spans: spans(a.embedded.Strong().Text("cone"), a.bures.Strong().Text("walk"))},
		item{rank: 3, spans: spans(a.strong.Text(s.Title())), click: func() { a.navigate("p") }},
		item{rank: 5, spans: spans(a.plain.Text(s.Equation()))},
		item{rank: 2, spans: spans(a.dim.Text(fmt.Sprintf("n=%d p=%d N=%d", s.N, s.P, s.Jobs[0].Dimension())))},
		item{spans: spans(a.key.Text("β " + number.Short(s.Beta, 4))), wheel: a.stepBeta},
		method)
}

// paceSpans gives the pace that was asked for, or the one reached if that is lower.
func (a *app) paceSpans() []chart.Span {
	if a.paused {
		return spans(a.key.Text("‖ paused"))
	}
	pace, reached := a.pace(), a.pace()
	for _, chain := range a.chains {
		if chain != nil && chain.Err == nil && chain.Rate < reached {
			reached = chain.Rate
		}
	}
	switch {
	case pace > 1e6 && reached > 1e9:
		return spans(a.good.Ink().Text("▶▶ "), a.plain.Text("flat out"))
	case pace > 1e6 || pace >= 100 && reached < 0.7*pace && a.slowChain():
		return spans(a.good.Ink().Text("▶▶ "), a.plain.Text(number.Count(reached)+" steps/s"))
	}
	return spans(a.good.Ink().Text("▶ "), a.plain.Text(number.Count(pace)+" steps/s"))
}

// slowChain reports whether a chain's steps take too long for the pace.
func (a *app) slowChain() bool {
	return slices.ContainsFunc(a.chains, func(c *live.Snapshot) bool { return c != nil && a.pace()*c.Seconds > 0.5*float64(c.Steps) })
}

func (a *app) drawTabs(row chart.Area) {
	var tabs []item
	for id, v := range views {
		tab := spans(a.key.Text(fmt.Sprintf(" %d ", id+1)), a.dim.Text(v.name+" "))
		if viewID(id) == a.view {
			tab = spans(chart.Style{Fg: a.accent, Bold: true, Reverse: true}.Text(fmt.Sprintf(" %d %s ", id+1, v.name)))
		}
		tabs = append(tabs, item{spans: tab, click: func() { a.show(viewID(id)) }})
	}
	if a.expanded > 0 {
		tabs = append(tabs, item{rank: 1, spans: spans(a.dim.Text("  ▸ " + views[a.view].charts[a.expanded-1].name))})
	}
	a.drawItems(row, 0, tabs...)
}

// hint is a key and what it does.
type hint struct {
	rank      int
	key, does string
}

var generalHints = []hint{
	{1, "b/B", "β"}, {1, "d/D", "Δt"}, {4, "tab", "chain"}, {3, "space", "pause"}, {8, "</>", "pace"}, {8, "m", "method"}, {4, "p", "preset"},
	{7, ":", "set"}, {6, "e", "expand"}, {5, "l", "lessons"}, {9, "s", "save"}, {0, "?", "help"}, {0, "q", "quit"},
}

func (a *app) drawHints(row chart.Area) {
	a.drawHintRow(row, slices.Concat(views[a.view].hints, generalHints)...)
}

func (a *app) drawHintRow(row chart.Area, hints ...hint) {
	row.Fill(' ', a.plain)
	items := make([]item, len(hints))
	for i, h := range hints {
		items[i] = item{rank: h.rank, spans: spans(a.key.Text(h.key), a.dim.Text(" "+h.does))}
	}
	a.drawItems(row, 2, items...)
}

package ui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/energy"
	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

// picker is a short list to choose from.
type picker struct {
	title  string
	rows   []choice
	cursor int
	typed  string // the start of a key, such as the 1 of 10
}

// choice is a row of a picker. Its key may be empty.
type choice struct {
	heading, key, name, note string
	choose                   func(a *app)
}

func lessonPicker() *picker {
	p := &picker{title: "Lessons"}
	for i, l := range lesson.All() {
		heading := "The course, about an hour"
		if i >= lesson.CourseLength {
			heading = "Further topics"
		}
		p.rows = append(p.rows, choice{heading, strconv.Itoa(l.Number), l.Title, "", func(a *app) { a.openLesson(&lesson.All()[i]) }})
	}
	return p
}

func (p *picker) press(a *app, key tea.KeyMsg) {
	switch name := key.String(); name {
	case "up", "k", "shift+tab":
		p.move(-1)
	case "down", "j", "tab":
		p.move(1)
	case "enter", " ":
		p.pick(a, p.cursor)
	case "esc", "q", "p", "l":
		a.overlay = nil
	default:
		p.typeKey(a, name)
	}
}

// typeKey picks the row with the key typed, or only moves there while that could begin another.
func (p *picker) typeKey(a *app, key string) {
	for _, typed := range []string{p.typed + key, key} {
		if i := slices.IndexFunc(p.rows, func(c choice) bool { return c.key == typed }); i >= 0 {
			p.cursor, p.typed = i, typed
			if !slices.ContainsFunc(p.rows[i+1:], func(c choice) bool { return strings.HasPrefix(c.key, typed) }) {
				p.pick(a, i)
			}
			return
		}
	}
}

func (p *picker) move(by int) { p.cursor = (p.cursor + by + len(p.rows)) % len(p.rows) }

func (p *picker) pick(a *app, i int) {
	a.overlay = nil
	p.rows[i].choose(a)
}

func (p *picker) draw(a *app, area chart.Area) {
	var rows [][]chart.Span
	rowOf, keys, names, notes := make([]int, len(p.rows)), 0, 0, 0
	for _, c := range p.rows {
		keys = max(keys, len(c.key))
	}
	for i, c := range p.rows {
		pointer, style := "  ", a.Plain
		if i == p.cursor {
			pointer, style = "▸ ", a.Key
		}
		if i == 0 || c.heading != p.rows[i-1].heading {
			rows = append(rows, kit.Spans(a.Good.Strong().Text(c.heading)))
		}
		row := kit.Spans(a.Key.Text(fmt.Sprintf("%s%*s", pointer, keys, c.key)), style.Text(c.name), a.Dim.Text(c.note))
		rowOf[i], rows = len(rows), append(rows, row)
		names, notes = max(names, chart.Width(row[1])), max(notes, chart.Width(row[2]))
	}
	body, footer := area.CutBottom(1)
	inside := body.Centre(keys+names+notes+11, len(rows)+4).Box(a.Accent.Ink(), a.Key.Text(p.title))
	inside = inside.Inset(1, min(max(inside.H-len(rows), 0)/2, 1))
	first := max(min(rowOf[p.cursor]-inside.H/2, len(rows)-inside.H), 0) // a long list scrolls
	kit.DrawTable(inside, rows[first:])
	for i, row := range rowOf {
		a.Mouse.OnClick(inside.Row(row-first), func() { p.pick(a, i) })
	}
	a.Mouse.OnWheel(inside, func(by int) { p.move(-by) })
	a.DrawHints(footer.Inset(1, 0), kit.Key(0, "↑↓", "move"), kit.Key(0, "enter", "choose"), kit.Key(0, "esc", "back"))
}

const maxOwnProblems = 4

// problems notices each new problem. It opens the view that suits it, and keeps
// the user's own so that a preset or a lesson does not lose them.
type problems struct {
	energy energy.Energy
	n, p   int
	isOwn  bool
	own    []setting.Setup // the latest first, as they were last set
}

func (pr *problems) follow(a *app) {
	s := a.Setup
	newEnergy := s.Energy != pr.energy
	if newEnergy || s.N != pr.n || s.P != pr.p {
		pr.energy, pr.n, pr.p = s.Energy, s.N, s.P
		pr.isOwn = s.Path() != "" || s.Preset == "" || a.lesson == nil && !s.FromPreset()
	}
	if newEnergy && a.lesson == nil {
		a.showSuitedView()
	}
	if pr.isOwn && !a.session.Cooling() {
		pr.keep(s)
	}
}

// keep makes room by dropping what is easiest to type again.
func (pr *problems) keep(s setting.Setup) {
	same := func(other setting.Setup) bool {
		return other.Path() == s.Path() && setting.EnergyName(other.Energy) == setting.EnergyName(s.Energy)
	}
	pr.own = slices.Insert(slices.DeleteFunc(pr.own, same), 0, s)
	if len(pr.own) <= maxOwnProblems {
		return
	}
	drop := maxOwnProblems
	for i, other := range pr.own {
		if i > 0 && !other.HasMatrix() && other.Preset != "" {
			drop = i
		}
	}
	pr.own = slices.Delete(pr.own, drop, drop+1)
}

// picker lists the ways to a problem of one's own, and then the presets.
func (pr *problems) picker(a *app) *picker {
	const yours, presetsWithKeys = "Your own problem", 9
	p := &picker{title: "Problems", rows: []choice{
		{yours, "t", "Type a formula…", "such as l^4/4 - l^2, or norm(X)^4", func(a *app) { a.overlay = newPrompt("E = ") }},
		{yours, "o", "Open a file…", "a covariance, or a table of distances", func(a *app) { a.overlay = newPrompt("open ") }},
	}}
	for _, s := range pr.own {
		note := fmt.Sprintf("n = %d, p = %d, β = %s, %.30s", s.N, s.P, number.Short(s.Beta, 4), setting.EnergyName(s.Energy))
		p.rows = append(p.rows, choice{yours, "", fmt.Sprintf("%.20s", s.Title()), note, func(a *app) {
			a.lesson = nil
			a.inTurn(func() { a.adopt(s) })
		}})
	}
	if len(pr.own) > 0 {
		p.cursor, p.rows[2].key = 2, "0"
	}
	for i, preset := range setting.Presets {
		row := choice{preset.Group, "", preset.Name, preset.About, func(a *app) { a.pickPreset(preset.Name) }}
		if i < presetsWithKeys {
			row.key = strconv.Itoa(i + 1)
		}
		if preset.Name == a.Setup.Preset && !pr.isOwn {
			p.cursor = len(p.rows)
		}
		p.rows = append(p.rows, row)
	}
	return p
}

func (a *app) pickPreset(name string) {
	a.Change(setting.Values{setting.PresetName: name})
	a.inTurn(a.session.Restart)
	for _, t := range a.tabs {
		if slices.Contains(t.Presets, name) {
			a.show(t)
		}
	}
	a.inTurn(a.showSuitedView)
}

// showSuitedView moves to a view that asks for the present problem, or away from one that cannot serve it.
func (a *app) showSuitedView() {
	for _, t := range a.tabs {
		if t == a.shown && !t.serves(a.Setup) {
			a.show(a.tabs[0])
		}
		if view, ok := t.view.(interface{ Suits(setting.Setup) bool }); ok && view.Suits(a.Setup) {
			a.show(t)
		}
	}
}

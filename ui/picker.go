package ui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/input/lesson"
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

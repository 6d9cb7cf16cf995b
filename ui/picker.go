package ui

import (
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

// picker is a short list to choose from.
type picker struct {
	title        string
	names, notes []string
	// first is the number of the first row. Those below 0 show none.
	first  int
	cursor int
	// headings stand above the rows with those indices.
	headings map[int]string
	typed    string // the digits so far of a number that may go on
	choose   func(a *app, i int)
}

func presetPicker(current string) *picker {
	p := &picker{title: "Presets", first: 1, choose: func(a *app, i int) { a.pickPreset(setting.Presets[i].Name) }}
	for i, preset := range setting.Presets {
		p.names, p.notes = append(p.names, preset.Name), append(p.notes, preset.About)
		if preset.Name == current {
			p.cursor = i
		}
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

func lessonPicker() *picker {
	p := &picker{title: "Lessons", first: lesson.All()[0].Number, choose: func(a *app, i int) { a.openLesson(&lesson.All()[i]) }}
	p.headings = map[int]string{0: "The course, about an hour", lesson.CourseLength: "Further topics"}
	for _, l := range lesson.All() {
		p.names, p.notes = append(p.names, l.Title), append(p.notes, "")
	}
	return p
}

func (p *picker) press(a *app, key tea.KeyMsg) tea.Cmd {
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
		p.typeDigit(a, name)
	}
	return nil
}

// typeDigit picks the row with the number typed, or only moves there while a second digit could follow.
func (p *picker) typeDigit(a *app, digit string) {
	for _, typed := range []string{p.typed + digit, digit} {
		number, err := strconv.Atoi(typed)
		if row := number - p.first; err == nil && row >= 0 && row < len(p.names) {
			if p.cursor, p.typed = row, typed; number == 0 || 10*number-p.first >= len(p.names) {
				p.pick(a, row)
			}
			return
		}
	}
}

func (p *picker) keyOf(i int) string {
	if i+p.first < 0 {
		return ""
	}
	return strconv.Itoa(i + p.first)
}

func (p *picker) move(by int) { p.cursor = (p.cursor + by + len(p.names)) % len(p.names) }

func (p *picker) pick(a *app, i int) {
	a.overlay = nil
	p.choose(a, i)
}

func (p *picker) draw(a *app, area chart.Area) {
	var rows [][]chart.Span
	rowOf, names, notes := make([]int, len(p.names)), 0, 0
	for i, name := range p.names {
		pointer, style := "  ", a.Plain
		if i == p.cursor {
			pointer, style = "▸ ", a.Key
		}
		if heading, ok := p.headings[i]; ok {
			rows = append(rows, kit.Spans(chart.Span{}, a.Good.Strong().Text(heading), chart.Span{}))
		}
		row := kit.Spans(a.Key.Text(fmt.Sprintf("%s%*s", pointer, len(p.keyOf(len(p.names)-1)), p.keyOf(i))), style.Text(name), a.Dim.Text(p.notes[i]))
		rowOf[i], rows = len(rows), append(rows, row)
		names, notes = max(names, chart.Width(row[1])), max(notes, chart.Width(row[2]))
	}
	body, footer := area.CutBottom(1)
	inside := body.Centre(names+notes+12+len(rows)/10, len(rows)+4).Box(a.Accent.Ink(), a.Key.Text(p.title))
	inside = inside.Inset(1, min(max(inside.H-len(rows), 0)/2, 1))
	first := max(min(rowOf[p.cursor]-inside.H/2, len(rows)-inside.H), 0) // a long list scrolls
	kit.DrawTable(inside, rows[first:])
	for i, row := range rowOf {
		a.Mouse.OnClick(inside.Row(row-first), func() { p.pick(a, i) })
	}
	a.Mouse.OnWheel(inside, func(by int) { p.move(-by) })
	a.DrawHints(footer.Inset(1, 0), kit.Key(0, "↑↓", "move"), kit.Key(0, "enter", "choose"), kit.Key(0, "esc", "back"))
}

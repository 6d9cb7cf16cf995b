package ui

import (
	_ "embed"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/chart"
	"conewalk/ui/internal/kit"
)

// keysText has a line for each general key: the key, a tab and its meaning.
//
//go:embed help.txt
var keysText string

const helpColumn, helpTerm = 76, 17

// help lists the keys, and says how to read each chart.
type help struct{ top int }

func (h *help) press(a *app, key tea.KeyMsg) tea.Cmd {
	if by, ok := map[string]int{"up": -1, "k": -1, "down": 1, "j": 1, "pgup": -10, "pgdown": 10, " ": 10}[key.String()]; ok {
		h.top += by
	} else {
		a.overlay = nil
	}
	return nil
}

func (a *app) helpLines(width int) [][]chart.Span {
	var keys []kit.Topic
	for line := range strings.Lines(strings.ReplaceAll(keysText, "{views}", strconv.Itoa(len(a.tabs)))) {
		term, meaning, _ := strings.Cut(strings.TrimSpace(line), "\t")
		keys = append(keys, kit.Topic{Term: term, Meaning: meaning})
	}
	lines := a.helpSection("Keys", keys, width)
	for _, t := range a.tabs {
		lines = append(append(lines, nil), a.helpSection(t.Name, t.Help, width)...)
	}
	return lines
}

func (a *app) helpSection(heading string, topics []kit.Topic, width int) [][]chart.Span {
	lines := [][]chart.Span{{a.Strong.Text(heading)}}
	for _, topic := range topics {
		term := a.Accent.Ink().Text(topic.Term)
		for _, part := range chart.Wrap(topic.Meaning, width-helpTerm) {
			lines = append(lines, kit.Spans(term, a.Plain.Text(strings.Repeat(" ", max(helpTerm-chart.Width(term), 1))+part)))
			term.Text = ""
		}
	}
	return lines
}

func (h *help) draw(a *app, area chart.Area) {
	body, footer := area.CutBottom(1)
	columns := min(max(body.W/(helpColumn-18), 1), 2)
	width := min(body.W-2, columns*(helpColumn+2))/columns - 2
	lines := a.helpLines(width)
	inside := body.Centre(columns*(width+2)+2, (len(lines)+columns-1)/columns+2).Box(a.Accent.Ink(), a.Key.Text("Help"))
	h.top = max(min(h.top, len(lines)-columns*inside.H), 0)
	for i, line := range lines[h.top:min(len(lines), h.top+columns*inside.H)] {
		inside.Column(i/inside.H, columns).Inset(1, 0).Write(0, i%inside.H, line...)
	}
	a.Mouse.OnWheel(inside, func(by int) { h.top -= 3 * by })
	hints := []kit.Hint{kit.Key(0, "esc", "back")}
	if len(lines) > columns*inside.H {
		hints = append(hints, kit.Key(0, "↑↓ space", "scroll, for how to read each chart"))
	}
	a.DrawHints(footer.Inset(1, 0), hints...)
}

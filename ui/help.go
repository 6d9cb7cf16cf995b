package ui

import (
	_ "embed"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/chart"
	"conewalk/ui/internal/kit"
)

// helpText has headings after "# ", and entries of a term, a tab and its meaning.
//
//go:embed help.txt
var helpText string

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

func (a *app) helpLines(width int) (lines [][]chart.Span) {
	for line := range strings.Lines(helpText) {
		term, meaning, isEntry := strings.Cut(strings.TrimSpace(line), "\t")
		if !isEntry {
			lines = append(lines, nil, kit.Spans(a.Strong.Text(strings.TrimPrefix(term, "# "))))
			continue
		}
		for _, part := range chart.Wrap(meaning, width-helpTerm) {
			left := a.Accent.Ink().Text(term)
			lines, term = append(lines, kit.Spans(left, a.Plain.Text(strings.Repeat(" ", helpTerm-chart.Width(left))+part))), ""
		}
	}
	return lines[1:]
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

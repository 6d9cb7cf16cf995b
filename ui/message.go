package ui

import (
	"strings"

	"conewalk/internal/chart"
)

// message is shown over the view until the next key.
type message struct {
	text    string
	isError bool
}

func (a *app) complain(err error) { a.message = message{err.Error(), true} }

// lines wraps the message. A formula's mistake has two more lines, the formula
// and a pointer under it, which scroll together instead.
func (m message) lines(width int) []string {
	parts := strings.Split(m.text, "\n")
	if len(parts) != 3 || !strings.HasSuffix(parts[2], "^") {
		return chart.Wrap(m.text, width)
	}
	formula, skip := []rune(parts[1]), max(len(parts[2])-width*3/4, 0)
	return append(chart.Wrap(parts[0], width), string(formula[min(skip, len(formula)):]), parts[2][skip:])
}

func (a *app) drawMessage(area chart.Area) {
	if a.message.text == "" {
		return
	}
	frame := a.Accent
	if a.message.isError {
		frame = a.Bad
	}
	lines := a.message.lines(area.W - 4)
	_, box := area.CutBottom(min(len(lines)+2, area.H))
	inside := box.Box(frame.Ink()).Inset(1, 0)
	for y, line := range lines {
		inside.Write(0, y, a.Plain.Text(line))
	}
}

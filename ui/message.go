package ui

import (
	"strings"

	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

// message is shown under the view, or over it in a small window, until the next key.
type message struct {
	text    string
	isError bool
}

func (a *app) showError(err error) { a.message = message{kit.Respell(err.Error()), true} }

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

// besideMessage returns the part of the area that the message leaves, if that
// is enough for a view. A note on a file stays until a key, so it should hide nothing.
func (a *app) besideMessage(area chart.Area) chart.Area {
	rest, _ := area.CutBottom(len(a.message.lines(area.W-4)) + 2)
	if a.message.text == "" || rest.H < minHeight {
		return area
	}
	return rest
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

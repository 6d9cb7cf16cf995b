package ui

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

const minWidth, minHeight = 60, 16

// overlay is a dialogue that takes the keys while it is open.
type overlay interface {
	press(a *app, key tea.KeyMsg)
	draw(a *app, area chart.Area)
}

// View draws a frame.
func (a *app) View() string {
	screen := a.canvas.Begin(a.width, a.height)
	a.Mouse.Forget()
	if screen.W < minWidth || screen.H < minHeight {
		screen.Notice(fmt.Sprintf("The window is too small: %d×%d, and conewalk needs %d×%d. Enlarge it, or press q.", screen.W, screen.H, minWidth, minHeight), a.Plain)
		return a.canvas.String()
	}
	header, rest := screen.CutTop(2)
	body, footer := rest.CutBottom(1)
	a.drawStatus(header.Row(0).Inset(1, 0))
	a.drawTabs(header.Row(1).Inset(1, 0))
	a.DrawHints(footer.Inset(1, 0), a.hints()...)
	a.drawWithMessage(a.drawLesson(body))
	if a.overlay != nil {
		a.Mouse.Forget()
		a.overlay.draw(a, rest)
	}
	return a.canvas.String()
}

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

// drawWithMessage leaves the view the part of the area that the message does not need, if
// that is enough for it. A note on a file stays until a key, so it should hide nothing.
func (a *app) drawWithMessage(area chart.Area) {
	if a.message.text == "" {
		a.drawView(a.Scene, area)
		return
	}
	lines, frame := a.message.lines(area.W-4), a.Accent
	rest, box := area.CutBottom(min(len(lines)+2, area.H))
	if rest.H < minHeight {
		rest = area
	}
	if a.message.isError {
		frame = a.Bad
	}
	a.drawView(a.Scene, rest)
	inside := box.Box(frame.Ink()).Inset(1, 0)
	for y, line := range lines {
		inside.Write(0, y, a.Plain.Text(line))
	}
}

func (a *app) openFirstLesson() { a.openLesson(&lesson.All()[0]) }

// offerLesson points to the first lesson under the first screen, unless the user came with settings.
func (a *app) offerLesson() {
	plain, err := setting.Build(nil)
	a.invited = err == nil && slices.Equal(plain.Flags(), a.Setup.Flags())
}

func (a *app) drawOffer(area chart.Area) chart.Area {
	if !a.invited {
		return area
	}
	rest, row := area.CutBottom(1)
	line := row.Write(1, 0, a.Good.Strong().Text("New here? "), a.Plain.Text("Press "), a.Key.Text("0"), a.Plain.Text(" for a first lesson on what this shows."))
	a.Mouse.OnClick(line, a.openFirstLesson)
	return rest
}

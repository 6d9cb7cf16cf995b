package ui

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/report/chart"
)

const minWidth, minHeight = 60, 16

// overlay is a dialogue that takes the keys while it is open.
type overlay interface {
	press(a *app, key tea.KeyMsg) tea.Cmd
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
	view := a.drawLesson(body)
	a.drawView(a.Scene, a.besideMessage(view))
	a.drawMessage(view)
	if a.overlay != nil {
		a.Mouse.Forget()
		a.overlay.draw(a, rest)
	}
	return a.canvas.String()
}

package ui

import tea "github.com/charmbracelet/bubbletea"

func (a *app) handleMouse(m tea.MouseMsg) {
	if m.Action != tea.MouseActionPress {
		return
	}
	var action func()
	switch m.Button {
	case tea.MouseButtonLeft:
		action = a.Mouse.Click(m.X, m.Y)
	case tea.MouseButtonWheelUp:
		action = a.Mouse.Wheel(m.X, m.Y, 1)
	case tea.MouseButtonWheelDown:
		action = a.Mouse.Wheel(m.X, m.Y, -1)
	}
	if action != nil {
		a.message = message{}
		action()
	}
}

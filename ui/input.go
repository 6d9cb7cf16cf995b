package ui

import tea "github.com/charmbracelet/bubbletea"

// handleKey turns what the terminal sent into single keys.
func (a *app) handleKey(key tea.KeyMsg) tea.Cmd {
	_, typing := a.overlay.(*prompt)
	switch {
	case key.Type == tea.KeyCtrlC:
		a.interrupted = true
		return tea.Quit
	case key.Type == tea.KeyCtrlZ:
		return tea.Suspend
	case key.Paste && !typing: // pasted text is not a run of commands
		return nil
	case key.Alt: // Esc, and another key right behind it
		key.Alt = false
		return tea.Batch(a.handleKey(tea.KeyMsg{Type: tea.KeyEsc}), a.handleKey(key))
	case key.Type == tea.KeyRunes && len(key.Runes) > 1 && !typing: // fast typing arrives in one piece
		first, rest := key, key
		first.Runes, rest.Runes = key.Runes[:1], key.Runes[1:]
		return tea.Batch(a.handleKey(first), a.handleKey(rest))
	}
	return a.pressKey(key)
}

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

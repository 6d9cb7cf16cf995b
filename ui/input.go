package ui

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"
)

// handleKey turns what the terminal sent into single keys.
func (a *app) handleKey(key tea.KeyMsg) tea.Cmd {
	_, typing := a.overlay.(*prompt)
	switch {
	case key.Type == tea.KeyCtrlC:
		a.interrupted = true
		return tea.Quit
	case key.Type == tea.KeyCtrlZ:
		return suspend()
	case key.Paste && !typing: // pasted text is not a run of commands
		return nil
	case key.Alt && followsEsc(key, typing):
		key.Alt = false
		return tea.Batch(a.handleKey(tea.KeyMsg{Type: tea.KeyEsc}), a.handleKey(key))
	case key.Alt && !typing:
		return nil
	case key.Type == tea.KeyRunes && len(key.Runes) > 1 && !typing: // fast typing arrives in one piece
		first, rest := key, key
		first.Runes, rest.Runes = key.Runes[:1], key.Runes[1:]
		return tea.Batch(a.handleKey(first), a.handleKey(rest))
	}
	return a.pressKey(key)
}

// followsEsc guesses whether Alt and a key was Esc with that key right behind
// it, which is sent the same way. It says so only of keys that change no setting.
func followsEsc(key tea.KeyMsg, typing bool) bool {
	keys := ":?q123456789"
	if typing {
		keys = ":"
	}
	return len(key.Runes) == 1 && strings.ContainsRune(keys, key.Runes[0])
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

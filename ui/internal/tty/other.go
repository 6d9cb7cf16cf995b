//go:build !unix

package tty

import tea "github.com/charmbracelet/bubbletea"

const (
	controllingTerminal = "CONIN$"
	// On a Windows console bubbletea reads events, not bytes, and a reply would come as keys.
	readsReplies = false
)

// Suspend does nothing on a system without job control.
func Suspend(func(error) tea.Msg) tea.Cmd { return nil }

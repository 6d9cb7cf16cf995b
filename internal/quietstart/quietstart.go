// Package quietstart stops bubbletea's init from asking the terminal for its
// background colour, which stalls every command for five seconds on a terminal
// that never answers. The explorer asks for itself.
//
// Go initializes packages in the order of their import paths, so this one runs first.
package quietstart

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }

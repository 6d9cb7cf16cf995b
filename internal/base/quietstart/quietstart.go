// Package quietstart stops bubbletea's init from asking the terminal for its
// background colour, which stalls a program for five seconds on a terminal
// that never answers. The explorer asks for itself.
//
// Of the packages whose imports are ready, Go initializes the first by import
// path, so this one runs between lipgloss and bubbletea.
package quietstart

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }

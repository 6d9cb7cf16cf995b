package ui

import (
	"errors"
	"os"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/term"
	"github.com/muesli/termenv"

	"conewalk/ui/internal/kit"
)

// ErrNoTerminal means that standard input or output is not a terminal.
var ErrNoTerminal = errors.New("the explorer needs a terminal")

func checkTerminal() error {
	if !term.IsTerminal(os.Stdin.Fd()) || !term.IsTerminal(os.Stdout.Fd()) {
		return ErrNoTerminal
	}
	return nil
}

func detectTheme() kit.Theme {
	profile := termenv.NewOutput(os.Stdout, termenv.WithTTY(true)).EnvColorProfile()
	choice := os.Getenv("CONEWALK_THEME")
	dark := choice != "light" && (choice == "dark" || profile == termenv.Ascii || termenv.NewOutput(os.Stdout).HasDarkBackground())
	return kit.NewTheme(profile, dark)
}

func (a *app) runInTerminal() error {
	_, err := tea.NewProgram(a, tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithoutSignalHandler()).Run()
	return err
}

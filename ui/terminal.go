package ui

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/term"
	"github.com/muesli/termenv"

	_ "conewalk/internal/base/quietstart" // for every program that imports this package
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/tty"
)

// ErrNoTerminal means that there is no terminal to draw on, or none to take keys from.
var ErrNoTerminal = errors.New("the explorer needs a terminal")

func openKeyboard() (*tty.Input, error) {
	if !term.IsTerminal(os.Stdout.Fd()) {
		return nil, ErrNoTerminal
	}
	if os.Getenv("TERM") == "dumb" {
		return nil, fmt.Errorf("%w that can move its cursor, which TERM=dumb cannot", ErrNoTerminal)
	}
	keyboard, err := tty.Open()
	if err != nil {
		return nil, ErrNoTerminal
	}
	return keyboard, nil
}

// guessTheme returns the theme to start with, and whether the terminal should be asked for a better one.
func guessTheme() (theme kit.Theme, ask bool) {
	profile := termenv.NewOutput(os.Stdout, termenv.WithTTY(true)).EnvColorProfile()
	if choice := os.Getenv("CONEWALK_THEME"); choice == "light" || choice == "dark" {
		return kit.NewTheme(profile, choice == "dark"), false
	}
	colours := strings.Split(os.Getenv("COLORFGBG"), ";")
	background, _ := strconv.Atoi(colours[len(colours)-1])
	light := background == 7 || background >= 9 && background <= 15
	return kit.NewTheme(profile, !light), profile != termenv.Ascii
}

func suspend() tea.Cmd { return tty.Suspend(func(err error) tea.Msg { return resumeMsg{err} }) }

// resumeMsg follows Ctrl+Z, with an error if the program could not stop.
type resumeMsg struct{ err error }

func (a *app) runOnTerminal(keyboard *tty.Input) error {
	program := tea.NewProgram(a, tea.WithInput(keyboard), tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithoutSignalHandler())
	keyboard.Send, a.changes.patience = program.Send, changePatience
	_, err := program.Run()
	return err
}

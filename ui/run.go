// Package ui is the explorer: a terminal program that runs a chain for each
// metric and draws it against its law while the user changes the settings.
//
// Importing it tells lipgloss that the background is dark, so that no program
// waits for the terminal before main. One with adaptive colours of its own
// should call lipgloss.SetHasDarkBackground.
package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/term"
	"github.com/muesli/termenv"

	"conewalk/energy"
	_ "conewalk/internal/base/quietstart" // for every program that imports this package
	"conewalk/internal/base/task"
	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/internal/report/export"
	"conewalk/model"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/tty"
)

// Run opens the explorer on an experiment, and prints the results when the user
// quits. After Ctrl+C, or when the context ends, it restores the terminal and
// returns [context.Canceled]. It handles no signals: pass a context that does.
func Run(ctx context.Context, c model.Config) error {
	if traits := energy.TraitsOf(c.Energy); traits.Custom { // a pointer can be compared, as the explorer does with settings
		c.Energy = &trait.Described{Name: setting.EnergyName(c.Energy), Func: c.Energy.Eval, Traits: traits}
	}
	setup, err := setting.OfProblem(c)
	if err != nil {
		return err
	}
	return Explore(ctx, setup, nil, "")
}

// Explore is the entry of the conewalk command. Its parameters are internal
// types, so it is no part of the library: use [Run].
func Explore(ctx context.Context, setup setting.Setup, first *lesson.Lesson, out string) error {
	keyboard, err := openKeyboard()
	if err != nil {
		return err
	}
	defer func() { _ = keyboard.Close() }()
	theme, ask := guessTheme()
	a := newApp(ctx, theme)
	a.saveAs, a.askBackground = out, ask
	a.adopt(setup)
	if first != nil {
		a.openLesson(first)
	} else {
		a.offerLesson()
	}
	program := tea.NewProgram(a, tea.WithInput(keyboard), tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithoutSignalHandler())
	keyboard.Send, a.changes.patience = program.Send, changePatience
	_, err = program.Run()
	interrupted := a.interrupted || ctx.Err() != nil || err != nil
	if !interrupted {
		a.catchUp(ctx)
	}
	if ctx.Err() != nil || errors.Is(err, syscall.EIO) { // a hangup, which needs no message
		err = nil
	}
	err = cmp.Or(a.close(), err)
	run, whole := a.results()
	run.Partial = interrupted
	if whole {
		err = cmp.Or(err, a.printResults(run))
	} else if a.saveWanted && !interrupted {
		err = cmp.Or(err, errors.New("nothing was saved, because the chains had not started yet"))
	}
	if err == nil && interrupted {
		return context.Canceled
	}
	return err
}

// printResults saves and prints what the user would otherwise lose with the screen.
func (a *app) printResults(run export.Run) (err error) {
	if a.saveAs != "" || a.saveWanted {
		run.Slide = a.slide()
		_, err = a.saves.write(a.saveName(), run)
	}
	_ = run.WriteText(os.Stdout) // the terminal may be gone
	for _, path := range a.saves.paths {
		fmt.Println("Saved in", text.Line(path))
	}
	if command := a.Setup.Command(); command != "" {
		fmt.Printf("\nTo return to this setup:\n  %s\n", command)
	}
	for _, r := range run.Results {
		if errors.Is(r.Err, task.ErrPanic) {
			err = cmp.Or(err, r.Err)
		}
	}
	return err
}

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

// resumed follows Ctrl+Z, with an error if the program could not stop.
func resumed(err error) tea.Msg {
	return event(func(a *app) {
		if err != nil {
			a.showError(err)
		}
	})
}

// saves writes results off the screen's goroutine, one save at a time.
type saves struct {
	running sync.WaitGroup
	mu      sync.Mutex
	paths   []string
}

// write saves into a new directory, so that nothing is ever overwritten.
func (s *saves) write(name string, run export.Run) (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	folder, err := export.NewFolder(name)
	if err == nil {
		_, err = folder.Save(run.Files())
	}
	if err == nil {
		s.paths = append(s.paths, folder.Path())
	}
	return folder.Path(), err
}

// results reports false while a chain has no snapshot.
func (a *app) results() (export.Run, bool) {
	run := export.Run{Setup: a.Setup}
	for _, c := range a.Started() {
		result := c.Result
		if c.Cooling == nil || c.Cooling.Over { // without the screen's hysteresis
			result = c.Plain()
		}
		run.Results = append(run.Results, result)
	}
	return run, len(run.Results) == len(a.Setup.Jobs)
}

// slide draws the view again for a white page. It keeps about the height that it
// has on the screen, and so its layout, unless that would make the text too small to project.
func (a *app) slide() *chart.Canvas {
	const fewestRows, mostRows = 24, 36
	s, canvas, rows := a.Scene, chart.NewVectorCanvas(), min(max(a.height, fewestRows), mostRows)-1
	s.Theme, s.Mouse, s.OnSlide = kit.NewTheme(termenv.TrueColor, false), new(kit.Mouse), true
	title, view := canvas.Begin(export.SlideColumns(rows), rows).CutTop(2)
	s.DrawItems(title.Inset(1, 0), 2, a.problemItems(s, title.W)...)
	a.drawView(s, view)
	return canvas
}

func (a *app) saveName() string {
	return cmp.Or(a.saveAs, time.Now().Format("conewalk-20060102-150405"))
}

func (a *app) askToSave() {
	a.saveWanted = true
	a.Say("Saving…")
	a.Redraw()
}

// saveIfWanted waits until the snapshots are of the setup that is saved with them.
func (a *app) saveIfWanted() tea.Cmd {
	if !a.saveWanted || !a.upToDate() {
		return nil
	}
	a.saveWanted, a.Chains = false, a.session.Snapshots()
	run, _ := a.results()
	run.Slide = a.slide()
	name, done := a.saveName(), make(chan event, 1)
	a.saves.running.Go(func() {
		path, err := a.saves.write(name, run)
		done <- func(a *app) {
			if err != nil {
				a.showError(err)
			} else {
				a.Say("Saved in " + path + "\nslide.png and slide.svg show this view. The draws and their figures are beside them.")
			}
		}
	})
	return func() tea.Msg { return <-done }
}

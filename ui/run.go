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
	"syscall"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/export"
	"conewalk/model"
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
	err = a.runOnTerminal(keyboard)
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

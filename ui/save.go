package ui

import (
	"cmp"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"conewalk/internal/report/export"
)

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
		err = folder.Write(run.Files())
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

func (a *app) saveName() string {
	return cmp.Or(a.saveAs, time.Now().Format("conewalk-20060102-150405"))
}

// saveIfWanted waits until the snapshots are of the setup that is saved with them.
func (a *app) saveIfWanted() tea.Cmd {
	if !a.saveWanted || !a.upToDate() {
		return nil
	}
	a.saveWanted, a.Chains = false, a.session.Snapshots()
	run, _ := a.results()
	name, done := a.saveName(), make(chan event, 1)
	a.saves.running.Go(func() {
		path, err := a.saves.write(name, run)
		done <- func(a *app) {
			if err != nil {
				a.showError(err)
			} else {
				a.Say("Saved in " + path)
			}
		}
	})
	return func() tea.Msg { return <-done }
}

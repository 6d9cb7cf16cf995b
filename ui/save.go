package ui

import (
	"cmp"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"conewalk/internal/report/chart"
	"conewalk/internal/report/export"
	"conewalk/ui/internal/kit"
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

package ui

import (
	"fmt"
	"sync"

	"conewalk/internal/input/lesson"
)

// ownLesson is where pages go unless a lesson was opened from a file.
const ownLesson = "conewalk-lesson.txt"

// author writes what is on the screen into a lesson, as a new page.
type author struct {
	path    string
	writing sync.Mutex
}

func (a *app) writePage() { a.inTurn(func() { a.author.write(a) }) }

func (w *author) write(a *app) {
	path, moment := w.path, lesson.Moment{Setup: a.Setup, View: a.shown.Name, Pace: paces[*a.shown.paceIndex]}
	if a.expanded > 0 {
		moment.Chart = a.shown.Charts[a.expanded-1].Name
	}
	a.saves.running.Add(1) // leaving waits for it
	a.changes.planning = a.inBackground(a.showError, func() (event, error) {
		defer a.saves.running.Done()
		w.writing.Lock()
		defer w.writing.Unlock()
		l, err := lesson.Append(path, moment)
		if err != nil {
			return nil, fmt.Errorf("no page was written: %w", err)
		}
		return func(a *app) {
			if c := a.lesson; c != nil && c.Path == path && c.page < len(l.Pages) {
				c.Lesson = l
			}
			a.Say(fmt.Sprintf("Wrote page %d of %s. Edit its text there, and open it with conewalk learn.", len(l.Pages), path))
		}, nil
	})
}

package ui

import (
	"cmp"
	"fmt"
	"strings"
	"sync"

	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/plan"
	"conewalk/ui/internal/kit"
)

const (
	readableWidth = 116
	// roomyHeight is where there is room for a blank line between paragraphs.
	roomyHeight = 36
)

// lessonState is the user's place in a lesson.
type lessonState struct {
	*lesson.Lesson
	page   int
	asking bool // the page's question is shown, and not yet its text
	// A long text is shown a part at a time. It starts at the line top, and the next
	// part at the line more, if that is not 0.
	top, more int
	// restore brings back what the user had before the lesson.
	restore func()
}

func (a *app) openLesson(l *lesson.Lesson) {
	if a.lesson == nil {
		c := &lessonState{restore: a.remember()}
		a.lesson = c
		a.inTurn(func() { c.restore = a.remember() }) // with the changes under way, unless esc cancels them
	}
	a.lesson.Lesson, a.author.path = l, cmp.Or(l.Path, a.author.path)
	a.turnTo(0)
}

// remember notes the setup and the screen.
func (a *app) remember() (restore func()) {
	scene, shown, expanded, paces := a.Scene, a.shown, a.expanded, map[*int]int{}
	for _, t := range a.tabs {
		paces[t.paceIndex] = *t.paceIndex
	}
	return func() {
		a.Tolerance = scene.Tolerance
		a.adopt(scene.Setup)
		a.startAfresh()
		a.followFeatures() // which may choose a view for the problem, as if it were new
		a.Focus, a.Paused, a.Observable, a.Pinned = scene.Focus, scene.Paused, scene.Observable, scene.Pinned
		a.shown, a.expanded = shown, expanded
		for index, pace := range paces {
			*index = pace
		}
	}
}

func (a *app) leaveLesson() {
	c := a.lesson
	a.lesson = nil
	a.inTurn(func() { c.restore() })
}

func (a *app) turnTo(page int) {
	c := a.lesson
	*c = lessonState{Lesson: c.Lesson, page: page, asking: c.Pages[page].Question != "", restore: c.restore}
	a.enterPage(c.Lesson, c.Pages[page])
}

// turnPage reports whether the key was one of the lesson's.
func (a *app) turnPage(key string) bool {
	switch c := a.lesson; {
	case key == "N" || key == "pgup" || key == "backspace":
		a.turnBack()
	case key != "n" && key != "pgdown" && key != "enter":
		return false
	case c.more > 0:
		c.top, c.more = c.more, 0
	case c.asking:
		c.asking, c.top = false, 0
		a.applyLine(c.Lesson, c.Pages[c.page].Reveal)
	case c.page+1 < len(c.Pages):
		a.turnTo(c.page + 1)
	case c.Path != "":
		a.leaveLesson()
	default:
		next := lessonPicker()
		next.move(c.Number + 1)
		a.leaveLesson()
		a.overlay = next
	}
	return true
}

// turnBack replays the pages on which the one before may build.
func (a *app) turnBack() {
	c := a.lesson
	page := max(c.page-1, 0)
	if c.top > 0 {
		page = c.page
	}
	first := page
	for first > 0 && c.Pages[first].Set.Values[setting.PresetName] == "" {
		first--
	}
	if c.Pages[first].Set.Values[setting.PresetName] == "" {
		a.Change(setting.Values{setting.PresetName: setting.Presets[0].Name})
	}
	for i, earlier := range c.Pages[:page] {
		if i < first {
			earlier.Set, earlier.Reveal = lesson.Change{}, lesson.Change{}
		}
		a.enterPage(c.Lesson, earlier)
		a.applyLine(c.Lesson, earlier.Reveal)
	}
	a.turnTo(page)
}

func (a *app) enterPage(l *lesson.Lesson, page lesson.Page) {
	if values := page.Set.Values; values != nil {
		if values[setting.PresetName] != "" {
			a.Tolerance = plan.DefaultTolerance
		}
		if values[setting.PresetName] != "" && values[setting.Beta] != "" { // so that b knows which β to return to from ∞
			a.applyLine(l, lesson.Change{Line: page.Set.Line, Values: setting.Values{setting.PresetName: values[setting.PresetName]}})
		}
		a.applyLine(l, page.Set)
		a.inTurn(a.startAfresh)
	}
	a.inTurn(func() {
		if t, chart, err := a.findChart(page); t != nil && err == nil {
			a.show(t)
			a.expanded = chart
		}
		if page.Pace > 0 {
			a.setPace(page.Pace)
		}
	})
}

func (a *app) applyLine(l *lesson.Lesson, change lesson.Change) {
	if change.Values == nil {
		return
	}
	a.change(change.Values, func(err error) { a.showError(l.At(change.Line, err)) })
	a.inTurn(func() {
		if !a.message.isError && !change.Values.ReadsFile() { // the page speaks for a preset's notes
			a.message = message{}
		}
	})
}

// startAfresh leaves nothing of earlier pages, or of what the student tried.
func (a *app) startAfresh() {
	a.session.Restart()
	a.Focus, a.Paused, a.Observable, a.Pinned = "", false, observable.D, nil
	for _, t := range a.tabs {
		if view, ok := t.view.(interface{ Restart() }); ok {
			view.Restart()
		}
	}
}

// drawLesson returns what is left of the area for the view.
func (a *app) drawLesson(area chart.Area) chart.Area {
	c := a.lesson
	if c == nil {
		return a.drawOffer(area)
	}
	page, title, next := c.Pages[c.page], c.Title, "next"
	spans := a.marked(page.Text, area.H >= roomyHeight)
	if c.asking {
		spans, next = append(kit.Spans(a.Good.Strong().Text("Predict: ")), a.marked(page.Question, false)...), "reveal"
	} else if c.page+1 == len(c.Pages) {
		next = "finish"
	}
	lines, room := chart.WrapSpans(min(area.W-4, readableWidth), spans...), max(area.H/2-2, 6)
	c.top, c.more = min(c.top, len(lines)-1), 0
	if lines = lines[c.top:]; len(lines) > room {
		lines, c.more, next = lines[:room], c.top+room, "more"
	}
	if c.Path == "" {
		title = fmt.Sprintf("%d. %s", c.Number, title)
	}
	rest, box := area.CutBottom(len(lines) + 2)
	inside := box.Box(a.Accent.Ink(), a.Key.Text(title)).Inset(1, 0)
	turn := box.Inset(1, 0).WriteRight(box.H-1, a.Dim.Text(fmt.Sprintf(" %d/%d  ", c.page+1, len(c.Pages))),
		a.Key.Text("n"), a.Dim.Text(" "+next+"  "), a.Key.Text("N"), a.Dim.Text(" back  "), a.Key.Text("esc"), a.Dim.Text(" leave "))
	a.Mouse.OnClick(turn, func() { a.turnPage("n") })
	for y, line := range lines {
		inside.Write(0, y, line...)
	}
	return rest
}

// marked shows what is between backquotes as a key.
func (a *app) marked(text string, spaced bool) (spans []chart.Span) {
	if spaced {
		text = strings.ReplaceAll(text, "\n", "\n\n")
	}
	for i, part := range strings.Split(text, "`") {
		spans = append(spans, []chart.Style{a.Plain, a.Key}[i%2].Text(part))
	}
	return spans
}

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

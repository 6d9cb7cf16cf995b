package ui

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"conewalk/internal/chart"
	"conewalk/internal/lesson"
	"conewalk/internal/setting"
	"conewalk/ui/internal/kit"
)

const (
	readableWidth = 116
	// roomyHeight is where there is room for a blank line between paragraphs.
	roomyHeight = 36
)

// course is the user's place in a lesson.
type course struct {
	*lesson.Lesson
	page int
}

func (a *app) openLesson(l *lesson.Lesson) {
	a.course = &course{Lesson: l}
	a.enterPage(a.course.Pages[0])
}

// turnPage reports whether the key was one of the lesson's.
func (a *app) turnPage(key string) bool {
	switch c := a.course; {
	case key == "N" || key == "pgup" || key == "backspace":
		// A page may build on those before it, so they are replayed.
		c.page = max(c.page-1, 0)
		for _, page := range c.Pages[:c.page+1] {
			a.enterPage(page)
		}
	case key != "n" && key != "pgdown" && key != "enter":
		return false
	case c.page+1 < len(c.Pages):
		c.page++
		a.enterPage(c.Pages[c.page])
	default:
		next := lessonPicker()
		next.move(c.Number)
		a.course, a.overlay = nil, next
	}
	return true
}

func (a *app) enterPage(page lesson.Page) {
	if page.Settings != nil {
		values := setting.Values{}
		for _, line := range page.Settings {
			one, _ := setting.ParseLine(line) // the lessons' test checks every line
			maps.Copy(values, one)
		}
		// By way of the preset, so that b knows which β to return to from ∞.
		a.Change(setting.Values{setting.PresetName: values[setting.PresetName]})
		a.Change(values)
		a.inTurn(a.session.Restart)
		a.Focus, a.Paused = "", false
	}
	for _, t := range a.tabs {
		if strings.EqualFold(t.Name, page.View) {
			a.show(t)
			a.expanded = 1 + slices.IndexFunc(t.Charts, func(c kit.Chart) bool { return c.Name == page.Chart })
		}
	}
	if page.Pace > 0 {
		a.setPace(page.Pace)
	}
}

// drawLesson returns what is left of the area for the view.
func (a *app) drawLesson(area chart.Area) chart.Area {
	if a.course == nil {
		return area
	}
	c, text := a.course, a.course.Pages[a.course.page].Text
	if area.H >= roomyHeight {
		text = strings.ReplaceAll(text, "\n", "\n\n")
	}
	lines := chart.Wrap(text, min(area.W-4, readableWidth))
	rest, box := area.CutBottom(len(lines) + 2)
	inside := box.Box(a.Accent.Ink(), a.Key.Text(fmt.Sprintf("%d. %s", c.Number, c.Title))).Inset(1, 0)
	next := " next  "
	if c.page+1 == len(c.Pages) {
		next = " finish  "
	}
	turn := box.Inset(1, 0).WriteRight(box.H-1, a.Dim.Text(fmt.Sprintf(" %d/%d  ", c.page+1, len(c.Pages))), a.Key.Text("n"), a.Dim.Text(next), a.Key.Text("N"), a.Dim.Text(" back "))
	a.Mouse.OnClick(turn, func() { a.turnPage("n") })
	isKey := false
	for y, line := range lines {
		var parts []chart.Span
		for i, part := range strings.Split(line, "`") {
			isKey = isKey != (i > 0)
			if isKey {
				parts = append(parts, a.Key.Text(part))
			} else {
				parts = append(parts, a.Plain.Text(part))
			}
		}
		inside.Write(0, y, parts...)
	}
	return rest
}

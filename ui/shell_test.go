package ui

import (
	"errors"
	"testing"

	"conewalk/internal/chart"
	"conewalk/internal/lesson"
	"conewalk/internal/setting"
	"conewalk/ui/internal/kit"
)

// blank is a view that draws nothing.
type blank struct{}

func (blank) Info() kit.Info             { return kit.Info{} }
func (blank) Draw(kit.Scene, chart.Area) {}

// bareStage leaves the view's area empty, so that a change to a view leaves the shell's frames alone.
func bareStage(t *testing.T, name string, values setting.Values) (*album, stage) {
	a, s := newAlbum(t, name), newStage(t, values)
	a.whole, s.shown.view = true, blank{}
	return a, s
}

func TestGoldenBars(t *testing.T) {
	a, s := bareStage(t, "bars", setting.Values{setting.Curvature: "off"})
	a.addSizes("running", s)
	s.press("space")
	s.complain(errors.New("position 7: unknown name\nl^4 + y\n      ^"))
	a.addSizes("paused, with a message", s)
	s.resize(50, 10)
	a.add("too small", s)
}

func TestGoldenHelp(t *testing.T) {
	a, s := bareStage(t, "help", nil)
	s.press("?")
	a.addSizes("the top", s)
	s.press("space", "space", "space", "space", "space", "space")
	a.addSizes("scrolled", s)
}

func TestGoldenPicker(t *testing.T) {
	a, s := bareStage(t, "picker", nil)
	s.press("p", "down")
	a.addSizes("presets", s)
	s.press("esc", "l")
	a.addSizes("lessons", s)
}

func TestGoldenPrompt(t *testing.T) {
	a, s := bareStage(t, "prompt", nil)
	s.press(":", "beta 0.37", "left")
	a.addSizes("typing", s)
}

func TestGoldenLesson(t *testing.T) {
	a, s := bareStage(t, "lesson", nil)
	page := lesson.Page{Text: "A page names its keys, such as `b` and `:dt 0.01`, and is long enough to be wrapped at either of the two sizes of the window.\nIt has a second paragraph."}
	s.openLesson(&lesson.Lesson{Number: 3, Title: "A made-up lesson", Pages: []lesson.Page{page, page}})
	a.addSizes("the first page", s)
}

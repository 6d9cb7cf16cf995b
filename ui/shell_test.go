package ui

import (
	"errors"
	"testing"

	"conewalk/internal/chart"
	"conewalk/internal/lesson"
	"conewalk/internal/setting"
)

// bareStage leaves the view's area empty, so that a change to a view leaves the shell's frames alone.
func bareStage(t *testing.T, name string, values setting.Values) (*album, stage) {
	drawn := views[liveView].draw
	views[liveView].draw = func(*app, chart.Area) {}
	t.Cleanup(func() { views[liveView].draw = drawn })
	a := newAlbum(t, name)
	a.whole = true
	return a, newStage(t, values)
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

package ui

import (
	"errors"
	"strconv"
	"testing"

	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

// standIn is a view that draws nothing but its expanded chart.
type standIn string

func (v standIn) Info() kit.Info {
	return kit.Info{
		Name: string(v), Hints: []kit.Hint{kit.Key(0, "z", "its key")},
		Charts: []kit.Chart{{Name: "detail", Draw: func(s kit.Scene, area chart.Area) { area.Notice("all of the area", s.Plain) }}},
	}
}

func (standIn) Draw(kit.Scene, chart.Area) {}

func (standIn) Press(s kit.Scene, key string) bool {
	if key == "z" {
		s.Shell.Say("z was pressed")
	}
	return key == "z"
}

// bareStage has stand-ins for the views, so that a change to a view leaves the shell's frames alone.
func bareStage(t *testing.T, name string, values setting.Values) (*album, stage) {
	a, s := newAlbum(t, name), newStage(t, values)
	a.whole, s.tabs = true, newTabs([]kit.View{standIn("First"), standIn("Second")})
	s.show(s.tabs[0])
	return a, s
}

func TestAViewNeedsOnlyALineInTheList(t *testing.T) {
	t.Parallel()
	s := newStage(t, nil)
	s.resize(200, 200)
	s.tabs = newTabs(append(newViews(), standIn("Newcomer")))
	number := strconv.Itoa(len(s.tabs))
	s.press(number, "e", "z")
	s.expect(number+" Newcomer", "z its key", "▸ detail", "all of the area", "z was pressed")
	s.press("?")
	s.expect("1 … " + number)
}

func TestGoldenBars(t *testing.T) {
	t.Parallel()
	a, s := bareStage(t, "bars", setting.Values{setting.Curvature: "off"})
	a.addSizes("running", s)
	s.press("space")
	s.showError(errors.New("position 7: unknown name\nl^4 + y\n      ^"))
	a.addSizes("paused, with a message", s)
	s.resize(50, 10)
	a.add("too small", s)
}

package ui

import (
	"testing"

	"conewalk/internal/setting"
)

func TestGoldenGeometry(t *testing.T) {
	a, s := newAlbum(t, "geometry"), newStage(t, setting.Values{setting.PresetName: "cone"})
	s.press("4")
	a.addSizes("the cone", s)
	s.press("up", "up", "left")
	a.add("turned", s)

	s = newStage(t, nil)
	s.press("4")
	a.addSizes("a block of a larger matrix", s)
	a.addExpanded(s)

	s = newStage(t, setting.Values{setting.Size: "40", setting.Method: "mala"})
	s.press("4")
	a.add("too large for the cone", s)
}

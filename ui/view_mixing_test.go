package ui

import (
	"testing"

	"conewalk/internal/setting"
)

func TestGoldenMixing(t *testing.T) {
	a, s := newAlbum(t, "mixing"), newStage(t, nil)
	s.press("2")
	s.fixed[1].Dt = 0.05
	a.addSizes("mixing well, and near the limit", s)
	a.addExpanded(s)

	s = newStage(t, setting.Values{setting.Method: "mala"})
	s.press("2")
	s.fixed[0].Acceptance, s.fixed[1].RHat = 0.1, 1.3
	a.add("MALA, rejected and unsettled", s)
}

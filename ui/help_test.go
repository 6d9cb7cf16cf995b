package ui

import "testing"

func TestGoldenHelp(t *testing.T) {
	a, s := bareStage(t, "help", nil)
	s.press("?")
	a.addSizes("the top", s)
	s.press("space")
	a.add("scrolled", s)
}

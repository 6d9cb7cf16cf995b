package ui

import "testing"

func TestGoldenPicker(t *testing.T) {
	t.Parallel()
	a, s := bareStage(t, "picker", nil)
	s.overlay = &picker{title: "Made-up presets", first: 1, names: []string{"first", "the second", "third"}, notes: []string{"with a note", "", "with a much longer note than that"}}
	s.press("down")
	a.addSizes("on the second", s)
}

package ui

import "testing"

func TestGoldenPicker(t *testing.T) {
	t.Parallel()
	a, s := bareStage(t, "picker", nil)
	s.overlay = &picker{title: "Made-up presets", rows: []choice{
		{"Some", "1", "first", "with a note", nil}, {"Some", "2", "the second", "", nil}, {"Others", "", "third", "with a much longer note than that", nil},
	}}
	s.press("down")
	a.addSizes("on the second", s)
}

package ui

import (
	"strings"
	"testing"

	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
)

func TestEveryChartMakesASlideWithoutTheTerminalsDots(t *testing.T) {
	t.Parallel()
	s := newStage(t, setting.Values{setting.PresetName: "cone"})
	s.addChecks()
	s.Chains = s.fixed
	for _, s.shown = range s.tabs {
		for s.expanded = range len(s.shown.Charts) + 1 {
			var words strings.Builder
			curves := 0
			for _, shape := range s.slide().Shapes(chart.RGB(0), chart.RGB(0xffffff)) {
				words.WriteString(shape.Text + " ")
				if len(shape.Points) > 10 {
					curves++
				}
			}
			isDots := func(r rune) bool { return r >= '⠀' && r <= '⣿' }
			if text := words.String(); !strings.Contains(text, "β 1") || strings.ContainsFunc(text, isDots) || strings.Contains(text, "applies it") {
				t.Errorf("chart %d of %s has the words %s", s.expanded, s.shown.Name, text)
			}
			if s.expanded == 0 && curves < 2 && (s.shown.Name == "Live" || s.shown.Name == "Mixing" || s.shown.Name == "Geometry") {
				t.Errorf("%s has %d curves", s.shown.Name, curves)
			}
		}
	}
}

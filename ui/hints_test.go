package ui

import (
	"slices"
	"strings"
	"testing"

	"github.com/muesli/termenv"

	"conewalk/energy"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

func TestNoKeyHasTwoHints(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	for _, d.shown = range d.tabs {
		hints := d.hints()
		for i, hint := range hints {
			if slices.ContainsFunc(hints[i+1:], hint.Shadows) {
				t.Errorf("%s hints twice at %v", d.shown.Name, hint)
			}
		}
	}
}

func TestHelpListsEveryFeaturesKey(t *testing.T) {
	t.Parallel()
	d, listed := open(t, nil), []string{}
	for _, topic := range d.helpSections()[1].topics {
		listed = append(listed, strings.Fields(topic.Term)...)
	}
	for _, h := range d.hotkeys {
		if !slices.Contains(listed, h.key) {
			t.Errorf("the help lacks %q", h.key)
		}
	}
}

func TestAWarningHasItsOwnOf16Colours(t *testing.T) {
	t.Parallel()
	for _, dark := range []bool{true, false} {
		th := kit.NewTheme(termenv.ANSI, dark)
		if slices.Contains([]chart.Color{th.Metric(energy.Embedded), th.Metric(energy.BuresWasserstein), th.Metric(energy.Flat), th.Good, th.Bad, th.Accent, th.Ink, th.Label, th.Axis}, th.Warn) {
			t.Errorf("dark is %t, and a warning shares its colour", dark)
		}
	}
}

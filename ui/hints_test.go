package ui

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/muesli/termenv"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/study"
	"conewalk/model"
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

func TestHelpListsEveryKey(t *testing.T) {
	t.Parallel()
	d, listed := open(t, nil), []string{}
	for _, topic := range d.helpSections()[1].topics {
		listed = append(listed, strings.Fields(topic.term)...)
	}
	for key := range strings.FieldsSeq("b B d D tab c m space . < > r R a f o k w s e esc : p 0 l ? q") {
		if !slices.Contains(listed, key) {
			t.Errorf("the help lacks %q", key)
		}
	}
}

func (d driver) footer() string {
	screen := d.screen()
	return screen[strings.LastIndex(screen, "\n"):]
}

func TestTheFooterListsWhatAppliesNow(t *testing.T) {
	t.Parallel()
	d := open(t, rankOne(setting.Values{}))
	check := func(wanted, unwanted string) {
		t.Helper()
		for hint := range strings.SplitSeq(wanted, ",") {
			if !strings.Contains(d.footer(), hint) {
				t.Errorf("%s lacks %q: %s", d.shown.Name, hint, d.footer())
			}
		}
		if strings.Contains(d.footer(), unwanted) {
			t.Errorf("%s offers %q: %s", d.shown.Name, unwanted, d.footer())
		}
	}
	check("e CDFs,p problem,m method,s save,: set,? help", "cool")
	d.resize(100, 30)
	for _, d.shown = range d.tabs {
		check("s save,: set", "pin")
	}
	d.resize(200, 30)
	d.press("1", "space", "e")
	check("space resume,esc back,d/D", "pause")
	d.set("method hmc")
	check("b/B", "d/D")
}

func TestALessonAloneSaysWhatEscDoes(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.resize(200, 40)
	d.tuning().Search = func(ctx context.Context, _ model.Config, _ float64, _ func(int, study.Ladder)) ([]study.Ladder, error) {
		<-ctx.Done()
		return nil, nil
	}
	d.press("3")
	d.expect("esc stop")
	if d.press("0", "3"); !d.tuning().Running() || strings.Count(d.screen(), "esc ") != 1 {
		t.Errorf("esc should have one meaning:\n%s", d.screen())
	}
	if d.press("esc"); d.lesson != nil {
		t.Error("esc did not leave the lesson")
	}
}

func TestATabThatCannotServeTheProblemIsDimmed(t *testing.T) {
	t.Parallel()
	for preset, dimmed := range map[string]bool{"quadratic": false, "cars": true} {
		s := newStage(t, setting.Values{setting.PresetName: preset})
		if s.useProfile(termenv.Ascii); strings.Contains(s.frame(), "(6 Integral)") != dimmed {
			t.Errorf("%s:\n%s", preset, s.frame())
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

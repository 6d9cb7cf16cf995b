package setting

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"conewalk/energy"
)

const (
	harman = "../matfile/testdata/harman-r.csv"
	holes  = "../../../energy/testdata/holes-harman.csv"
	cities = "data/cities.csv"
	cars   = "data/cars.csv"
)

func fileOf(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustChange(t *testing.T, s Setup, values Values) Setup {
	t.Helper()
	s, err := s.With(values)
	if err != nil {
		t.Fatal(values, err)
	}
	return s
}

func noted(s Setup, words string) bool {
	return slices.ContainsFunc(s.Notes, func(note string) bool { return strings.Contains(note, words) })
}

func TestTheAutomaticBetaSaysItsRule(t *testing.T) {
	for _, c := range []struct {
		values Values
		want   float64
		rule   string
	}{
		{Values{Target: cars}, 9.45554, "36 degrees of freedom"},
		{Values{PresetName: "cars"}, 9.45554, "36 degrees of freedom"},
		{Values{Distances: cities}, 28 / (2 * 160.34077), "28 degrees of freedom"},
		{Values{Target: fileOf(t, "2,2\n2,2\n"), Rank: "1"}, 2500, "fits exactly"},
		{Values{Distances: fileOf(t, "0,5,5\n5,0,5\n5,5,0\n")}, 400, "no degrees of freedom"},
	} {
		c.values[Beta] = "auto"
		if s := mustBuild(t, c.values); math.Abs(s.Beta/c.want-1) > 1e-5 || !noted(s, c.rule) || s.Jobs[0].Beta != s.Beta {
			t.Errorf("%v: β is %g, with the notes %q", c.values, s.Beta, s.Notes)
		}
	}
}

func TestBetaFollowsTheRankWhileItIsAutomatic(t *testing.T) {
	s := mustBuild(t, Values{PresetName: "cars"})
	if lower := mustChange(t, s, Values{Rank: "2"}); !(lower.Beta < 1) || lower.Title() != "cars" {
		t.Errorf("at rank 2, β of %s is %g", lower.Title(), lower.Beta)
	}
	if fixed := mustChange(t, mustChange(t, s, Values{Beta: "5"}), Values{Rank: "2"}); fixed.Beta != 5 {
		t.Errorf("a chosen β became %g", fixed.Beta)
	}
	if other := mustChange(t, s, Values{Energy: "entropy"}); other.Beta != s.Beta || other.AutoBeta {
		t.Errorf("without data, β became %g", other.Beta)
	}
}

func TestNoiseOutOfScaleGetsANoteWhoseAdviceWorks(t *testing.T) {
	for _, values := range []Values{
		{Target: harman}, {Target: harman, Beta: "0.1"}, {Target: holes, Complete: "on"}, {Target: fileOf(t, "2e-4,0\n0,1e-4\n")},
		{Target: fileOf(t, "9e8,0\n0,1e8\n"), Rank: "1"}, {Distances: cities, Rank: "1"},
	} {
		s := mustBuild(t, values)
		if !noted(s, "--beta auto") || noted(mustChange(t, s, Values{Beta: "auto"}), "--beta auto") {
			t.Errorf("%v: the notes are %q", values, s.Notes)
		}
	}
	for _, values := range []Values{{Target: harman, Beta: "1e6"}, {Target: harman, Beta: "inf"}, {PresetName: "target"}, {PresetName: "cities"}, {Distances: cities}} {
		if s := mustBuild(t, values); noted(s, "--beta auto") {
			t.Errorf("%v: the notes are %q", values, s.Notes)
		}
	}
}

func TestOnlyANegativeEigenvalueBeyondRoundingGetsANote(t *testing.T) {
	for content, want := range map[string]bool{"0.333,0.472\n0.472,0.667\n": false, "0.333,0.572\n0.572,0.667\n": true} {
		if s := mustBuild(t, Values{Target: fileOf(t, content)}); noted(s, "negative eigenvalue") != want {
			t.Errorf("%q has the notes %q", content, s.Notes)
		}
	}
}

func TestAFileGivesItsAccountLabelsAndRank(t *testing.T) {
	s := mustBuild(t, Values{Distances: cities})
	if e := energy.TraitsOf(s.Energy); s.P != 2 || !e.Map || e.Labels[1] != "Chicago" || !noted(s, "10×10") {
		t.Errorf("p is %d, with the labels %q and the notes %q", s.P, e.Labels, s.Notes)
	}
	if p := mustBuild(t, Values{Distances: cities, Rank: "3"}).P; p != 3 {
		t.Errorf("the rank 3 became %d", p)
	}
	if labels := energy.TraitsOf(mustBuild(t, Values{Target: harman}).Energy).Labels; len(labels) != 8 {
		t.Errorf("the target's labels are %q", labels)
	}
}

func TestSettingsThatCannotGoTogetherAreRefused(t *testing.T) {
	for cause, values := range map[string]Values{
		"--complete": {Target: holes}, "cannot be combined": {Target: harman, Distances: cities}, "no matrix to complete": {Complete: "on"},
		"part of a workbook": {Sheet: "B"}, "marks unknown pairs": {Missing: "0"}, "implies the energy": {Distances: cities, Energy: "target"}, "has no such matrix": {Beta: "auto"},
		"leave n out": {Target: harman, Size: "3", Beta: "auto"}, "exceeds": {Distances: cities, Rank: "11", Beta: "auto"},
		"rescale": {Target: fileOf(t, "2e-40,0\n0,1e-40\n"), Beta: "auto"}, "is empty": {Target: ""}, "below 1": {Momentum: "1"},
	} {
		if _, err := Build(values); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: want %q, got %v", values, cause, err)
		}
	}
	if _, err := mustBuild(t, nil).With(Values{Target: "-"}); err == nil || !strings.Contains(err.Error(), "terminal") {
		t.Errorf("the explorer would read its own keys as a matrix: %v", err)
	}
}

func TestASlowLoadKeepsWhatChangedMeanwhileAndIsReadOnce(t *testing.T) {
	path, s := fileOf(t, "3,1,0\n1,2,0\n0,0,1\n"), mustBuild(t, nil)
	loaded, err := s.Load(Values{Target: path})
	if err != nil || os.Remove(path) != nil {
		t.Fatal(err)
	}
	if s, err = mustChange(t, s, Values{Beta: "77"}).Apply(loaded); err != nil {
		t.Fatal(err)
	}
	if s = mustChange(t, s, Values{Rank: "2"}); s.Beta != 77 || s.N != 3 || s.Command() == "" {
		t.Errorf("β is %g and n is %d", s.Beta, s.N)
	}
}

func TestATypedPathMayHaveATildeAndFlags(t *testing.T) {
	home, err := os.UserHomeDir()
	if err != nil {
		t.Skip(err)
	}
	for line, want := range map[string]Values{
		"target ~/my file.csv": {Target: home + "/my file.csv"}, "distances ~x": {Distances: "~x"}, "complete": {Complete: "on"},
		"--target 'a b.xlsx' --sheet 'Q 1' --complete": {Target: "a b.xlsx", Sheet: "Q 1", Complete: "on"},
		"distances a.csv --missing -1":                 {Distances: "a.csv", Missing: "-1"},
		"target a.xlsx --complete --sheet=B":           {Target: "a.xlsx", Sheet: "B", Complete: "on"},
	} {
		if got, err := ParseLine(line); err != nil || !maps.Equal(got, want) {
			t.Errorf("%q gives %v, %v", line, got, err)
		}
	}
}

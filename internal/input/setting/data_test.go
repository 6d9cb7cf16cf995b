package setting

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
)

// typed applies lines as the prompt does.
func typed(t *testing.T, s Setup, lines ...string) Setup {
	t.Helper()
	for _, line := range lines {
		values, err := ParseLine(line)
		if err != nil {
			t.Fatal(err)
		}
		s = mustChange(t, s, values)
	}
	return s
}

// energyAtOnes evaluates the energy where every entry of X is 1.
func energyAtOnes(s Setup) float64 {
	return s.Energy.Eval(mat.NewDense(s.N, 1, nil), mat.NewDense(s.N, 1, slices.Repeat([]float64{1}, s.N)))
}

func TestThePromptTakesDataBeforeWithOrAfterTheirFormula(t *testing.T) {
	path, start := fileOf(t, ",a,b\na,2,1\nb,1,3\n"), mustBuild(t, nil)
	if s := typed(t, start, "data A="+path); s.Energy != start.Energy || !noted(s, "A are ready") {
		t.Errorf("data alone give %v, with the notes %q", s.Energy, s.Notes)
	}
	for _, lines := range [][]string{
		{"data A=" + path, "data k=10", "energy k*tr(A @ X)"},
		{"energy 'k*tr(A @ X)' --data A='" + path + "' --data=k=10"},
		{"energy k*tr(A @ X) --data A=" + path + " --data k=1", "energy entropy", "energy k*tr(A @ X)", "data k=10"},
	} {
		s := typed(t, start, lines...)
		if s.N != 2 || s.P != 2 || energyAtOnes(s) != 70 || !slices.Equal(energy.TraitsOf(s.Energy).Labels, []string{"a", "b"}) {
			t.Errorf("%q gives n = %d, p = %d and the energy %g", lines, s.N, s.P, energyAtOnes(s))
		}
	}
}

func TestAPresetsFormulaCanBeEditedAndKeepsItsData(t *testing.T) {
	preset := mustBuild(t, Values{PresetName: "factors"})
	s := typed(t, preset, "energy tr(S @ X)")
	if s.N != 8 || s.Title() != "formula" || !strings.Contains(s.Command(), "--preset factors --energy 'tr(S @ X)'") || energyAtOnes(s) < 8 {
		t.Errorf("the edited preset is %s, with n = %d", s.Command(), s.N)
	}
	if again := typed(t, s, "energy "+EnergyName(preset.Energy)); energyAtOnes(again) != energyAtOnes(preset) || !noted(preset, "Harman") {
		t.Errorf("the energy was %g, and is now %g", energyAtOnes(preset), energyAtOnes(again))
	}
}

func TestDataThatDoNotSuitTheFormulaAreRefused(t *testing.T) {
	with := func(source string, data ...string) Values {
		values := Values{Energy: source}
		for _, item := range data {
			values.Add(Data, item)
		}
		return values
	}
	square := fileOf(t, ",a,b\na,2,1\nb,1,3\n")
	for cause, values := range map[string]Values{
		"does not use the data k": with("tr(X)", "k=1"), "does not use the data c": with("l^2", "c=1"), "--data A=FILE": with("tr(A @ X)", "a="+square),
		"given twice": with("k*tr(X)", "k=1", "k=2"), "NAME=FILE": with("tr(X)", square), "cannot name data": with("tr(X)", "X=1"),
		"finite": with("k*tr(X)", "k=nan"), "no-such": with("tr(A @ X)", "A=no-such.csv"), "capital X": with("tr(x)"),
		"different orders": with("tr(A @ X) + tr(B @ X)", "A="+square, "B="+fileOf(t, ",b,a\nb,3,1\na,1,2\n")),
		"leave n out":      {PresetName: "state", Size: "5"}, "set p = n": with("tr(X) - logdet(X)"), "does not use the data u": {PresetName: "factors", Data: "u=1", Target: harman},
	} {
		if _, err := Build(values); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: want %q, got %v", values, cause, err)
		}
	}
	if _, err := mustBuild(t, nil).With(with("tr(A @ X)", "A=-")); err == nil || !strings.Contains(err.Error(), "terminal") {
		t.Errorf("the explorer would read its own keys as a matrix: %v", err)
	}
}

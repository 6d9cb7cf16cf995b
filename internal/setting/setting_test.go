package setting

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"conewalk/energy"
)

func mustBuild(t *testing.T, values Values) Setup {
	t.Helper()
	s, err := Build(values)
	if err != nil {
		t.Fatal(values, err)
	}
	return s
}

func TestTheStepIsAutomaticOnceTheProblemIsNotThePresets(t *testing.T) {
	for _, c := range []struct {
		values Values
		auto   [2]bool
	}{
		{nil, [2]bool{}}, {Values{Size: "5", Beta: "0.4", Energy: "quadratic"}, [2]bool{}}, {Values{Method: "mala", Seed: "3"}, [2]bool{}},
		{Values{Size: "6"}, [2]bool{true, true}}, {Values{Beta: "2"}, [2]bool{true, true}}, {Values{Energy: "target"}, [2]bool{true, true}},
		{Values{Beta: "2", Dt: "e=0.1"}, [2]bool{false, true}}, {Values{Dt: "bw=auto"}, [2]bool{false, true}},
		{Values{PresetName: "target", Method: "mala"}, [2]bool{true, false}},
	} {
		if jobs := mustBuild(t, c.values).Jobs; [2]bool{jobs[0].AutoDt, jobs[1].AutoDt} != c.auto {
			t.Errorf("%v: the steps are %g and %g", c.values, jobs[0].Dt, jobs[1].Dt)
		}
	}
	if s, _ := mustBuild(t, nil).With(Values{Beta: "2"}); s.Jobs[0].Dt != 0.001 {
		t.Errorf("a new β in the explorer moved Δt to %g", s.Jobs[0].Dt)
	}
}

func TestFlagsRecreateTheSetup(t *testing.T) {
	const harman = "../matfile/testdata/harman-r.csv"
	cases := []Values{
		{Energy: "l^4/4 - l^2", Size: "4", Rank: "2", Beta: "0.123456789012345", Method: "hmc"}, {Target: harman, Rank: "2", Beta: "inf"},
		{PresetName: "target", Rank: "2", Metric: "bw", Seed: "18446744073709551615"}, {PresetName: "target", Target: harman},
		{PresetName: "relaxation", Start: "auto", Curvature: "off"}, {Start: "3,2,1e-7", Power: "-1", Alpha: "2", Dt: "e=0.1"},
	}
	for _, name := range PresetNames() {
		cases = append(cases, Values{PresetName: name})
	}
	for _, values := range cases {
		s, again := mustBuild(t, values), Values{}
		for pair := range slices.Chunk(s.Flags(), 2) {
			one, err := ParseLine(pair[0] + " " + pair[1])
			if err != nil {
				t.Fatal(err)
			}
			for name, value := range one {
				again[name] = value
			}
		}
		twin := mustBuild(t, again)
		for i, job := range s.Jobs {
			other := twin.Jobs[i]
			if EnergyName(other.Energy) == EnergyName(job.Energy) {
				other.Energy = job.Energy
			}
			if !job.SameChain(other) || s.Integrand != twin.Integrand || !slices.Equal(job.Typical, other.Typical) {
				t.Errorf("%s gives %+v, not %+v", s.Command(), other.Config, job.Config)
			}
		}
	}
}

func TestATargetThatTheNoiseDrownsGetsANote(t *testing.T) {
	path := filepath.Join(t.TempDir(), "returns.csv")
	if err := os.WriteFile(path, []byte("2e-4,0\n0,1e-4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if notes := mustBuild(t, Values{Target: path}).Notes; len(notes) != 1 || !strings.Contains(notes[0], "try beta 5e9") {
		t.Errorf("the notes are %q", notes)
	}
	if notes := mustBuild(t, Values{Target: path, Beta: "5e9"}).Notes; notes != nil {
		t.Errorf("the advice was taken, and the notes are %q", notes)
	}
}

func TestThePapersTargetFollowsItsSize(t *testing.T) {
	s, err := mustBuild(t, Values{PresetName: "target"}).With(Values{Size: "7"})
	if err != nil {
		t.Fatal(err)
	}
	if target := s.Energy.(*energy.Target); target.Size() != 7 || !slices.Equal(target.Nearest(3).Values, []float64{20000, 15000, 10000}) {
		t.Errorf("the target has the eigenvalues %v", target.Nearest(3).Values)
	}
}

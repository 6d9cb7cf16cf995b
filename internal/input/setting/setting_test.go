package setting

import (
	"slices"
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

func TestThePapersTargetFollowsItsSize(t *testing.T) {
	s, err := mustBuild(t, Values{PresetName: "target"}).With(Values{Size: "7"})
	if err != nil {
		t.Fatal(err)
	}
	if target := s.Energy.(*energy.Target); target.Size() != 7 || !slices.Equal(target.Nearest(3).Values, []float64{20000, 15000, 10000}) {
		t.Errorf("the target has the eigenvalues %v", target.Nearest(3).Values)
	}
}

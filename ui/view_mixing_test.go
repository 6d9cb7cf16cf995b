package ui

import (
	"strings"
	"testing"

	"conewalk/internal/input/setting"
	"conewalk/internal/run/judge"
)

func TestGoldenMixing(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "mixing"), newStage(t, nil)
	s.press("2")
	s.fixed[1].Dt, s.fixed[1].Finding = 0.05, s.fixed[0].Finding
	s.addChecks()
	a.addSizes("mixing well, and near the limit", s)
	a.addExpanded(s)

	s = newStage(t, setting.Values{setting.Method: "mala"})
	s.press("2")
	s.fixed[0].Acceptance, s.fixed[1].RHat, s.fixed[1].Finding = 0.1, 1.3, s.fixed[0].Finding
	a.add("MALA, rejected and unsettled", s)
}

func TestMixingWarningsSayWhatToDo(t *testing.T) {
	t.Parallel()
	for want, values := range map[string]setting.Values{
		"too few independent draws":            {setting.Dt: "1e-5"},
		"steps are lost to rounding: raise Δt": {setting.Dt: "1e-300"},
		"proposals are rejected: lower Δt":     {setting.Dt: "10", setting.Method: "mala"},
		"mixing well":                          {setting.Method: "hmc"},
	} {
		values[setting.Metric] = "bw"
		d := open(t, rankOne(values))
		d.press("2")
		d.run(3000)
		d.expect(want, "trace of D", "eigenvalues", "autocorrelation", "R-hat", "ESS/step")
	}
}

func TestMixingIsWellOnlyBesideAFineVerdict(t *testing.T) {
	t.Parallel()
	s := newStage(t, setting.Values{setting.Metric: "bw", setting.Method: "hmc"})
	s.addChecks()
	s.press("2")
	c := s.fixed[0]
	c.Checks[2].ESS, c.Checks[2].Draws, c.Dt, c.Acceptance = 200, 1000, 1, 0.1
	s.frame()
	s.expect("mixing well: the longest τ is 50 steps, for λp")
	for _, finding := range []judge.Finding{
		{Verdict: judge.Biased, Urgency: judge.Wrong}, {Verdict: judge.Biased, Urgency: judge.Doubtful}, {Verdict: judge.Stuck, Urgency: judge.Wrong},
		{Verdict: judge.Consistent, Urgency: judge.Doubtful}, {Verdict: judge.TooFew}, {Verdict: judge.NoLaw},
	} {
		c.Finding, c.Reason = finding, "its reason"
		if frame := s.frame(); strings.Contains(frame, "mixing well") || strings.Contains(frame, "lower Δt") {
			t.Errorf("beside %+v:\n%s", finding, frame)
		}
	}
}

package ui

import (
	"testing"

	"conewalk/internal/input/setting"
	"conewalk/internal/run/judge"
	"conewalk/sampler"
)

func TestFPutsTheCurvatureTermBack(t *testing.T) {
	t.Parallel()
	d := open(t, setting.Values{setting.Metric: "bw", setting.Curvature: "off", setting.Dt: "0.002"})
	if d.run(100_000); d.Chains[0].Cause != judge.CauseCurvature {
		t.Fatalf("it says: %s", d.Chains[0].Reason)
	}
	d.press("f")
	if d.run(100_000); d.Setup.Curvature != sampler.CurvatureOn || d.Chains[0].Urgency != judge.Fine {
		t.Errorf("with the term %s it says: %s", d.Setup.Curvature, d.Chains[0].Reason)
	}
}

func TestTheVerdictTakesTheToleranceOfTheTuneView(t *testing.T) {
	t.Parallel()
	d := open(t, setting.Values{setting.Metric: "bw", setting.Dt: "0.01"})
	if d.run(100_000); d.Chains[0].Urgency != judge.Wrong {
		t.Fatalf("at first it says: %s", d.Chains[0].Reason)
	}
	for range 6 {
		d.tuning().Press(d.Scene, "T")
	}
	d.settle()
	if c := d.Chains[0]; c.Urgency != judge.Fine || c.Verdict != judge.Biased || c.Steps != 100_000 {
		t.Errorf("after %d steps it says: %s", c.Steps, c.Reason)
	}
	if d.press("B"); d.Chains[0].Job.Tolerance != 0.1 {
		t.Errorf("a new β made the tolerance %g", d.Chains[0].Job.Tolerance)
	}
	if d.press("0"); d.Chains[0].Job.Tolerance != 0.01 {
		t.Errorf("a lesson inherits the tolerance %g", d.Chains[0].Job.Tolerance)
	}
}

func TestAChangeOfRankRepeatsNoNote(t *testing.T) {
	t.Parallel()
	d := open(t, nil)
	d.set("target ../internal/input/matfile/testdata/indefinite.csv")
	d.set("p 2")
	if d.press("7", "["); d.Setup.P != 1 || len(d.Setup.Notes) == 0 || d.message.text != "" {
		t.Errorf("at rank %d, with the notes %q, it says %q", d.Setup.P, d.Setup.Notes, d.message.text)
	}
}

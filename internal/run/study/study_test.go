package study_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/study"
)

func build(t *testing.T, values setting.Values) setting.Setup {
	t.Helper()
	s, err := setting.Build(values)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func tune(ctx context.Context, t *testing.T, values setting.Values, tolerance float64) []study.Ladder {
	t.Helper()
	ladders, err := study.TuneAll(ctx, build(t, values).Config, tolerance, func(int, study.Ladder) {})
	if err != nil {
		t.Fatal(err)
	}
	return ladders
}

func TestTuningFindsTheMeasuredSteps(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for i, l := range tune(t.Context(), t, nil, plan.DefaultTolerance) {
		want, last := []float64{0.02, 0.003}[i], l.Rungs[len(l.Rungs)-1]
		if !(l.Dt >= want/2 && l.Dt <= 2*want) || !l.Done || last.Verdict != judge.Diverged && last.KS < 0.9 {
			t.Errorf("%s: Δt %g (%s), last rung %+v", l.Job.Metric, l.Dt, l.Note, last)
		}
	}
}

func TestTuningFindsItsScaleAndALongRunConfirmsIt(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	const tolerance = 0.04
	values := setting.Values{setting.PresetName: "target"}
	ladders := tune(t.Context(), t, values, tolerance)
	if ratio := ladders[0].Dt / ladders[1].Dt; !(ratio > 1e4 && ratio < 2e5) {
		t.Fatalf("the steps are %g and %g", ladders[0].Dt, ladders[1].Dt)
	}
	setup := build(t, values).WithDt(map[energy.Metric]float64{energy.Embedded: ladders[0].Dt, energy.BuresWasserstein: ladders[1].Dt})
	for _, r := range batch.Run(t.Context(), setup.Jobs, batch.Length{Steps: 1e6, BurnIn: 1e4, Chains: 1}, new(task.Meter)) {
		// The next round value is at most 5/3 larger, so the bias is not far under the tolerance.
		if r.KS > tolerance+r.Band || r.KS < tolerance/2-r.Band {
			t.Errorf("%s: KS %g ± %g at Δt %g", r.Job.Metric, r.KS, r.Band, r.Dt)
		}
	}
}

func TestTuningSaysWhenItCannotTell(t *testing.T) {
	t.Parallel()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for want, ladders := range map[string][]study.Ladder{
		"curvature term is flipped": tune(t.Context(), t, setting.Values{setting.Metric: "bw", setting.Curvature: "flipped"}, 0.01),
		"no Gibbs law":              tune(t.Context(), t, setting.Values{setting.Energy: "-l"}, 0.01),
		"stopped":                   tune(ended, t, nil, 0.01),
	} {
		if l := ladders[0]; !math.IsNaN(l.Dt) || !strings.Contains(l.Note, want) {
			t.Errorf("%s: Δt %g, %s", want, l.Dt, l.Note)
		}
	}
}

func TestEveryLaneArrivesForOtherEnergies(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for _, values := range []setting.Values{nil, {setting.PresetName: "entropy"}, {setting.PresetName: "target", setting.Dt: "e=0.01"}, {setting.Energy: "exp(l)"}} {
		lanes, err := study.Race(t.Context(), build(t, values).Planned())
		if err != nil {
			t.Fatal(err)
		}
		for _, lane := range lanes {
			if !(lane.Arrival > 0) || lane.D[0] < lane.Law.High || lane.Err != nil {
				t.Errorf("%v, %s: from %g, arrival %g, error %v", values, lane.Job.Metric, lane.D[0], lane.Arrival, lane.Err)
			}
		}
	}
}

func TestATenthOfThePaper(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	paper, err := study.Reproduce(t.Context(), "1", 0.1, new(task.Meter))
	if err != nil || len(paper.Cases) != 8 {
		t.Fatal(err)
	}
	for _, c := range paper.Cases {
		// Entropy under E has an ESS near 100 at this length, and so may have no band.
		if c.Draws != 5e5 || c.GridKS > c.KS+1e-4 || c.GridKS < c.KS/2 || c.KS > 2.23/math.Sqrt(c.ESS) {
			t.Errorf("%s %s: KS %g, on the grid %g, ESS %g", c.Preset, c.Job.Metric, c.KS, c.GridKS, c.ESS)
		}
	}
	for i, in := range paper.Integrations {
		// 4.4 is the 99.9% point of Student's t for twelve runs.
		if math.Abs(in.Exact/[]float64{0.00254969, 0.0504945}[i]-1) > 1e-5 || math.Abs(in.Estimate-in.Exact) > 4.4*in.StandardError || !(in.Slope < 0) {
			t.Errorf("%s: %g ± %g against %g, slope %g", in.Job.Metric, in.Estimate, in.StandardError, in.Exact, in.Slope)
		}
	}
	if e, bw := paper.Lanes[0], paper.Lanes[1]; !(bw.Arrival < 0.1 && e.Arrival > 2) || paper.Settled.Verdict != judge.Consistent {
		t.Errorf("E arrives at %g and BW at %g, and then is %s", e.Arrival, bw.Arrival, paper.Settled.Verdict)
	}
}

package batch_test

import (
	"flag"
	"testing"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/judge"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"

	"gonum.org/v1/gonum/stat/distuv"
)

var autoSeeds = flag.Int("auto-seeds", 150, "the runs in which the false alarms of an automatic length are counted")

func auto(t *testing.T, c model.Config, band float64) []judge.Result {
	t.Helper()
	return batch.Run(t.Context(), testkit.Plan(t, c), batch.Length{Band: band, Chains: 1}, new(task.Meter))
}

func TestAnAutomaticRunStopsAtItsBandAndRepeats(t *testing.T) {
	t.Parallel()
	c := testkit.ExampleI(0.0005) // its bias is a quarter of the tolerance
	c.Metrics = []energy.Metric{energy.BuresWasserstein}
	wide, again, narrow := auto(t, c, 0.08)[0], auto(t, c, 0.08)[0], auto(t, c, 0.03)[0]
	if wide.Steps != again.Steps || wide.KS != again.KS {
		t.Errorf("%d steps, and then %d", wide.Steps, again.Steps)
	}
	for band, r := range map[float64]judge.Result{0.08: wide, 0.03: narrow} {
		if got := widestBand(r); !(got <= band && got > band/2.5) || r.Urgency != judge.Fine {
			t.Errorf("asked for %g: the band is %g, %s", band, got, r.Reason)
		}
	}
}

func TestAnAutomaticRunStopsEarlyAtAClearBias(t *testing.T) {
	t.Parallel()
	c := testkit.ExampleI(0.04)
	c.Metrics = []energy.Metric{energy.BuresWasserstein}
	if r := auto(t, c, 0.02)[0]; r.Urgency != judge.Wrong || widestBand(r) < 0.025 {
		t.Errorf("after %d steps the band is %g: %s", r.Steps, widestBand(r), r.Reason)
	}
}

// MALA has no bias, so every alarm is false.
func TestLookingOftenRaisesNoMoreAlarms(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	alarms := 0.0
	for seed := range uint64(*autoSeeds) {
		c := model.Config{Energy: energy.Quadratic(), N: 3, P: 1, Beta: 1, Method: sampler.MALA, Seed: seed, Metrics: []energy.Metric{energy.Embedded}}
		c.Dt = testkit.Both(0.01)
		if r := auto(t, c, 0.05)[0]; r.Verdict != judge.Consistent {
			alarms++
		}
	}
	t.Logf("%g alarms in %d runs", alarms, *autoSeeds)
	if chance := (distuv.Binomial{N: float64(*autoSeeds), P: 0.01}).Survival(alarms - 1); chance < 0.001 {
		t.Errorf("%g alarms in %d runs", alarms, *autoSeeds)
	}
}

func widestBand(r judge.Result) (widest float64) {
	for _, c := range r.Checks {
		widest = max(widest, c.Band)
	}
	return widest
}

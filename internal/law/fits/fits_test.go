package fits_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/fits"
	"conewalk/internal/run/average"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"
)

func jobOf(t *testing.T, values setting.Values) plan.Job {
	t.Helper()
	values[setting.Method], values[setting.Metric] = "hmc", "bw"
	setup, err := setting.Build(values)
	if err != nil {
		t.Fatal(err)
	}
	return setup.Jobs[0]
}

func judges(t *testing.T, beta string) plan.Job {
	return jobOf(t, setting.Values{setting.Target: "testdata/judges-holes.csv", setting.Complete: "true", setting.Rank: "3", setting.Beta: beta})
}

func weigh(t *testing.T, job plan.Job) []fits.Fit {
	found, _ := fits.Weigh(t.Context(), job, 0.01)
	return found
}

func run(t *testing.T, job plan.Job, length batch.Length) judge.Result {
	length.Chains, length.Keep = 1, true
	return batch.Run(t.Context(), []plan.Job{job}, length, new(task.Meter))[0]
}

// By parallel tempering the second fit holds 0.9% at β = 2000, and about 1e-5 at 5000.
func TestALightFitMattersOnlyIfItChangesAnSD(t *testing.T) {
	t.Parallel()
	found := weigh(t, judges(t, "2000"))
	if len(found) != 2 || math.Abs(found[1].Mass/0.009-1) > 0.3 || found[1].Places[0] != "CONT–DILG" {
		t.Errorf("at β = 2000: %+v", found)
	}
	if found := weigh(t, judges(t, "5000")); len(found) > 1 {
		t.Errorf("at β = 5000: %+v", found)
	}
}

// twoWells has a narrow well at X = 1 and a wider, higher one at X = 9.
func twoWells(x float64) (value, slope float64) {
	if x < 4 {
		return 8 * (x - 1) * (x - 1), 16 * (x - 1)
	}
	return 0.01 + (x-9)*(x-9), 2 * (x - 9)
}

func TestMassesMatchQuadrature(t *testing.T) {
	t.Parallel()
	const beta = 100
	e := &trait.Described{Func: func(grad, y *mat.Dense) float64 {
		value, slope := twoWells(y.At(0, 0) * y.At(0, 0))
		grad.Scale(slope, y)
		return value
	}}
	minima := []trait.Minimum{{Factor: mat.NewDense(1, 1, []float64{1})}, {Factor: mat.NewDense(1, 1, []float64{3}), Energy: 0.01}}
	for metric, power := range map[energy.Metric]float64{energy.Embedded: 0, energy.BuresWasserstein: -0.5} {
		var near, all float64
		for x := 0.001; x < 12; x += 0.001 {
			value, _ := twoWells(x)
			if all += math.Pow(x, power) * math.Exp(-beta*value); x < 4 {
				near = all
			}
		}
		job := testkit.Plan(t, model.Config{Energy: e, N: 1, P: 1, Beta: beta, Metrics: []energy.Metric{metric}})[0]
		job.Minima = minima
		found := weigh(t, job)
		if i := slices.IndexFunc(found, func(f fits.Fit) bool { return f.Energy == 0 }); i < 0 || math.Abs(found[i].Mass-near/all) > 0.005 {
			t.Errorf("%s: %+v, and the near well holds %g", metric, found, near/all)
		}
	}
}

// The well at 9 is a little higher, but ten million times as wide.
func TestAStartInANarrowFitIsNotVouchedFor(t *testing.T) {
	t.Parallel()
	e := &trait.Described{Func: func(grad, y *mat.Dense) float64 {
		x, stiffness, bottom, floor := y.At(0, 0)*y.At(0, 0), 1.0, 9.0, 1e-3
		if x < 4 {
			stiffness, bottom, floor = 1e14, 1, 0
		}
		grad.Scale(2*stiffness*(x-bottom), y)
		return floor + stiffness*(x-bottom)*(x-bottom)
	}}
	e.Traits.Minima = func(int) []trait.Minimum {
		return []trait.Minimum{{Factor: mat.NewDense(1, 1, []float64{1})}, {Factor: mat.NewDense(1, 1, []float64{3}), Energy: 1e-3}}
	}
	job := testkit.Plan(t, model.Config{Energy: e, N: 1, P: 1, Beta: 10, Method: sampler.HMC})[0]
	if r := run(t, job, batch.Length{Steps: 3000, BurnIn: 1000}); r.Verdict != judge.Stuck || !strings.Contains(r.Reason, "not in the most probable") {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}

func TestALoosePointIsNamedAndHeatIsNoRemedy(t *testing.T) {
	t.Parallel()
	r := run(t, jobOf(t, setting.Values{setting.Distances: "testdata/map-loose-point.csv", setting.Beta: "auto"}), batch.Length{Band: 0.05})
	if r.Verdict != judge.Stuck || !strings.Contains(r.Headline, "point 15") || !strings.Contains(r.Reason, "noisier data") || r.Remedy != (judge.Remedy{}) {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}

// The SD of CONT–DILG is 0.058 with the second fit, and 0.038 without it.
func TestAnSDIsRightOrTheVerdictSaysWhyNot(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	job := judges(t, "2000")
	if r := run(t, job, batch.Length{Steps: 6000, BurnIn: 1000}); r.Verdict != judge.TooFew || !strings.Contains(r.Reason, "CONT–DILG") {
		t.Errorf("a short run is %s: %s", r.Verdict, r.Reason)
	}
	r := run(t, job, batch.Length{Steps: 5e5, BurnIn: 5000}) // long enough to tell the two apart
	m := average.Of(r.Tally, average.All).Whole(average.Product)
	if sd, standardError := m.SD.At(0, 3), m.SDError.At(0, 3); r.Verdict != judge.Consistent || math.Abs(sd-0.058) > 3*standardError || standardError > 0.01 {
		t.Errorf("the SD is %g ± %g: %s", sd, standardError, r.Reason)
	}
	if !strings.Contains(r.Reason, "differ in CONT–DILG") {
		t.Errorf("a long run does not name the cell with two values: %s", r.Reason)
	}
	if r := run(t, judges(t, "5000"), batch.Length{Band: 0.05}); r.Verdict != judge.Consistent || !strings.Contains(r.Reason, "local minima that were found") {
		t.Errorf("at β = 5000: %s", r.Reason)
	} else if !strings.Contains(r.Advice, "for the minima found") {
		t.Errorf("the short form, for small screens, claims too much: %s", r.Advice)
	}
}

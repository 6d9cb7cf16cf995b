package judge_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"
)

// farBeyond widens the 99% band to the 99.99% one, by the ratio of Kolmogorov's
// quantiles, for tests that look at many cases.
const farBeyond = 2.23 / 1.63

func TestRightSamplersAreRarelyCalledBiased(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	const seeds = 150
	count := map[judge.Verdict]int{}
	p := testkit.ExampleI(0)
	p.Dt = map[energy.Metric]float64{energy.Embedded: 0.005, energy.BuresWasserstein: 0.001}
	for _, job := range testkit.Plan(t, p) {
		law := laws.Find(t.Context(), job.Gibbs, laws.Within(0.01))
		for job.Seed = range seeds {
			w := walk.New(job, walk.Options{BurnIn: 7500})
			w.Advance(t.Context(), 45_000) // an ESS near 180 and 400, where the bootstrap is weakest
			count[judge.Measure(law, w).Verdict]++
		}
	}
	t.Log(count)
	if count[judge.Biased] > 0.03*2*seeds || count[judge.Consistent] < 0.9*2*seeds {
		t.Errorf("verdicts: %v", count)
	}
}

func TestWrongSamplersAreCaught(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	for _, c := range []struct {
		metric    energy.Metric
		dt        float64
		curvature sampler.Curvature
		ks        float64 // from an independent implementation, to two digits
	}{
		{energy.Embedded, 0.1, sampler.CurvatureOn, 0.055},
		{energy.BuresWasserstein, 0.01, sampler.CurvatureOn, 0.029}, {energy.BuresWasserstein, 0.03, sampler.CurvatureOn, 0.094},
		{energy.BuresWasserstein, 0.001, sampler.CurvatureOff, 0.17}, {energy.BuresWasserstein, 0.001, sampler.CurvatureFlipped, 0.32},
	} {
		p := testkit.ExampleI(c.dt)
		p.Metrics, p.Curvature = []energy.Metric{c.metric}, c.curvature
		if r := testkit.Run(t, p, 400_000)[0]; r.Verdict != judge.Biased || math.Abs(r.KS-c.ks) > r.Band+0.03*c.ks {
			t.Errorf("%+v: %s, KS %g ± %g", c, r.Verdict, r.KS, r.Band)
		}
	}
}

func TestNoEvidenceIsNoVerdict(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	check := func(what string, results []judge.Result) {
		for _, r := range results {
			if r.Verdict != judge.TooFew && r.Verdict != judge.Stuck || r.ESS > 20 {
				t.Errorf("%s, %s: %s with ESS %g", what, r.Job.Metric, r.Verdict, r.ESS)
			}
		}
	}
	for steps := range int64(5) {
		w := walk.New(testkit.Plan(t, testkit.ExampleI(0.01))[0], walk.Options{})
		w.Advance(t.Context(), steps)
		check("a few draws", []judge.Result{judge.Measure(laws.Find(t.Context(), w.Job.Gibbs, laws.Within(1)), w)})
	}
	far, _ := energy.NewTarget(mat.NewDiagDense(5, []float64{3e8, 2e8, 1e8, 0, 0}))
	for _, e := range []energy.Energy{energy.Quadratic(), energy.Entropy(), far} {
		for _, method := range []sampler.Method{sampler.Langevin, sampler.MALA} {
			for _, dt := range []float64{1e-300, 1e-40, 1e-30, 1e-24, 1e-18} {
				p := testkit.ExampleI(dt)
				p.Energy, p.Method = e, method
				check("a tiny step", testkit.Run(t, p, 6000))
			}
		}
	}
	p := testkit.ExampleI(50)
	p.Method = sampler.MALA
	check("all rejected", testkit.Run(t, p, 6000))
}

func TestSamplersMatchEveryKindOfFormula(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	far, _ := energy.NewTarget(mat.NewDiagDense(4, []float64{2e4, 1e4, 0, 0}))
	for _, c := range []struct {
		energy energy.Energy
		n, p   int
	}{
		{energy.Quadratic(), 1, 1}, {energy.Quadratic(), 2, 1}, {energy.Quadratic(), 2, 2}, {energy.Quadratic(), 3, 3}, {energy.Quadratic(), 5, 3},
		{energy.Quadratic(), 10, 2}, {energy.Quadratic(), 4, 4}, {testkit.Formula(t, "l^2"), 7, 4}, {energy.Entropy(), 3, 3},
		{testkit.Formula(t, "l^4/4 - l^2"), 4, 2}, {far, 4, 2},
	} {
		for method, steps := range map[sampler.Method]int64{sampler.Langevin: 120_000, sampler.MALA: 60_000, sampler.HMC: 12_000} {
			p := model.Config{Energy: c.energy, N: c.n, P: c.p, Beta: 0.8, Method: method, Seed: 1}
			if c.p > 3 && method == sampler.Langevin {
				p.Dt, steps = testkit.Both(0.003), 60_000
			}
			for _, r := range testkit.Run(t, p, steps) {
				// The same draws must fail against a law that is out by four bands.
				shift := r.Law.Quantile(min(0.5+4*r.Band, 0.99)) - r.Law.Quantile(0.5)
				wrong := r.ECDF.KS(func(d float64) float64 { return r.Law.CDF(d + shift) })
				if !(r.KS < farBeyond*r.Band) || wrong < farBeyond*r.Band || method.Exact() && r.Band > 0.06 {
					t.Errorf("%v n=%d p=%d %s %s: KS %g, band %g, ESS %g", c.energy, c.n, c.p, method, r.Job.Metric, r.KS, r.Band, r.ESS)
				}
			}
		}
	}
}

func TestFlatBaselineMatchesItsLaw(t *testing.T) {
	p := testkit.ExampleI(0)
	p.Metrics, p.Dt = []energy.Metric{energy.Flat}, nil
	if r := testkit.Run(t, p, 600_000)[0]; r.Verdict != judge.Consistent || math.Abs(r.Mean*r.Mean*0.4-24.5) > 1 {
		t.Errorf("%s, mean %g", r.Verdict, r.Mean)
	}
}

func TestResultsDoNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, p := range []model.Config{testkit.ExampleI(0.01), testkit.ExampleI(0.065), {Energy: energy.Entropy(), N: 4, P: 2, Beta: 1, Method: sampler.HMC}} {
		var numbers [2][]float64
		for i, cores := range []int{1, 5} {
			runtime.GOMAXPROCS(cores)
			for _, r := range batch.Run(t.Context(), testkit.Plan(t, p), batch.Length{Steps: 30_000, BurnIn: 100, Chains: 3, Keep: true}, new(task.Meter)) {
				numbers[i] = append(append(numbers[i], r.Mean, r.KS, r.Band, r.ESS, float64(r.Steps)), r.Sample()[2].Draws.Data...)
				if sample := r.Sample(); sample[0].Draws.Rows() != sample[2].Draws.Rows() || r.Err == nil && reflect.DeepEqual(sample[0], sample[1]) {
					t.Error("the chains differ in length, or are the same chain")
				}
			}
		}
		if !floats.Same(numbers[0], numbers[1]) {
			t.Errorf("%+v: the numbers differ", p)
		}
	}
}

// fragile is the quadratic energy, until X grows large.
type fragile struct{ limit float64 }

func (f fragile) Eval(grad, y *mat.Dense) float64 {
	value := energy.Quadratic().Eval(grad, y)
	if value > f.limit {
		panic("too large")
	}
	return value
}

func TestAPanicInAnEnergyIsAnError(t *testing.T) {
	p := model.Config{Energy: fragile{}, N: 2, P: 1, Beta: 1}
	if _, err := p.Plan(); !errors.Is(err, task.ErrPanic) {
		t.Errorf("planning: %v", err)
	}
	job := testkit.Plan(t, testkit.ExampleI(0.01))[1]
	job.Energy = fragile{limit: 45}
	r := batch.Run(t.Context(), []plan.Job{job}, batch.Length{Steps: 1e6, Chains: 1}, new(task.Meter))[0]
	if r.Verdict != judge.Diverged || !strings.Contains(r.Reason, "panic: too large") || r.Draws == 0 {
		t.Errorf("%s after %d draws: %s", r.Verdict, r.Draws, r.Reason)
	}
}

func TestAnEndedContextLeavesEmptyResults(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, r := range batch.Run(ctx, testkit.Plan(t, testkit.ExampleI(0.01)), batch.Length{Steps: 1e9, Chains: 2, Keep: true}, new(task.Meter)) {
		if r.Draws != 0 || r.Verdict != judge.TooFew || r.Sample()[0].Draws.Rows() != 0 {
			t.Errorf("%d draws, %s", r.Draws, r.Verdict)
		}
	}
}

func TestAnOpenRunKeepsABoundedEvenSample(t *testing.T) {
	w := walk.New(testkit.Plan(t, testkit.ExampleI(0.01))[1], walk.Options{Open: true, Thin: 1, FactorThin: 1})
	var all []float64
	w.Watch = func(d []float64) { all = append(all, d...) }
	w.Advance(t.Context(), 100_001)
	r := judge.Measure(laws.Law{}, w)
	kept := r.Sample()[0]
	if rows := kept.Draws.Rows(); rows < 6000 || rows > 16384 || kept.Draws.First <= 100_001/6 || r.Draws+r.LeftOut != 100_001 {
		t.Fatalf("%d rows from draw %d", rows, kept.Draws.First)
	}
	for i := range kept.Draws.Rows() {
		if kept.Draws.Row(i)[walk.ColumnD] != all[kept.Draws.Draw(i)-1] {
			t.Fatalf("row %d is not draw %d", i, kept.Draws.Draw(i))
		}
	}
}

package plan_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"conewalk/energy"
	"conewalk/internal/law/spectrum"
	"conewalk/internal/run/plan"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"
)

var biasSteps = flag.Int("bias-steps", 0, "measure the bias of the automatic step itself, on more problems, with so many steps")

type problem struct {
	formula string
	n, p    int
	beta    float64
	metric  energy.Metric
}

func (c problem) String() string {
	return fmt.Sprintf("%s, n=%d p=%d β=%g, %s", c.formula, c.n, c.p, c.beta, c.metric)
}

func (c problem) job(t testing.TB, start ...float64) plan.Job {
	t.Helper()
	return testkit.Plan(t, model.Config{
		Energy: testkit.Formula(t, c.formula), N: c.n, P: c.p, Beta: c.beta, Metrics: []energy.Metric{c.metric}, Start: start, Seed: 3,
	})[0]
}

func startOf(job plan.Job, index int) []float64 {
	return job.ForChain(index).StartEigenvalues(job.StreamOf(plan.ForSampling, index))
}

// The counts follow from the quantiles of D in the spectrum package's test data.
func TestChainsStartWhereTheMassIs(t *testing.T) {
	for _, c := range []struct {
		problem
		pass  float64
		above []int // eigenvalues over the pass, for the first chains
	}{
		{problem{"(l-1)^2*(l-4)^2", 5, 3, 5, energy.Embedded}, 2.5, []int{2, 1}},
		{problem{"(l-1)^2*(l-20)^2/l^2", 5, 4, 0.5, energy.BuresWasserstein}, 4.5, []int{3, 2}},
		{problem{"(l-1)^2*(l-4)^2 + 9*l", 5, 3, 5, energy.Embedded}, 2.5, []int{0, 0, 0, 0}},
	} {
		job := c.job(t)
		for index, want := range c.above {
			if start := startOf(job, index); slices.IndexFunc(start, func(l float64) bool { return l < c.pass }) != want {
				t.Errorf("%v: chain %d starts at %v, want %d above %g", c.problem, index, start, want, c.pass)
			}
		}
	}
}

func TestChainsStartApartUnlessTold(t *testing.T) {
	c := problem{"l*log(l)", 6, 3, 2, energy.BuresWasserstein}
	target := testkit.Plan(t, model.Config{Energy: testkit.RandomTarget(t, 4, 2, 1, 3), N: 4, P: 2, Beta: 100})
	for _, job := range append(target, c.job(t)) {
		seen := map[float64]bool{}
		for index := range 8 {
			start := startOf(job, index)
			if seen[start[0]] || !(start[0] < 3*job.Typical[0] && start[0] > start[1] && start[job.P-1] > 0) {
				t.Errorf("%v: chain %d starts at %v", job.Energy, index, start)
			}
			seen[start[0]] = true
		}
		if !slices.Equal(startOf(job, 0), job.Typical) || !slices.Equal(job.StartEigenvalues(job.StreamOf(plan.ForSampling, 2)), job.Typical) {
			t.Errorf("%v: a lone chain does not start at a typical state", job.Energy)
		}
	}
	if start := startOf(c.job(t, 1, 9, 4), 5); !slices.Equal(start, []float64{9, 4, 1}) {
		t.Errorf("the chosen start became %v", start)
	}
}

// spectra returns D, λ₁ and λ_p at every tenth step.
func spectra(t *testing.T, job plan.Job, steps int) (seen [3][]float64) {
	t.Helper()
	chain, err := sampler.New(job.Config, job.StartFactor(0))
	d, lambda := make([]float64, 10), []float64(nil)
	for ; err == nil && steps > 0; steps -= len(d) {
		_, err = chain.Run(d)
		lambda = chain.AppendEigenvalues(lambda[:0])
		for k, x := range []float64{chain.D(), lambda[0], lambda[job.P-1]} {
			seen[k] = append(seen[k], x)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return seen
}

func largestKS(t *testing.T, job plan.Job, steps int, within float64) (ks float64) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var laws spectrum.Laws
	last, err := spectrum.Sample(ctx, job.Gibbs, func(stage spectrum.Laws) {
		if laws = stage; max(stage.D.Error, stage.Largest.Error, stage.Smallest.Error) < within {
			cancel()
		}
	})
	if err == nil {
		laws = last
	}
	for k, values := range spectra(t, job, steps) {
		slices.Sort(values)
		for i, x := range values {
			ks = max(ks, math.Abs([]spectrum.Marginal{laws.D, laws.Largest, laws.Smallest}[k].CDF(x)-float64(i)/float64(len(values))))
		}
	}
	return ks
}

// A bias of 0.01 takes millions of steps to see, so the step is raised until its
// bias should be ten times that. It must also not be needlessly short.
func TestTheAutomaticStepHasASmallBiasInEveryObservable(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		problem
		raise float64
	}{
		{problem{"l^2/2", 3, 3, 1, energy.Embedded}, 100}, // the bias of λ_p grows as √Δt
		{problem{"l", 4, 3, 1, energy.Embedded}, 10},      // the curvature term makes most of it
		{problem{"l*log(l)", 300, 2, 1, energy.Embedded}, 10},
		{problem{"l*log(l)", 300, 2, 1, energy.BuresWasserstein}, 10},
		{problem{"l*log(l)", 6, 3, 1000, energy.BuresWasserstein}, 10},
	} {
		job := c.job(t)
		job.Dt *= c.raise
		if ks := largestKS(t, job, 60_000, 0.015); ks > 0.13 || ks < 0.025 {
			t.Errorf("%v: KS %.3f at Δt %g", c.problem, ks, job.Dt)
		}
	}
}

func TestTheBiasOfTheAutomaticStepItself(t *testing.T) {
	if *biasSteps == 0 {
		t.Skip("needs -bias-steps, such as 10000000")
	}
	for _, c := range []problem{{"l^2/2", 3, 3, 1, ""}, {"l^2/2", 4, 3, 1, ""}, {"l^2/2", 1000, 3, 1, ""}, {"l*log(l)", 20, 4, 50, ""}, {"l - log(l)", 3, 3, 1, ""}} {
		for _, c.metric = range []energy.Metric{energy.Embedded, energy.BuresWasserstein} {
			job := c.job(t)
			ks := largestKS(t, job, *biasSteps, 0)
			// The slowest of these chains forgets in 5,000 steps.
			if t.Logf("%v: KS %.4f at Δt %g", c, ks, job.Dt); ks > 0.01+math.Sqrt(5000/float64(*biasSteps)) {
				t.Errorf("%v is biased", c)
			}
		}
	}
}

// The law puts under 1e-12 on a D over 45. A step of 0.005 passes that within
// a million steps.
func TestABarrierAtZeroThrowsNoSpikes(t *testing.T) {
	t.Parallel()
	job := problem{"l - log(l)", 3, 3, 1, energy.BuresWasserstein}.job(t)
	if highest := slices.Max(spectra(t, job, 1e6)[0]); highest > 45 || job.Dt < 1e-4 {
		t.Errorf("D reached %g at Δt %g", highest, job.Dt)
	}
	job.Dt = 0.005
	if highest := slices.Max(spectra(t, job, 1e6)[0]); highest < 45 {
		t.Errorf("D reached only %g at a step that is known to spike", highest)
	}
}

func BenchmarkPlan(b *testing.B) {
	for _, c := range []problem{
		{"l^2/2", 5, 3, 0.4, energy.Embedded}, {"l - log(l)", 10, 10, 1, energy.BuresWasserstein},
		{"log(l)^2*log(l/20)^2", plan.MaxN, 10, 5, energy.Embedded}, {"(l-1)^2*(l-4)^2*(l-9)^2", 12, 10, 0.1, energy.Embedded},
	} {
		b.Run(c.String(), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				c.job(b)
			}
		})
	}
}

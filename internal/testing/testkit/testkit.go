// Package testkit builds the experiments that the tests of several packages share.
package testkit

import (
	"cmp"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/model"
)

// Plan returns the jobs of an experiment that must be valid.
func Plan(t testing.TB, p model.Config) []plan.Job {
	t.Helper()
	jobs, err := p.Plan()
	if err != nil {
		t.Fatal(err)
	}
	return jobs
}

// Both gives both metrics one step.
func Both(dt float64) map[energy.Metric]float64 {
	return map[energy.Metric]float64{energy.Embedded: dt, energy.BuresWasserstein: dt}
}

// ExampleI is the paper's first experiment.
func ExampleI(dt float64) model.Config {
	return model.Config{Energy: energy.Quadratic(), N: 5, P: 3, Beta: 0.4, Dt: Both(dt), Seed: 1}
}

// Run takes the steps with one chain a metric.
func Run(t testing.TB, p model.Config, steps int64) []judge.Result {
	t.Helper()
	return batch.Run(t.Context(), Plan(t, p), batch.Length{Steps: steps, BurnIn: steps / walk.BurnInShare, Chains: 1}, new(task.Meter))
}

// Formula compiles a formula that must be valid.
func Formula(t testing.TB, source string) energy.Energy {
	t.Helper()
	e, err := energy.Formula(source)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// RandomTarget returns a covariance of the given rank, or for rank 0 a
// symmetric matrix with eigenvalues of both signs.
func RandomTarget(t testing.TB, n, rank int, scale float64, seed uint64) *energy.Target {
	t.Helper()
	random, a := rand.New(rand.NewPCG(seed, 0)), mat.NewSymDense(n, nil)
	if rank > 0 {
		y := mat.NewDense(n, rank, nil)
		y.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, y)
		a.SymOuterK(scale/float64(rank), y)
	}
	for i := 0; i < n && rank == 0; i++ {
		for j := i; j < n; j++ {
			a.SetSym(i, j, scale*random.NormFloat64())
		}
	}
	target, err := energy.NewTarget(a)
	if err != nil {
		t.Fatal(err)
	}
	return target
}

// Remedied returns the experiment and the length that a result of it advises. Any
// remedy but more steps runs until the band is reached.
func Remedied(c model.Config, r judge.Result, band float64) (model.Config, batch.Length) {
	remedy := r.Remedy
	c.Metrics, c.Dt = []energy.Metric{r.Job.Metric}, Both(cmp.Or(remedy.Dt, r.Job.Dt))
	if steps := r.Length() + r.StepsNeeded; r.Cause == judge.CauseShort {
		return c, batch.Length{Steps: steps, BurnIn: steps / walk.BurnInShare, Chains: 1}
	}
	if remedy.Beta > 0 || remedy.Method != "" {
		c.Dt = nil
	}
	if remedy.AutoStart {
		c.Start = nil
	}
	c.Beta, c.Method, c.Curvature = cmp.Or(remedy.Beta, c.Beta), cmp.Or(remedy.Method, c.Method), cmp.Or(remedy.Curvature, c.Curvature)
	return c, batch.Length{Band: band, Chains: 1}
}

// Follow runs what Remedied returns.
func Follow(t testing.TB, c model.Config, r judge.Result, band float64) judge.Result {
	t.Helper()
	c, length := Remedied(c, r, band)
	return batch.Run(t.Context(), Plan(t, c), length, new(task.Meter))[0]
}

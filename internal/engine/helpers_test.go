package engine_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/engine"
)

func plan(t testing.TB, p engine.Problem) []engine.Job {
	t.Helper()
	jobs, err := p.Plan()
	if err != nil {
		t.Fatal(err)
	}
	return jobs
}

func both(dt float64) map[energy.Metric]float64 {
	return map[energy.Metric]float64{energy.Embedded: dt, energy.BuresWasserstein: dt}
}

// exampleI is the paper's first experiment.
func exampleI(dt float64) engine.Problem {
	return engine.Problem{Energy: energy.Quadratic(), N: 5, P: 3, Beta: 0.4, Dt: both(dt), Seed: 1}
}

func run(t testing.TB, p engine.Problem, steps int64) []engine.Result {
	t.Helper()
	return engine.Run(t.Context(), plan(t, p), engine.Length{Steps: steps, BurnIn: steps / engine.BurnInShare, Chains: 1}, new(engine.Meter))
}

func formula(t testing.TB, source string) energy.Energy {
	t.Helper()
	e, err := energy.Formula(source)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// randomTarget returns a covariance of the given rank, or for rank 0 a
// symmetric matrix with eigenvalues of both signs.
func randomTarget(t testing.TB, n, rank int, scale float64, seed uint64) *energy.Target {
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

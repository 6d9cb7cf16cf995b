package laws

import (
	"errors"
	"testing"

	"conewalk/energy"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/sampler"
)

// Both pairs of chains have a high R-hat.
func TestSlowChainsAreToldFromSplitOnes(t *testing.T) {
	t.Parallel()
	for source, c := range map[string]struct {
		dt    float64
		split bool
	}{"(l-1)^2*(l-9)^2": {1e-3, true}, "(l-5)^2": {1e-6, false}} {
		e, err := energy.Formula(source)
		if err != nil {
			t.Fatal(err)
		}
		var walkers []*walk.Walker
		for i, start := range []float64{1, 9} {
			g := energy.Gibbs{Energy: e, N: 1, P: 1, Beta: 1, Metric: energy.Embedded}
			job, err := plan.New(sampler.Config{Gibbs: g, Dt: c.dt}, false, []float64{start})
			if err != nil {
				t.Fatal(err)
			}
			walkers = append(walkers, walk.New(job, walk.Options{Index: i, Chains: 2}))
			walkers[i].Advance(t.Context(), 20_000)
		}
		worst := leastSettled(walk.Pool(walkers...))
		if got, _ := errors.AsType[UnsettledError](unsettled(walkers, worst)); got.Split != c.split || worst.RHat < splitRHat {
			t.Errorf("%s, with R-hat %g: %v", source, worst.RHat, got)
		}
	}
}

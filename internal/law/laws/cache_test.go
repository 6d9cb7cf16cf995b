package laws

import (
	"math"
	"slices"
	"testing"

	"conewalk/energy"
	"conewalk/internal/law/observable"
)

// medians returns that of λ1 at each of the first stages that have it.
func medians(t *testing.T, g energy.Gibbs, count int) (found []float64) {
	t.Helper()
	see := func(law Law) bool {
		if !law.Early {
			found = append(found, law.Of(observable.Largest).Quantile(0.5))
		}
		return len(found) == count
	}
	if last := Find(t.Context(), g, Goal{Enough: see}); last.Final {
		see(last)
	}
	return found
}

func TestACachedLawHasTheSameStages(t *testing.T) {
	t.Parallel()
	for _, source := range []string{"l^3", "2*l^3"} {
		e, err := energy.Formula(source)
		if err != nil {
			t.Fatal(err)
		}
		g := energy.Gibbs{Energy: e, N: 2, P: 2, Beta: 1, Metric: energy.Embedded}
		uncached := g
		uncached.Energy, _ = energy.NewSpectral("own", e.Phi)
		want := medians(t, uncached, math.MaxInt)
		if len(want) < 3 {
			t.Fatalf("there are only %d stages", len(want))
		}
		for _, count := range []int{1, 2, 1, len(want), len(want), 2} {
			if got := medians(t, g, count); !slices.Equal(got, want[:count]) {
				t.Errorf("%s: %v, not %v", source, got, want[:count])
			}
		}
		if stages := keyOf(g).stages(); !stages[len(stages)-1].Final {
			t.Errorf("%s: the last stage was not cached", source)
		}
	}
}

func TestAProgramsOwnFunctionIsNotCached(t *testing.T) {
	t.Parallel()
	rate := 1.0
	e, err := energy.NewSpectral("linear", func(l float64) (float64, float64) { return rate * l, rate })
	if err != nil {
		t.Fatal(err)
	}
	g := energy.Gibbs{Energy: e, N: 2, P: 2, Beta: 1, Metric: energy.Embedded}
	before := medians(t, g, 1)[0]
	rate = 100
	if after := medians(t, g, 1)[0]; !(after < before/50) {
		t.Errorf("the median went from %g to %g", before, after)
	}
}

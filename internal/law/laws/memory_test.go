package laws

import (
	"context"
	"math"
	"slices"
	"testing"

	"conewalk/energy"
)

type lawSource func(context.Context, energy.Gibbs, func(Law)) (Law, error)

// medians returns that of D at each of the first stages.
func medians(t *testing.T, find lawSource, g energy.Gibbs, count int) (found []float64) {
	t.Helper()
	ctx, enough := context.WithCancel(t.Context())
	defer enough()
	see := func(law Law) {
		if found = append(found, law.Quantile(0.5)); len(found) == count {
			enough()
		}
	}
	if last, err := find(ctx, g, see); err == nil {
		see(last)
	} else if ctx.Err() == nil {
		t.Fatal(err)
	}
	return found
}

func TestARecalledLawHasTheSameStages(t *testing.T) {
	t.Parallel()
	for _, source := range []string{"l^3", "2*l^3"} {
		e, err := energy.Formula(source)
		if err != nil {
			t.Fatal(err)
		}
		g := energy.Gibbs{Energy: e, N: 2, P: 1, Beta: 1, Metric: energy.Embedded}
		want := medians(t, eigenvalueLaw, g, math.MaxInt)
		if len(want) < 3 {
			t.Fatalf("there are only %d stages", len(want))
		}
		for _, count := range []int{1, 2, 1, len(want), len(want), 2} {
			if got := medians(t, recalledEigenvalueLaw, g, count); !slices.Equal(got, want[:count]) {
				t.Errorf("%s: %v, not %v", source, got, want[:count])
			}
		}
	}
}

func TestAProgramsOwnFunctionIsNotRemembered(t *testing.T) {
	t.Parallel()
	rate := 1.0
	e, err := energy.NewSpectral("linear", func(l float64) (float64, float64) { return rate * l, rate })
	if err != nil {
		t.Fatal(err)
	}
	g := energy.Gibbs{Energy: e, N: 2, P: 1, Beta: 1, Metric: energy.Embedded}
	before := medians(t, recalledEigenvalueLaw, g, 1)[0]
	rate = 100
	if after := medians(t, recalledEigenvalueLaw, g, 1)[0]; !(after < before/50) {
		t.Errorf("the median went from %g to %g", before, after)
	}
}

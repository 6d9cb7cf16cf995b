package anneal

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
)

func formulaOf(t *testing.T, source string) *energy.Spectral {
	t.Helper()
	e, err := energy.Formula(source)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func lawOfFormula(t *testing.T, formula string, metric energy.Metric) []energy.Gibbs {
	t.Helper()
	return []energy.Gibbs{{Energy: formulaOf(t, formula), N: 6, P: 3, Metric: metric}}
}

func TestEveryChainFindsTheLowestWell(t *testing.T) {
	for formula, least := range map[string]float64{
		"(l-1)^2 * ((l-4)^2 + 0.1)":     0, // the less roomy well
		"l * ((l-3)^2 + 0.2)":           0, // at zero
		"(l-1)^2/50 + 1 - cos(5*(l-1))": 0, // one of many
		"abs(l-2)":                      0,
		"l^2 - log(3-l)":                -math.Log(3), // some starts are beyond the wall
	} {
		for _, metric := range []energy.Metric{energy.Embedded, energy.BuresWasserstein} {
			results, err := Run(t.Context(), lawOfFormula(t, formula, metric), Options{Chains: 5, Steps: 5000}, new(task.Meter))
			if err != nil {
				t.Fatal(formula, err)
			}
			r := results[0]
			atBest := formulaOf(t, formula).Eval(mat.NewDense(6, 3, nil), r.Best)
			if r.Reached != 5 || math.Abs(r.Lowest-3*least) > 1e-9 || math.Abs(atBest-r.Lowest) > 1e-9 {
				t.Errorf("%s under %s: the chains end at %v and the best factor has %g, want %g", formula, metric, r.Energies, atBest, 3*least)
			}
		}
	}
}

func TestAPoleIsNoMinimum(t *testing.T) {
	for formula, pole := range map[string]bool{
		"log(3-l)": true, "l^2 + log(abs(l-2.2))": true, "l^2 + 1/(l-2.1)": true, "l^2 - 1/(l-1)^2": true,
		"sqrt(3-l)": false, "abs(l-2)^0.25": false, "l^4 - 4*l^3 + 6*l^2 - 4*l + 1": false, "sin(l) + l/1e29": false,
	} {
		if _, err := surveyWells(formulaOf(t, formula).Phi, 1); errors.Is(err, ErrNoMinimum) != pole {
			t.Errorf("%s: the error is %v", formula, err)
		}
	}
}

// stopping ends its context after some calls, and then refuses to go on.
type stopping struct {
	energy.Energy
	left *atomic.Int64
	stop func()
}

func (s stopping) Eval(grad, y *mat.Dense) float64 {
	if s.left.Add(-1) < 0 {
		s.stop()
		panic(task.ErrStopped)
	}
	return s.Energy.Eval(grad, y)
}

func TestAStoppedEnergyKeepsTheFinishedChains(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	e := stopping{energy.Quadratic(), new(atomic.Int64), stop}
	e.left.Store(200_000)
	results, err := Run(ctx, []energy.Gibbs{{Energy: e, N: 2, P: 1, Metric: energy.BuresWasserstein}}, Options{Chains: MaxChains, Steps: 100}, new(task.Meter))
	if err != nil || len(results[0].Energies) == 0 {
		t.Errorf("got %v and the error %v, want the chains that had finished", results, err)
	}
}

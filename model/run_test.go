package model_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/model"
	"conewalk/theory"
)

func ExampleRun() {
	config := model.Config{
		Energy: energy.Quadratic(), N: 5, P: 3, Beta: 0.4,
		Dt: map[energy.Metric]float64{energy.Embedded: 0.003, energy.BuresWasserstein: 0.03},
	}
	results, err := model.Run(context.Background(), config, model.Options{Steps: 200_000})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("%s: %s, with a bias of at least %.1f\n", r.Metric, r.Verdict, r.BiasLow)
	}
	// Output:
	// e: consistent, with a bias of at least 0.0
	// bw: biased, with a bias of at least 0.1
}

// trace is E = Tr X, written as a user would. It panics above its limit.
type trace struct{ limit float64 }

func (e trace) Eval(grad, y *mat.Dense) float64 {
	grad.Copy(y)
	value := math.Pow(mat.Norm(y, 2), 2)
	if value > e.limit {
		panic("over the limit")
	}
	return value
}

// At rank 1, D = Tr X has a gamma law of shape n under E, and n/2 under BW.
func TestAUsersEnergyIsSampledAndJudged(t *testing.T) {
	results, err := model.Run(t.Context(), model.Config{Energy: trace{math.Inf(1)}, N: 3, P: 1, Beta: 2}, model.Options{Steps: 300_000, Chains: 2})
	if err != nil {
		t.Fatal(err)
	}
	for i, r := range results {
		shape := []float64{3, 1.5}[i]
		if math.Abs(r.Mean-shape/2) > 4*math.Sqrt(shape/4/r.ESS) || r.Verdict != model.Consistent || r.Law != theory.Reference {
			t.Errorf("%s at Δt %g: mean %g, ESS %g, %s", r.Metric, r.Dt, r.Mean, r.ESS, r.Reason)
		}
		if draws := r.Chains[1]; len(draws.D) != 10_000 || math.Abs(math.Pow(mat.Norm(draws.Factors[77], 2), 2)-draws.D[77]) > 1e-12 {
			t.Errorf("%s: %d draws, which do not match their factors", r.Metric, len(draws.D))
		}
	}
}

func TestMistakesAreErrors(t *testing.T) {
	for want, c := range map[string]model.Config{
		"no energy":      {N: 2, P: 1, Beta: 1},
		"β must be":      {Energy: trace{}, N: 2, P: 1},
		"over the limit": {Energy: trace{limit: 9}, N: 2, P: 1, Beta: 1},
	} {
		if _, err := model.Run(t.Context(), c, model.Options{Steps: 1e6}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}

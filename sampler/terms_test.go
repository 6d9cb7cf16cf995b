package sampler

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
)

// ownEnergy hides an energy's traits, as a program's own energy has none.
type ownEnergy struct{ energy.Energy }

// termProblems reach every kind of coordinates, on 6×6 matrices.
func termProblems() map[string]energy.Energy {
	target := targetOf(withSpectrum(6, 9, 7, 5, 3, 1))
	return map[string]energy.Energy{
		"quadratic": energy.Quadratic(), "entropy": energy.Entropy(), "target": target, "own": ownEnergy{target},
		"tied": targetOf(withSpectrum(6, 5, 5, 5, 5, 5, 5)),
	}
}

func termConfig(e energy.Energy, method Method, metric energy.Metric, p int) Config {
	return Config{Gibbs: energy.Gibbs{Energy: e, N: 6, P: p, Beta: 3, Metric: metric}, Method: method, Dt: 1e-3, WarmUp: 200, Seed: 1}
}

func TestTermsAddUpToTheNextStepAndLeaveTheChainAlone(t *testing.T) {
	keys := map[Method][]trait.Cause{MALA: {1, 2, 4}, HMC: {1, 2, 4}, Underdamped: {1, 2, 4, 5}}
	for name, e := range termProblems() {
		for method, want := range keys {
			for _, metric := range manifolds {
				for _, p := range []int{2, 4} {
					t.Run(fmt.Sprint(name, "/", method, "/", metric, "/", p), func(t *testing.T) {
						checkTerms(t, termConfig(e, method, metric, p), want)
					})
				}
			}
		}
	}
}

// checkTerms asks for the terms before every step of one chain, and never of its twin.
func checkTerms(t *testing.T, c Config, keys []trait.Cause) {
	const steps = 300
	chain, twin := mustNew(t, c, factorWith(c.N, c.P, 1)), mustNew(t, c, factorWith(c.N, c.P, 1))
	checked := 0
	for step := range steps {
		sum, terms, accepted := chain.AppendEigenvalues(nil), chain.Terms(), chain.Progress().Accepted
		for _, each := range []*Chain{chain, twin} {
			if _, err := each.Run(make([]float64, 1)); err != nil {
				t.Fatal(err)
			}
		}
		if !mat.Equal(chain.Factor(), twin.Factor()) {
			t.Fatalf("step %d: asking for the terms changed the chain", step)
		}
		if c.Method.Exact() && chain.Progress().Accepted == accepted || !c.Method.Exact() && step == 0 {
			continue
		}
		if got := slices.Sorted(maps.Keys(terms)); !slices.Equal(got, keys) {
			t.Fatalf("step %d: the keys are %v, want %v", step, got, keys)
		}
		for _, change := range terms {
			floats.Add(sum, change)
		}
		if after := chain.AppendEigenvalues(nil); !(floats.Distance(sum, after, math.Inf(1)) < 1e-8*after[0]) {
			t.Fatalf("step %d: the terms lead to %v, but the step to %v", step, sum, after)
		}
		checked++
	}
	if checked < steps/2 {
		t.Errorf("only %d of %d steps were accepted", checked, steps)
	}
}

// For a 1×1 matrix y² with E = y⁴/2, the embedded volume is |y|, and each term of MALA is known.
func TestEachTermIsUnderItsOwnKey(t *testing.T) {
	const y, beta, dt = 2.0, 3.0, 0.01
	g := energy.Gibbs{Energy: energy.Quadratic(), N: 1, P: 1, Beta: beta, Metric: energy.Embedded}
	chain := mustNew(t, Config{Gibbs: g, Method: MALA, Dt: dt}, mat.NewDense(1, 1, []float64{y}))
	replay, noise := chain.random, make([]float64, 1)
	replay.Fill(noise, math.Sqrt(2*dt/beta))
	terms, at := chain.Terms(), y
	for _, term := range []struct {
		cause trait.Cause
		by    float64
	}{{trait.Noise, noise[0]}, {trait.Drift, -2 * dt * y * y * y}, {trait.Volume, dt / beta / y}} {
		want := (at+term.by)*(at+term.by) - at*at
		if at += term.by; math.Abs(terms[term.cause][0]-want) > 1e-12 {
			t.Errorf("term %d is %g, want %g", term.cause, terms[term.cause][0], want)
		}
	}
}

func TestLangevinAndAFirstUnderdampedStepHaveNoTerms(t *testing.T) {
	for _, method := range []Method{Langevin, Underdamped} {
		if terms := mustNew(t, termConfig(energy.Quadratic(), method, energy.Embedded, 2), factorWith(6, 2, 1)).Terms(); terms != nil {
			t.Errorf("%s has the terms %v", method, terms)
		}
	}
}

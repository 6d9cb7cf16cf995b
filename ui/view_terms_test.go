package ui

import (
	"math"
	"testing"

	"conewalk/internal/base/trait"
	"conewalk/internal/input/setting"
	"conewalk/sampler"
)

func TestTheTermsOfAStepAddUpToIt(t *testing.T) {
	t.Parallel()
	for _, method := range sampler.Methods() {
		for _, preset := range []string{"quadratic", "entropy", "target", "cities"} {
			t.Run(string(method)+" on "+preset, func(t *testing.T) {
				checkTerms(t, open(t, setting.Values{setting.PresetName: preset, setting.Method: string(method)}))
			})
		}
	}
}

func checkTerms(t *testing.T, d driver) {
	t.Helper()
	d.resize(120, 36) // a map leaves them no room at 80×24
	d.press("4", ".")
	moved := 0
	for range 4 {
		before := d.Chains
		d.press(".")
		for i, c := range d.Chains {
			if c.Eigenvalues[0] == before[i].Eigenvalues[0] { // the proposal was refused
				continue
			}
			moved++
			for k, sum := range before[i].Eigenvalues {
				for _, changes := range c.Terms() {
					sum += changes[k]
				}
				if math.Abs(sum-c.Eigenvalues[k]) > 1e-9*c.Eigenvalues[0] || c.Terms()[trait.Noise][k] == 0 {
					t.Fatalf("%s: the terms %v lead to %g, not %g", c.Job.Metric, c.Terms(), sum, c.Eigenvalues[k])
				}
			}
		}
	}
	if d.expect("Δλ"); moved == 0 {
		t.Error("it never moved")
	}
}

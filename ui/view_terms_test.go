package ui

import (
	"math"
	"testing"

	"conewalk/internal/setting"
	"conewalk/internal/trait"
)

func TestTheTermsOfAStepAddUpToIt(t *testing.T) {
	t.Parallel()
	for _, method := range []string{"langevin", "mala", "underdamped"} {
		for _, preset := range []string{"quadratic", "entropy", "target"} {
			d, moved := open(t, setting.Values{setting.PresetName: preset, setting.Method: method}), 0
			d.press("4", ".")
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
							t.Fatalf("%s, %s, %s: the terms %v lead to %g, not %g", method, preset, c.Job.Metric, c.Terms(), sum, c.Eigenvalues[k])
						}
					}
				}
			}
			if d.expect("Δλ"); moved == 0 {
				t.Errorf("%s never moved on %s", method, preset)
			}
		}
	}
}

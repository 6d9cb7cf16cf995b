package model_test

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/model"
	"conewalk/sampler"
	"conewalk/theory"
)

// These are what a constructor returns beside an error that goes unchecked, and
// what no constructor made.
func TestANilEnergyOfAnyTypeIsRefused(t *testing.T) {
	for _, e := range []energy.Energy{
		nil, (*energy.Target)(nil), (*energy.Spectral)(nil), (*energy.Distances)(nil), (*energy.Completion)(nil),
		new(energy.Target), new(energy.Spectral), new(energy.Distances), new(energy.Completion),
	} {
		c, g := model.Config{Energy: e, N: 1, P: 1, Beta: 1}, energy.Gibbs{Energy: e, N: 1, P: 1, Beta: 1, Metric: energy.Embedded}
		_, run := model.Run(t.Context(), c, model.Options{Steps: 10})
		_, anneal := model.Anneal(t.Context(), c, model.AnnealOptions{})
		_, chain := sampler.New(sampler.Config{Gibbs: g, Dt: 0.1}, mat.NewDense(1, 1, []float64{1}))
		_, law := theory.LawOf(t.Context(), g)
		for i, err := range []error{run, anneal, chain, law} {
			if err == nil || !strings.Contains(err.Error(), "no energy is set") {
				t.Errorf("call %d on a nil %T: the error is %v", i, e, err)
			}
		}
	}
}

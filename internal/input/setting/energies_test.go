package setting

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/matfile"
	"conewalk/model"
)

// traceOf is the whole file of a new energy with data, tr(AX). It is no least-squares fit.
func traceOf(m matfile.Matrix) (energy.Energy, error) {
	return &trait.Described{
		Name:   "trace",
		Traits: trait.Energy{Title: "trace", Equation: "E = tr(AX)", Size: m.Values.SymmetricDim(), Labels: m.Labels},
		Func: func(grad, y *mat.Dense) float64 {
			grad.Mul(m.Values, y)
			var products mat.Dense
			products.MulElem(grad, y)
			return mat.Sum(&products)
		},
	}, nil
}

func TestAnEnergyWithDataTakesOneFunctionAndOneLine(t *testing.T) {
	energies, settings := fileEnergies, All
	t.Cleanup(func() { fileEnergies, All = energies, settings })
	fileEnergies = append(slices.Clone(energies), fileEnergy{"trace", matfile.Complete, traceOf, "sample tr(AX) for the matrix in `FILE`"})
	All = append(slices.Clone(settings), fileEnergySettings()[len(energies)]) // as at the program's start

	path := fileOf(t, "2,0\n0,2\n")
	values, err := ParseLine("trace " + path)
	if err != nil {
		t.Fatal(err)
	}
	values[Rank], values[Beta], values[Method], values[Metric] = "1", "1", "hmc", "e"
	s := mustBuild(t, values)
	if s.N != 2 || Observable(s.Energy) != "D = ‖X‖" || !strings.Contains(s.Command(), "--trace "+path) {
		t.Errorf("n is %d, %s, and the command is %s", s.N, Observable(s.Energy), s.Command())
	}
	// D is the one eigenvalue, whose density is ∝ λ·exp(−2λ): its mean is 1 and its variance ½.
	results, err := model.Run(t.Context(), s.Config, model.Options{Steps: 20_000, SkipLaw: true})
	if err != nil {
		t.Fatal(err)
	}
	if r := results[0]; !(math.Abs(r.Mean-1) < 4*math.Sqrt(0.5/r.ESS)) || r.ESS < 1000 {
		t.Errorf("the mean of D is %g with an ESS of %g, want 1", r.Mean, r.ESS)
	}
	for cause, change := range map[string]Values{"n cannot be 3": {Size: "3"}, "has no such matrix": {Beta: "auto"}, "--trace FILE": {PresetName: "cone", Energy: "trace"}} {
		if _, err := s.With(change); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: want %q, got %v", change, cause, err)
		}
	}
}

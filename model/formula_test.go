package model_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/energy"
	"conewalk/model"
	"conewalk/sampler"
)

func formula(t testing.TB, source string, data map[string]mat.Matrix) energy.Energy {
	t.Helper()
	e, err := energy.MatrixFormula(source, data)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// typedEnergies are the unknown energies again, as formulas.
func typedEnergies(t testing.TB) map[string]model.Config {
	files := func(a, fileA, b, fileB string) map[string]mat.Matrix {
		return map[string]mat.Matrix{a: readData(t, fileA), b: readData(t, fileB)}
	}
	configs := unknownEnergies(t)
	for name, e := range map[string]energy.Energy{
		"factors": formula(t, "(logdet(X + diag(u)) + tr(inv(X + diag(u)) @ S))/2", files("S", "factors-S", "u", "factors-u")),
		"probes":  formula(t, "sum((diag(A @ X @ A') - b)^2)/2", files("A", "probes-A", "b", "probes-b")),
		"state":   formula(t, "-sum(b .* log(diag(A @ X @ A')/tr(X))) + 200*(tr(X) - 1)^2", files("A", "state-A", "b", "state-b")),
		"maxcut":  formula(t, "-sum(C .* cor(X)) + sum((diag(X) - 1)^2)", map[string]mat.Matrix{"C": readData(t, "karate-C")}),
		"wishart": formula(t, "tr(inv(V) @ X)/2 - 2*logdet(X)", map[string]mat.Matrix{"V": wishartScale}),
	} {
		c := configs[name]
		c.Energy = e
		configs[name] = c
	}
	return configs
}

func TestFormulasHaveStansMoments(t *testing.T) { checkMoments(t, typedEnergies(t)) }

func TestFormulasAreTheEnergiesWrittenInGo(t *testing.T) {
	written := unknownEnergies(t)
	for name, c := range typedEnergies(t) {
		y := mat.NewDense(c.N, c.P, nil)
		y.Apply(func(i, j int, _ float64) float64 { return math.Sin(float64((i + 2) * (i + 3*j + 1))) }, y)
		got, want := mat.DenseCopyOf(y), mat.DenseCopyOf(y)
		if a, b := c.Energy.Eval(got, y), written[name].Energy.Eval(want, y); !(math.Abs(a/b-1) < 1e-10) || !mat.EqualApprox(got, want, 1e-9) {
			t.Errorf("%s: the energy is %g, want %g", name, a, b)
		}
		if err := energy.CheckGradient(c.Energy, y); err != nil {
			t.Error(name, err)
		}
	}
}

// For Example I, βD² is χ²(N) under the embedded metric and χ²(N/2) under Bures-Wasserstein.
func TestExampleIAsAFormulaInXHasItsExactLaws(t *testing.T) {
	const beta, dimension = 0.4, 12
	for source, right := range map[string]bool{"sum(eig(X)^2)/2": true, "norm(X)^2/2": true, "norm(X)^2/2.3": false} {
		c := model.Config{Energy: formula(t, source, nil), N: 5, P: 3, Beta: beta, Method: sampler.HMC}
		results, err := model.Run(t.Context(), c, model.Options{Steps: 24_000, Thin: 1, SkipLaw: true})
		if err != nil {
			t.Fatal(err)
		}
		for i, r := range results {
			law, draws, ks := distuv.ChiSquared{K: dimension / float64(i+1)}, slices.Sorted(slices.Values(r.Chains[0].D)), 0.0
			for k, d := range draws {
				ks = max(ks, math.Abs(law.CDF(beta*d*d)-(float64(k)+0.5)/float64(len(draws))))
			}
			// Kolmogorov's bound at the level 0.001, for as many draws as are independent.
			if bound := 1.95 / math.Sqrt(min(r.ESS, float64(len(draws)))); ks < bound != right {
				t.Errorf("%s, %s: KS is %g, with the bound %g", source, r.Metric, ks, bound)
			}
		}
	}
}

// BenchmarkFactorModel includes the plan and the warm-up. Run it with -cpu 1.
func BenchmarkFactorModel(b *testing.B) {
	for _, metric := range []energy.Metric{energy.Embedded, energy.BuresWasserstein} {
		b.Run(string(metric), func(b *testing.B) {
			ess := 0.0
			for b.Loop() {
				c := typedEnergies(b)["factors"]
				c.Method, c.Metrics = sampler.HMC, []energy.Metric{metric}
				results, err := model.Run(b.Context(), c, model.Options{Steps: 100_000, SkipLaw: true})
				if err != nil {
					b.Fatal(err)
				}
				ess += results[0].ESS
			}
			b.ReportMetric(ess/b.Elapsed().Seconds(), "ESS/s")
		})
	}
}

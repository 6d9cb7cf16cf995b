package theory_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/theory"
)

var manifolds = []energy.Metric{energy.Embedded, energy.BuresWasserstein}

func named(t testing.TB, name string) energy.Energy {
	t.Helper()
	if name == "entropy" {
		return energy.Entropy()
	}
	e, err := energy.Formula(name)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func mustLaw(t testing.TB, g energy.Gibbs, kind theory.Kind) theory.Law {
	t.Helper()
	law, err := theory.LawOf(t.Context(), g)
	if err != nil || law.Kind != kind {
		t.Fatalf("%+v: kind %q, error %v", g, law.Kind, err)
	}
	return law
}

// testdata/laws.json comes from an independent implementation of the integral.
func TestQuadratureMatchesIndependentValues(t *testing.T) {
	data, err := os.ReadFile("testdata/laws.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Energy  string
		N, P    int
		Beta    float64
		Metric  energy.Metric
		At, CDF []float64
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatal("no cases", err)
	}
	for _, c := range cases {
		law := mustLaw(t, energy.Gibbs{Energy: named(t, c.Energy), N: c.N, P: c.P, Beta: c.Beta, Metric: c.Metric}, theory.Quadrature)
		for i, at := range c.At {
			if got := law.CDF(at); math.Abs(got-c.CDF[i]) > 1e-7 || law.Error > 1e-6 {
				t.Errorf("%+v: CDF(%g) = %.9f ± %g", c, at, got, law.Error)
			}
		}
	}
}

var extremes = []struct {
	n, p int
	beta float64
}{{1, 1, 1}, {2, 2, 1e-3}, {3, 3, 1}, {5, 3, 0.4}, {5, 3, 1e6}, {4, 3, 1e-6}, {1000, 3, 1}, {100000, 3, 1e4}, {100000, 1, 1}}

func TestQuadratureMatchesTheClosedForm(t *testing.T) {
	disguised := named(t, "abs(l)^2/2")
	for _, c := range extremes {
		for _, metric := range manifolds {
			g := energy.Gibbs{Energy: energy.Quadratic(), N: c.n, P: c.p, Beta: c.beta, Metric: metric}
			exact := mustLaw(t, g, theory.ClosedForm)
			g.Energy = disguised
			law := mustLaw(t, g, theory.Quadrature)
			for _, q := range []float64{1e-4, 0.03, 0.3, 0.5, 0.8, 0.999} {
				if got := law.CDF(exact.Quantile(q)); math.Abs(got-q) > 1e-7 {
					t.Errorf("%+v %s: CDF %.9f at the quantile %g", c, metric, got, q)
				}
			}
		}
	}
}

// At low temperature the eigenvalues are 1/e + GOE/√(βe), so D is about normal.
func TestColdEntropyIsGaussian(t *testing.T) {
	const beta = 1e8
	for _, metric := range manifolds {
		law := mustLaw(t, energy.Gibbs{Energy: energy.Entropy(), N: 5, P: 3, Beta: beta, Metric: metric}, theory.Quadrature)
		if got := law.CDF(math.Sqrt(3)/math.E + 1/math.Sqrt(beta*math.E)); math.Abs(got-0.8413447) > 1e-3 || law.Error > 1e-6 {
			t.Errorf("%s: CDF %g ± %g one deviation above the mean", metric, got, law.Error)
		}
	}
}

func TestMissingLawsAreNamed(t *testing.T) {
	for _, c := range []struct {
		formula string
		p       int
		beta    float64
		want    error
	}{
		{"-l", 2, 1, theory.ErrImproper}, {"-l", 4, 1, theory.ErrImproper}, {"0", 1, 1, theory.ErrImproper},
		{"-exp(l)", 2, 1, theory.ErrImproper}, {"l - l^2", 2, 1, theory.ErrImproper}, {"sin(l)", 2, 1, theory.ErrImproper},
		{"l + 9*log(l)", 2, 1, theory.ErrImproper}, {"log(1+l)", 2, 1, theory.ErrImproper}, {"l^2 - 1/l", 2, 1, theory.ErrImproper},
		{"l^4", 4, 1, theory.ErrNoFormula}, {"(l-1)^2*(l-3)^2", 2, 1e6, theory.ErrNoFormula},
		{"l^4", 2, math.Inf(1), theory.ErrDescent},
	} {
		g := energy.Gibbs{Energy: named(t, c.formula), N: 5, P: c.p, Beta: c.beta, Metric: energy.Embedded}
		if _, err := theory.LawOf(t.Context(), g); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestQuadratureCanBeAbandoned(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := theory.LawOf(ctx, energy.Gibbs{Energy: energy.Entropy(), N: 5, P: 3, Beta: 1, Metric: energy.Embedded}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestApproximationOnlyWhereItHolds(t *testing.T) {
	for _, c := range []struct {
		diagonal []float64
		valid    bool
	}{
		{[]float64{400, 300, 0}, true}, {[]float64{400, 299, 0}, false},
		{[]float64{1e4, 1e4, 0.5}, false}, {[]float64{1e4, 1e4, -0.5}, false}, {[]float64{1e4, 0, 0}, false},
	} {
		target, _ := energy.NewTarget(mat.NewDiagDense(3, c.diagonal))
		law, err := theory.LawOf(t.Context(), energy.Gibbs{Energy: target, N: 3, P: 2, Beta: 1, Metric: energy.BuresWasserstein})
		if (law.Kind == theory.Approximate) != c.valid || c.valid == errors.Is(err, theory.ErrNoFormula) {
			t.Errorf("%+v: kind %q, error %v", c, law.Kind, err)
		}
	}
}

func TestIntegralMatchesASumOverTheLaw(t *testing.T) {
	for _, metric := range manifolds {
		g := energy.Gibbs{Energy: energy.Quadratic(), N: 10, P: 2, Beta: 0.4, Metric: metric}
		law := mustLaw(t, g, theory.ClosedForm)
		for _, f := range []theory.Integrand{{K: 0, M: 2, Alpha: 0.75}, {K: 1.5, M: 3, Alpha: 0.2}, {K: -2, M: 2, Alpha: 0.5}} {
			in, err := theory.NewIntegral(f, g)
			if err != nil {
				t.Fatal(err)
			}
			sum := 0.0
			for d := 0.0; d < 20; d += 1e-3 {
				sum += math.Exp(in.LogWeight(d+5e-4)) * (law.CDF(d+1e-3) - law.CDF(d))
			}
			if exact := math.Exp(in.LogExact()); math.Abs(sum/exact-1) > 1e-5 || !in.FiniteVariance() {
				t.Errorf("%s %+v: exact %g, sum %g", metric, f, exact, sum)
			}
		}
		for _, f := range []theory.Integrand{{K: 0, M: 2, Alpha: 0.2}, {K: 0, M: 1.9, Alpha: 5}, {K: -9.5 + 0.01, M: 3, Alpha: 1}} {
			if in, err := theory.NewIntegral(f, g); err != nil || metric == energy.BuresWasserstein && in.FiniteVariance() {
				t.Errorf("%s %+v: finite variance, error %v", metric, f, err)
			}
		}
	}
}

func BenchmarkQuadrature(b *testing.B) {
	for _, name := range []string{"entropy", "l^4/4 - l^2"} {
		for _, c := range extremes[2:8] {
			b.Run(fmt.Sprintf("%s/n=%d,beta=%g", name, c.n, c.beta), func(b *testing.B) {
				var law theory.Law
				for b.Loop() {
					law = mustLaw(b, energy.Gibbs{Energy: named(b, name), N: c.n, P: c.p, Beta: c.beta, Metric: energy.BuresWasserstein}, theory.Quadrature)
				}
				b.ReportMetric(law.Error*1e9, "error·1e9")
			})
		}
	}
}

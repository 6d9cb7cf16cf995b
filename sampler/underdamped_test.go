package sampler

import (
	"errors"
	"flag"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/energy"
	"conewalk/internal/numeric/stats"
)

var printTable = flag.Bool("table", false, "print the bias and ESS of underdamped Langevin from long runs")

func exampleI(method Method, metric energy.Metric, dt, mu float64) Config {
	return Config{Gibbs: energy.Gibbs{Energy: energy.Quadratic(), N: 5, P: 3, Beta: 0.4, Metric: metric}, Method: method, Dt: dt, Momentum: MomentumOf(mu)}
}

// biasAndESS returns the KS distance of D from the law of Example I, and the ESS a step.
func biasAndESS(t *testing.T, c Config, steps int) (ks, ess float64, err error) {
	t.Helper()
	const block = 5000
	chain, d, stream := mustNew(t, c, factorWith(5, 3, 0.3)), make([]float64, block), stats.NewStream(1)
	for done := -block; done < steps; done += block {
		if _, err := chain.Run(d); err != nil {
			return 0, 0, err
		}
		if done >= 0 {
			stream.Add(d)
		}
	}
	s, law := stats.Summarize(stream), distuv.ChiSquared{K: 12}
	if c.Metric == energy.BuresWasserstein {
		law.K = 6
	}
	for level := 0.02; level < 1; level += 0.02 {
		ks = max(ks, math.Abs(s.ECDF.At(math.Sqrt(law.Quantile(level)/c.Beta))-level))
	}
	return ks, s.ESS / float64(steps), nil
}

// The expected figures come from an independent implementation.
func TestUnderdampedTable(t *testing.T) {
	const bw = energy.BuresWasserstein
	steps := 150_000
	if *printTable {
		steps = 4_000_000
	}
	for _, row := range []struct {
		Config
		ks, ess float64
	}{
		{exampleI(Langevin, bw, 0.003, 0), 0.007, 0.03},
		{exampleI(Underdamped, bw, 0.01, 0), 0.001, 0.11},
		{exampleI(Underdamped, bw, 0.02, 0), 0.001, 0.20},
		{exampleI(Underdamped, bw, 0.03, 0), 0.003, 0.28},
		{exampleI(Underdamped, bw, 0.05, 0), 0.010, 0.46},
		{exampleI(Underdamped, bw, 0.01, 0.5), 0.001, 0.23},
		{exampleI(Underdamped, bw, 0.02, 0.5), 0.004, 0.38},
		{exampleI(Underdamped, bw, 0.03, 0.5), 0.009, 0.51},
		{exampleI(Underdamped, bw, 0.05, 0.5), 0.024, 0.69},
		{exampleI(Underdamped, energy.Embedded, 0.01, 0.5), 0.001, 0.36},
	} {
		ks, ess, err := biasAndESS(t, row.Config, steps)
		report := t.Logf
		if noise := 1.63/math.Sqrt(ess*float64(steps)) + 0.001; err != nil || !(math.Abs(ks-row.ks) < noise && math.Abs(ess/row.ess-1) < 0.25) {
			report = t.Errorf
		}
		report("%s %s μ=%v Δt=%g: KS %.4f (%g), ESS a step %.3f (%g), error %v", row.Method, row.Metric, row.Momentum, row.Dt, ks, row.ks, ess, row.ess, err)
	}
	if _, _, err := biasAndESS(t, exampleI(Underdamped, bw, 0.1, 0.5), steps); !errors.Is(err, ErrNotFinite) {
		t.Errorf("at Δt = 0.1: %v", err)
	}
}

func TestUnderdampedServesATargetAndIsRetuned(t *testing.T) {
	f := fit{energy: targetOf(withSpectrum(5, 2e4, 1.5e4, 1e4, 0)), p: 3, beta: 0.4}
	for _, metric := range manifolds {
		c := f.config(metric)
		c.Method, c.Dt = Underdamped, 5e-6
		chain := mustNew(t, c, f.start())
		for _, beta := range []float64{0.4, 40} {
			if err := errors.Join(chain.Retune(beta, c.Dt, CurvatureOn), checkChiSquared(run(t, chain, 10_000).d, beta, 12)); err != nil {
				t.Errorf("%s, β = %g: %v", metric, beta, err)
			}
		}
	}
}

// At n = p the embedded volume is a barrier that steps often land beside.
func TestUnderdampedIsNotThrownByTheBarrier(t *testing.T) {
	c := Config{Gibbs: energy.Gibbs{Energy: energy.Quadratic(), N: 1, P: 1, Beta: 1, Metric: energy.Embedded}, Method: Underdamped, Dt: 0.01}
	d := make([]float64, 500_000)
	if _, err := mustNew(t, c, mat.NewDense(1, 1, []float64{1})).Run(d); err != nil {
		t.Fatal(err)
	}
	if sd, want := summarize(d).SD, math.Sqrt(1-2/math.Pi); math.Abs(sd/want-1) > 0.05 {
		t.Errorf("the SD of D is %g, want %g", sd, want)
	}
}

func TestMomentumIsAPlainValue(t *testing.T) {
	var unset Momentum
	if unset != MomentumOf(0.5) || unset.Value() != 0.5 || unset == MomentumOf(0) || MomentumOf(0).Value() != 0 || MomentumOf(0.1).Value() != 0.1 {
		t.Error("the zero value must equal 0.5, and 0 must stay 0")
	}
	for _, mu := range []float64{-0.1, 1, math.NaN(), math.Inf(1)} {
		if err := exampleI(Underdamped, energy.Embedded, 0.01, mu).Validate(); err == nil || !strings.Contains(err.Error(), "momentum") {
			t.Errorf("μ = %g: %v", mu, err)
		}
	}
}

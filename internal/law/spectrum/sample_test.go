package spectrum_test

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/energy"
	"conewalk/internal/law/spectrum"
)

var full = flag.Bool("full", false, "take every law to its last stage, and try many more")

var manifolds = []energy.Metric{energy.Embedded, energy.BuresWasserstein}

func gibbs(t testing.TB, formula string, n, p int, beta float64, metric energy.Metric) energy.Gibbs {
	t.Helper()
	e, err := energy.Formula(formula)
	if err != nil {
		t.Fatal(err)
	}
	return energy.Gibbs{Energy: e, N: n, P: p, Beta: beta, Metric: metric}
}

// lawsWithin returns the first stage whose error is under the limit.
func lawsWithin(t *testing.T, g energy.Gibbs, limit float64) spectrum.Laws {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stage spectrum.Laws
	last, err := spectrum.Sample(ctx, g, func(l spectrum.Laws) {
		if stage = l; largestError(l) < limit && !*full {
			cancel()
		}
	})
	if errors.Is(err, context.Canceled) {
		return stage
	}
	if err != nil || largestError(last) > limit {
		t.Fatalf("%+v: error %g, %v", g, largestError(last), err)
	}
	return last
}

func load[T any](t *testing.T, path string) (cases []T) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatal("no cases", err)
	}
	return cases
}

// slack takes a stated 99% error to about 99.99%, since the tests make hundreds of comparisons.
const slack = 1.35

// testdata/spectra.json comes from an independent sampler, and is good to 0.004.
func TestLawsMatchIndependentValues(t *testing.T) {
	t.Parallel()
	type summary struct{ At []float64 }
	for _, c := range load[struct {
		Energy               string
		N, P                 int
		Beta                 float64
		Metric               energy.Metric
		CDF                  []float64
		D, Largest, Smallest summary
	}](t, "testdata/spectra.json") {
		laws := lawsWithin(t, gibbs(t, c.Energy, c.N, c.P, c.Beta, c.Metric), 0.02)
		for k, want := range []summary{c.D, c.Largest, c.Smallest} {
			got := []spectrum.Marginal{laws.D, laws.Largest, laws.Smallest}[k]
			about := fmt.Sprintf("%s, n=%d p=%d, %s, observable %d", c.Energy, c.N, c.P, c.Metric, k)
			for i, at := range want.At {
				if math.Abs(got.CDF(at)-c.CDF[i]) > math.Hypot(got.Error, 0.004) {
					t.Errorf("%s: CDF %.4f ± %.4f, want %g", about, got.CDF(at), got.Error, c.CDF[i])
				}
			}
		}
	}
}

func TestDMatchesIndependentQuadrature(t *testing.T) {
	t.Parallel()
	for _, c := range load[struct {
		Energy  string
		N, P    int
		Beta    float64
		Metric  energy.Metric
		At, CDF []float64
	}](t, "../../../theory/testdata/laws.json") {
		if c.Energy == "entropy" {
			c.Energy = "l*log(l)"
		}
		got := lawsWithin(t, gibbs(t, c.Energy, c.N, c.P, c.Beta, c.Metric), 0.03).D
		for i, at := range c.At {
			if math.Abs(got.CDF(at)-c.CDF[i]) > slack*got.Error {
				t.Errorf("%+v: CDF(%g) = %.4f ± %.4f", c, at, got.CDF(at), got.Error)
			}
		}
	}
}

// distance returns the largest error of a CDF at 399 exact quantiles.
func distance(m spectrum.Marginal, quantile func(float64) float64) (largest float64) {
	for q := 0.0025; q < 0.999; q += 0.0025 {
		largest = max(largest, math.Abs(m.CDF(quantile(q))-q))
	}
	return largest
}

// Under the quadratic energy βD² is χ², at any size and scale.
func TestTheStatedErrorHoldsAndIsNotIdle(t *testing.T) {
	t.Parallel()
	sizes := [][2]int{{1, 1}, {2, 2}, {10, 10}, {11, 10}, {1000, 5}, {1e6, 2}, {1e9, 1}, {1e9, 10}}
	for p := 1; *full && p <= 10; p++ {
		sizes = append(sizes, [2]int{p + 2, p}, [2]int{30 * p, p}, [2]int{1e5, p}, [2]int{1e8, p})
	}
	used, broken := 0.0, 0
	for i, size := range sizes {
		for half, metric := range manifolds {
			g := gibbs(t, "l^2/2", size[0], size[1], math.Pow(10, float64(i%5*4-8)), metric)
			shape := float64(g.Dimension()) / float64(2+2*half)
			got := lawsWithin(t, g, 0.04).D
			off := distance(got, func(q float64) float64 {
				if shape > 1e4 { // the cube root of a gamma variable is normal
					return math.Sqrt(2 * shape * math.Pow(1-1/(9*shape)+distuv.UnitNormal.Quantile(q)/math.Sqrt(9*shape), 3) / g.Beta)
				}
				return math.Sqrt(distuv.Gamma{Alpha: shape, Beta: g.Beta / 2}.Quantile(q))
			})
			if off > slack*got.Error {
				t.Errorf("%+v: off by %.4f, %+v", g, off, got)
			}
			if used += off / got.Error / float64(2*len(sizes)); off > got.Error {
				broken++
			}
		}
	}
	t.Logf("%d of %d laws are off by more than their error; on average they use %.2f of it", broken, 2*len(sizes), used)
	if used < 0.25 || used > 0.65 {
		t.Errorf("the laws use %.2f of their stated error, where about half is right", used)
	}
}

// At n = p the embedded volume does not change under a shift, so for φ = λ the
// smallest eigenvalue is exponential above any wall. The mirror image holds too.
func TestWallsAndHighRanks(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		formula    string
		p          int
		beta, wall float64
		above      bool
	}{
		{"l", 4, 1e-4, 0, false}, {"l + 0*sqrt(l-3)", 6, 2, 3, false}, {"l + 0*log(l-3)", 3, 1e8, 3, false},
		{"-l + 0*sqrt(5-l)", 5, 1e5, 5, true}, {"l", 30, 1, 0, false},
	} {
		laws := lawsWithin(t, gibbs(t, c.formula, c.p, c.p, c.beta, energy.Embedded), 0.04)
		got, rate := laws.Smallest, c.beta*float64(c.p)
		quantile := func(q float64) float64 { return c.wall - math.Log1p(-q)/rate }
		if c.above {
			got, quantile = laws.Largest, func(q float64) float64 { return c.wall + math.Log(q)/rate }
		}
		if off := distance(got, quantile); off > slack*got.Error {
			t.Errorf("%+v: off by %.4f, and the stated error is %.4f", c, off, got.Error)
		}
	}
}

// logMehta returns the logarithm of the integral of Π|xᵢ−xⱼ|·exp(−Σx²/2σ²) over m ordered points.
func logMehta(m int, sigma float64) float64 {
	sum := float64(m*(m+1)/2) * math.Log(sigma)
	for j := 1.0; j <= float64(m); j++ {
		gamma, _ := math.Lgamma(1 + j/2)
		sum += gamma + math.Log(math.Sqrt(2*math.Pi)/math.Gamma(1.5)/j)
	}
	return sum
}

// In narrow parabolic wells the eigenvalues are Gaussian ensembles, whose weights are known.
func TestNarrowWellsShareTheEigenvaluesRightly(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		n, p                 int
		near, far, sharpness float64
	}{{10, 10, 1e-4, 1e4, 1e-6}, {4, 3, 1, 1.001, 1e-7}, {1e9, 5, 2, 300, 1e-8}, {8, 6, 1, 50, 1e-4}} {
		power, sigma, tau := float64(c.n-c.p), c.near*c.sharpness, c.far*c.sharpness
		each := func(at float64) float64 { return power*math.Log(at) + power*power*c.sharpness*c.sharpness/2 }
		weight := func(m int) float64 { // of m in the near well
			return logMehta(m, sigma) + logMehta(c.p-m, tau) + float64(m*(c.p-m))*math.Log(c.far-c.near) + float64(m)*(each(c.near)-each(c.far))
		}
		lift := weight(1) - weight(2) // of the far well, so that two arrangements tie
		formula := fmt.Sprintf("min(((l-%v)/%v)^2/2, ((l-%v)/%v)^2/2 + %v)", c.near, sigma, c.far, tau, lift)
		laws := lawsWithin(t, gibbs(t, formula, c.n, c.p, 1, energy.Embedded), 0.025)
		if len(laws.Wells) != 2 || math.Abs(laws.Wells[1].Bottom/c.far-1) > 1e-4 {
			t.Fatalf("%s: wells %+v", formula, laws.Wells)
		}
		for _, m := range []int{1, 2} {
			if got := laws.Probability([]int{m, c.p - m}); math.Abs(got-0.5) > slack*laws.D.Error {
				t.Errorf("%s: %d eigenvalues are in the near well with probability %.4f ± %.4f, want a half", formula, m, got, laws.D.Error)
			}
		}
		for _, a := range laws.Arrangements {
			if !reflect.DeepEqual(laws.Wells.Count(a.Typical), a.Counts) {
				t.Errorf("%s: %+v is not in its wells", formula, a)
			}
		}
	}
}

func TestEmptyWellsAreListed(t *testing.T) {
	laws := lawsWithin(t, gibbs(t, "(l-1)^2*(l-4)^2*(l-9)^2 + 3*l", 5, 2, 50, energy.BuresWasserstein), 0.05)
	if len(laws.Wells) != 3 || laws.Probability([]int{2, 0, 0}) != 1 || laws.Wells[2].Barrier < 1e4 {
		t.Errorf("%+v, %+v", laws.Wells, laws.Arrangements)
	}
}

func TestLawsRepeat(t *testing.T) {
	g := gibbs(t, "(l-1)^2*(l-4)^2", 5, 3, 5, energy.Embedded)
	if a, b := lawsWithin(t, g, 0.05), lawsWithin(t, g, 0.05); a.D.Error != b.D.Error || !reflect.DeepEqual(a.Layout, b.Layout) {
		t.Errorf("the errors are %v and %v", a.D.Error, b.D.Error)
	}
}

func TestMissingLawsAreNamed(t *testing.T) {
	for _, c := range []struct {
		formula string
		beta    float64
		want    error
	}{
		{"-l", 1, spectrum.ErrImproper}, {"l + 9*log(l)", 1, spectrum.ErrImproper}, {"l^2", math.Inf(1), spectrum.ErrNotSpectral},
		{"(l-1)^2", 1e40, spectrum.ErrUnresolved}, {"l*log(l)", 1e16, spectrum.ErrUnresolved}, {"sqrt(-l)", 1, spectrum.ErrUnresolved},
	} {
		if _, err := spectrum.Sample(t.Context(), gibbs(t, c.formula, 5, 4, c.beta, energy.Embedded), nil); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func BenchmarkSample(b *testing.B) {
	for _, c := range []struct {
		formula string
		n, p    int
		beta    float64
	}{{"l^2/2", 5, 3, 0.4}, {"(l-1)^2*(l-20)^2/l^2", 5, 4, 0.5}, {"l*log(l)", 1e9, 10, 1}, {"l^2/2", 200, 30, 1}, {"l^2/2", 100, 100, 1}, {"(l-1)^2*(l-4)^2", 200, 100, 30}} {
		b.Run(fmt.Sprintf("%s,n=%d,p=%d", c.formula, c.n, c.p), func(b *testing.B) {
			for b.Loop() {
				laws, err := spectrum.Sample(b.Context(), gibbs(b, c.formula, c.n, c.p, c.beta, energy.BuresWasserstein), nil)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(largestError(laws), "error")
			}
		})
	}
}

func TestAnUnresolvedLawNamesItsOwnRemedy(t *testing.T) {
	for formula, want := range map[string]string{"1e40*(l-1)^2": "lower β", "l + 1.95*log(l)": "-log(l)", "sqrt(-l)": "correct the formula"} {
		if _, err := spectrum.Sample(t.Context(), gibbs(t, formula, 5, 4, 1, energy.Embedded), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", formula, err)
		}
	}
}

func largestError(l spectrum.Laws) float64 { return max(l.D.Error, l.Largest.Error, l.Smallest.Error) }

package sampler

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

func quadraticConfig(metric energy.Metric, n, p int, beta, dt float64) Config {
	return Config{Gibbs: energy.Gibbs{Energy: energy.Quadratic(), N: n, P: p, Beta: beta, Metric: metric}, Dt: dt, Seed: 1}
}

func mustNewAt(t testing.TB, c Config, eigenvalues []float64) *Chain {
	t.Helper()
	chain, err := NewAtSpectrum(c, eigenvalues)
	if err != nil {
		t.Fatal(err)
	}
	return chain
}

// mustCarry is mustNew on the eigenvalues, even where the factor is cheaper.
func mustCarry(t testing.TB, c Config, start *mat.Dense) *Chain {
	t.Helper()
	chain, y := mustNew(t, c, start), linalg.NewTall(c.N, c.P)
	y.Load(start)
	var err error
	chain.kernel, err = newCarrierAt(c, y)
	if err != nil {
		t.Fatal(err)
	}
	return chain
}

func mustRun(t testing.TB, chain *Chain, steps int) []float64 {
	t.Helper()
	d := make([]float64, steps)
	if _, err := chain.Run(d); err != nil {
		t.Fatal(err)
	}
	return d
}

// twoSampleKS returns the KS distance of two samples of one size, in units of its
// noise. Samples of one law pass 2.5 once in 130,000 times.
func twoSampleKS(a, b []float64) float64 {
	slices.Sort(a)
	slices.Sort(b)
	return stat.KolmogorovSmirnov(a, nil, b, nil) * math.Sqrt(float64(len(a))/2)
}

const ksLimit = 2.5

// afterTwoSteps returns independent draws of D, λ₁, λ_p and three entries of X.
func afterTwoSteps(t *testing.T, chain *Chain) (draws [6][]float64) {
	rewind := chain.kernel.(interface{ checkpoint() func() }).checkpoint()
	if k, ok := chain.kernel.(*carrier); ok {
		u, rewindValues := k.now.u.Clone(), rewind
		rewind = func() { rewindValues(); k.now.u.Copy(u) }
	}
	for range 2500 {
		d := mustRun(t, chain, 2)
		lambda, y := chain.AppendEigenvalues(nil), chain.Factor()
		first, last := y.RawRowView(0), y.RawRowView(chain.config.N-1)
		for i, v := range []float64{d[1], lambda[0], lambda[len(lambda)-1], floats.Dot(first, first), floats.Dot(first, last), floats.Dot(last, last)} {
			draws[i] = append(draws[i], v)
		}
		rewind()
	}
	return draws
}

func TestEigenvalueChainHasTheLawOfTheDenseScheme(t *testing.T) {
	for _, shape := range [][2]int{{2, 1}, {3, 3}, {4, 3}, {5, 3}, {6, 2}, {9, 4}} {
		for _, metric := range manifolds {
			n, p := shape[0], shape[1]
			c, start := quadraticConfig(metric, n, p, 0.1, 0.05), factorWith(n, p, 0.5)
			plain := c
			plain.Energy, plain.Stream = plainQuadratic{}, 1
			want := afterTwoSteps(t, mustNew(t, plain, start))
			distance := func(chain *Chain) (worst float64) {
				for i, got := range afterTwoSteps(t, chain) {
					worst = max(worst, twoSampleKS(got, want[i]))
				}
				return worst
			}
			if ks := distance(mustCarry(t, c, start)); ks > ksLimit {
				t.Errorf("%s n=%d p=%d: KS is %.1f times its noise", metric, n, p, ks)
			}
			if n == p {
				continue
			}
			wrong := mustCarry(t, c, start)
			for i := range min(p, n-p) {
				wrong.kernel.(*carrier).chi[i] = gauss.NewChiSquared(n - p - i + 1)
			}
			if ks := distance(wrong); ks < ksLimit {
				t.Errorf("%s n=%d p=%d: one degree of freedom too many passed, at %.1f", metric, n, p, ks)
			}
		}
	}
}

func TestTheFactorNeverTouchesTheEigenvalues(t *testing.T) {
	for _, shape := range shapes {
		for _, metric := range manifolds {
			for _, beta := range []float64{1, 1e14, math.Inf(1)} {
				n, p := shape[0], shape[1]
				c := quadraticConfig(metric, n, p, beta, 0.01)
				carried := mustNew(t, c, factorWith(n, p, 0))
				start := carried.AppendEigenvalues(nil)
				bare, fickle := mustNewAt(t, c, start), mustNewAt(t, c, start)
				if c.factorIsCheaper() {
					carried = mustNewAt(t, c, start)
					carried.CarryFactor(true)
				}
				for round := range 6 {
					fickle.CarryFactor(round%3 > 0)
					fickle.Dissect()
					y := fickle.Factor()
					values, _ := topEigen(product(y.T(), y), p)
					if slices.Reverse(values); !floats.EqualApprox(values, bare.AppendEigenvalues(nil), 1e-11) {
						t.Fatalf("%+v: the factor has the eigenvalues %v", c, values)
					}
					want := bare.AppendEigenvalues(mustRun(t, bare, 20))
					for _, chain := range []*Chain{carried, fickle} {
						if !slices.Equal(chain.AppendEigenvalues(mustRun(t, chain, 20)), want) {
							t.Fatalf("%+v, round %d: the chains have parted", c, round)
						}
					}
					for _, chain := range []*Chain{carried, fickle, bare} {
						if err := chain.Retune(2*beta, 0.005, CurvatureOn); err != nil {
							t.Fatal(err)
						}
					}
				}
			}
		}
	}
}

func TestAFactorThatIsNotCarriedPointsAnywhere(t *testing.T) {
	chain := mustNewAt(t, quadraticConfig(energy.Embedded, 3, 1, 1, 0.01), []float64{1})
	var heights, uniform []float64 // a coordinate of a point on the sphere is uniform
	for i := range 4000 {
		heights, uniform = append(heights, chain.Factor().At(2, 0)), append(uniform, (float64(i)+0.5)/2000-1)
	}
	if ks := twoSampleKS(heights, uniform); ks > ksLimit/math.Sqrt2 {
		t.Errorf("KS is %.1f times its noise", ks)
	}
}

func TestDissectingLeavesTheFactorAlone(t *testing.T) {
	for _, metric := range manifolds {
		c := quadraticConfig(metric, 7, 3, 1, 0.01)
		chain, twin := mustNew(t, c, factorWith(7, 3, 1)), mustNew(t, c, factorWith(7, 3, 1))
		chain.Dissect()
		chain.CarryFactor(true)
		mustRun(t, chain, 3)
		mustRun(t, twin, 3)
		if !mat.Equal(chain.Factor(), twin.Factor()) {
			t.Errorf("%s: the factors differ", metric)
		}
	}
}

// meanWithError returns the mean of a correlated series, and its standard error by batches.
func meanWithError(xs []float64) (mean, standardError float64) {
	const batches = 40
	var means []float64
	for batch := range slices.Chunk(xs[:len(xs)/batches*batches], len(xs)/batches) {
		means = append(means, stat.Mean(batch, nil))
	}
	mean, sd := stat.MeanStdDev(means, nil)
	return mean, sd / math.Sqrt(batches)
}

func varianceWithError(xs []float64) (variance, standardError float64) {
	squares := slices.Clone(xs)
	floats.AddConst(-stat.Mean(xs, nil), squares)
	floats.Mul(squares, squares)
	return meanWithError(squares)
}

// At n = p + 1 the law lets λ_p come near zero, where the curvature term is unbounded.
func TestTheCurvatureTermThrowsNoSpikes(t *testing.T) {
	const beta, exactSD = 0.4, 1.0876 // of √(χ²(5)/β)
	for _, e := range []energy.Energy{energy.Quadratic(), plainQuadratic{}} {
		c := quadraticConfig(energy.Embedded, 3, 2, beta, 0.02)
		c.Energy = e
		d := mustRun(t, mustNew(t, c, factorWith(3, 2, 1)), 300_000)
		variance, noise := varianceWithError(d)
		// βD² passes 60 once in 10¹¹ draws. The step itself adds Δt/2 to the variance.
		if math.Abs(variance-exactSD*exactSD*(1+c.Dt/2)) > 4*noise || noise > 0.03 || floats.Max(d) > math.Sqrt(60/beta) {
			t.Errorf("%T: the SD of D is %.3f, and its largest value %.1f", e, math.Sqrt(variance), floats.Max(d))
		}
	}
}

func TestTheCapKeepsTheSignOfTheCurvatureTerm(t *testing.T) {
	c := quadraticConfig(energy.Embedded, 3, 2, 1, 0.02) // s = 0.2
	for curvature, sign := range curvatureSigns {
		c.Curvature = curvature
		if near, far := c.forces().curvatureTerm([]float64{1, 1e-9}), c.forces().curvatureTerm([]float64{1, 2}); math.Abs(near-0.2*sign) > 1e-15 || math.Abs(far-0.03*sign) > 1e-15 {
			t.Errorf("%q: the term is %g near zero and %g far from it", curvature, near, far)
		}
	}
	c.Beta = math.Inf(1)
	if lift := c.forces().curvatureTerm([]float64{1, minEigenvalue}); lift != 0 {
		t.Errorf("descent has the curvature term %g", lift)
	}
}

// βD² is χ², so D has the variance 1/(2β) at any large n, beside a mean near √n. A
// step that relaxes D by about 2% moves the mean and the variance by under that.
func TestABillionRowsKeepTheirPrecision(t *testing.T) {
	const n = 1e9
	for metric, want := range map[energy.Metric]struct{ dt, mean, variance float64 }{
		energy.Embedded:         {0.01, math.Sqrt(n), 0.5},
		energy.BuresWasserstein: {1e-7, math.Sqrt(n / 2), 0.5},
	} {
		for _, p := range []int{1, 5} {
			chain := mustNewAt(t, quadraticConfig(metric, n, p, 1, want.dt), slices.Repeat([]float64{want.mean}, p))
			d := mustRun(t, chain, 150_000)[2000:]
			mean, _ := meanWithError(d)
			variance, noise := varianceWithError(d)
			if math.Abs(mean/(want.mean*math.Sqrt(float64(p)))-1) > 0.01 || math.Abs(variance-want.variance) > 4*noise+0.02*want.variance || noise > 0.02 {
				t.Errorf("%s p=%d: D has the mean %g and the variance %g ± %g", metric, p, mean, variance, noise)
			}
		}
	}
}

func TestAChainAtASpectrumHoldsNothingOfSizeN(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, metric := range manifolds {
		chain := mustNewAt(t, quadraticConfig(metric, 1e7, 3, 1, 1e-6), []float64{3000, 3001, 3002})
		mustRun(t, chain, 10)
		if _, ok := chain.Dissect(); !ok {
			t.Error("no anatomy")
		}
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1e6 {
		t.Errorf("allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func TestNewAtSpectrumRefusesWhatItCannotRun(t *testing.T) {
	good := quadraticConfig(energy.Embedded, 5, 2, 1, 0.01)
	exact, flat, plain := good, good, good
	exact.Method, flat.Metric, plain.Energy = HMC, energy.Flat, plainQuadratic{}
	for _, c := range []Config{exact, flat, plain, {}} {
		if _, err := NewAtSpectrum(c, []float64{2, 1}); err == nil {
			t.Errorf("accepted %+v", c)
		}
	}
	if _, err := NewAtSpectrum(good, []float64{1}); err == nil {
		t.Error("accepted too few eigenvalues")
	}
	for bad, want := range map[float64]error{0: ErrLostRank, -1: ErrLostRank, math.NaN(): ErrLostRank, 1e200: ErrNotFinite} {
		if _, err := NewAtSpectrum(good, []float64{1, bad}); !errors.Is(err, want) {
			t.Errorf("the eigenvalue %g gave %v", bad, err)
		}
	}
}

// Without U, nothing checks the shortcut's roots by their vectors.
func TestTheShortcutAgreesWithTheGeneralSolver(t *testing.T) {
	for _, n := range []int{3, 4, 6, 1000, 1e9} {
		for _, dt := range []float64{1e-4, 0.01, 0.3} {
			for p := 1; p <= 3; p++ {
				chain := mustNewAt(t, quadraticConfig(energy.Embedded, n, p, 1, dt), slices.Repeat([]float64{math.Sqrt(float64(n))}, p))
				k, taken := chain.kernel.(*eigenChain), 0
				for range 4000 {
					mustRun(t, chain, 1)
					if !k.usedBordered {
						continue
					}
					taken++
					if !k.eigen.FindValues(k.small) || floats.Distance(k.lambda, k.eigen.Values, 2) > 1e-12*k.lambda[0] {
						t.Fatalf("n=%d Δt=%g: got %v, want %v", n, dt, k.lambda, k.eigen.Values)
					}
				}
				if taken == 0 || dt < 0.1 && taken < 1000 { // it declines most steps as long as the gaps
					t.Errorf("n=%d p=%d Δt=%g: it served only %d steps", n, p, dt, taken)
				}
			}
		}
	}
}

package sampler

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

var (
	shapes     = [][2]int{{1, 1}, {2, 1}, {7, 1}, {2, 2}, {3, 2}, {10, 2}, {3, 3}, {4, 3}, {5, 3}, {6, 3}, {20, 3}, {4, 4}, {6, 4}, {12, 5}, {20, 7}, {14, 12}, {36, 17}}
	curvatures = []Curvature{CurvatureOn, CurvatureOff, CurvatureFlipped}
	manifolds  = []energy.Metric{energy.Embedded, energy.BuresWasserstein}
)

func randomDense(n, p int, seed uint64) *mat.Dense {
	random := rand.New(rand.NewPCG(seed, 1))
	m := mat.NewDense(n, p, nil)
	m.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, m)
	return m
}

// factorWith returns a factor whose eigenvalues are 2, 2+gap, 2+2·gap, …
func factorWith(n, p int, gap float64) *mat.Dense {
	g := randomDense(n, n, 7)
	_, u := topEigen(sum(g, g.T()), p)
	u.Apply(func(_, j int, v float64) float64 { return v * math.Sqrt(2+gap*float64(j)) }, u)
	h := randomDense(p, p, 8)
	_, turn := topEigen(sum(h, h.T()), p)
	return product(u, turn)
}

func problems(t testing.TB, n int) []problem {
	g := randomDense(n, n, 3)
	a := scaled(0.5, sum(g, g.T()))
	target, err := energy.NewTarget(mat.NewSymDense(n, a.RawMatrix().Data))
	if err != nil {
		t.Fatal(err)
	}
	return []problem{
		{"quadratic", energy.Quadratic(), func(u *mat.Dense, lambda []float64) *mat.Dense { return mapped(u, lambda, math.Abs) }},
		{"entropy", energy.Entropy(), func(u *mat.Dense, lambda []float64) *mat.Dense {
			return mapped(u, lambda, func(l float64) float64 { return math.Log(l) + 1 })
		}},
		{"target", target, func(u *mat.Dense, lambda []float64) *mat.Dense {
			return sum(mapped(u, lambda, math.Abs), scaled(-1, a))
		}},
	}
}

func mustNew(t testing.TB, c Config, start *mat.Dense) *Chain {
	t.Helper()
	chain, err := New(c, start)
	if err != nil {
		t.Fatal(err)
	}
	return chain
}

func dense(t *linalg.Tall) *mat.Dense {
	m := mat.NewDense(t.N, t.P, nil)
	t.Store(m)
	return m
}

// denseStep notes the chain's state and noise. Once the chain has stepped, the
// function that it returns gives the X that the transcription reaches from them.
func denseStep(c *Chain, pr problem) func() *mat.Dense {
	y, replay := c.Factor(), c.random
	outside := func(t *linalg.Tall) *mat.Dense {
		m := dense(t)
		c.leaveEigenbasis(m)
		return m
	}
	var u *mat.Dense
	var lambda []float64
	noise := func() *mat.Dense {
		g := linalg.NewTall(c.config.N, c.config.P)
		replay.Fill(g.Data(), 1)
		return outside(g)
	}
	switch k := c.kernel.(type) {
	case *schemeE:
		u, lambda = outside(k.u), slices.Clone(k.lambda)
	case *carrier:
		u, lambda = dense(k.now.u), slices.Clone(k.lambda)
		noise = func() *mat.Dense { return wholeNoise(k, u, &replay) }
	}
	return func() *mat.Dense {
		if c.config.Metric == energy.Embedded {
			return denseStepE(pr, c.forces, u, lambda, noise())
		}
		return denseStepBW(pr, c.forces, y, noise())
	}
}

// wholeNoise returns the n×p noise U·along + WR that the last step stands for.
func wholeNoise(k *carrier, u *mat.Dense, replay *gauss.Source) *mat.Dense {
	n, p := u.Dims()
	q := len(k.chi)
	normals, stacked := make([]float64, len(k.normals)), mat.NewDense(p+q, p, nil)
	replay.Fill(normals, 1)
	next := func() (x float64) {
		x, normals = normals[0], normals[1:]
		return x
	}
	for i := range q {
		stacked.Set(p+i, i, math.Sqrt(k.chi[i].Draw(next(), replay)))
		for j := i + 1; j < p; j++ {
			stacked.Set(p+i, j, next())
		}
	}
	for i := range p {
		for j := range p {
			switch {
			case k.scheme == trait.SchemeBW || j == i:
				stacked.Set(j, i, next())
			case j < i:
				stacked.Set(j, i, math.Sqrt2*next())
			}
		}
	}
	basis := linalg.NewTall(n, p+q)
	for j := range p {
		mat.Col(basis.Col(j), j, u)
	}
	for j := range q {
		copy(basis.Col(p+j), k.next.z.Col(j))
	}
	linalg.Orthonormalize(basis.AppendCols(nil))
	return product(dense(basis), stacked)
}

func checkAgainstDense(t *testing.T, c Config, pr problem, start *mat.Dense, steps int) {
	t.Helper()
	chain := mustNew(t, c, start)
	for step := range steps {
		transcribe, before := denseStep(chain, pr), chain.AppendEigenvalues(nil)
		if _, err := chain.Run(make([]float64, 1)); err != nil {
			t.Fatalf("%s %+v, step %d: %v", pr.name, c, step, err)
		}
		y := chain.Factor()
		got, want := product(y, y.T()), transcribe()
		if gap := mat.Norm(sum(got, scaled(-1, want)), 2); !(gap < 1e-12*(1+mat.Norm(want, 2))) {
			t.Fatalf("%s %+v, step %d: differs from the dense step by %g, from the eigenvalues %v", pr.name, c, step, gap, before)
		}
		values, _ := topEigen(got, c.P)
		slices.Reverse(values)
		if own := chain.AppendEigenvalues(nil); own[c.P-1] <= 0 || !floats.EqualApprox(own, values, 1e-11) {
			t.Fatalf("%s %+v, step %d: eigenvalues %v, but X has %v", pr.name, c, step, own, values)
		}
	}
}

func TestStepEqualsDenseStep(t *testing.T) {
	for _, shape := range shapes {
		n, p := shape[0], shape[1]
		t.Run(fmt.Sprintf("n=%d,p=%d", n, p), func(t *testing.T) {
			for _, pr := range problems(t, n) {
				for _, metric := range manifolds {
					for _, gap := range []float64{0, 1e-9, 0.7} {
						c := Config{Gibbs: energy.Gibbs{Energy: pr.energy, N: n, P: p, Beta: 0.7, Metric: metric}, Dt: 0.002}
						for _, c.Curvature = range curvatures {
							checkAgainstDense(t, c, pr, factorWith(n, p, gap), 3)
						}
						c.Beta = math.Inf(1)
						checkAgainstDense(t, c, pr, factorWith(n, p, gap), 3)
					}
				}
			}
		})
	}
}

// Large steps reach what small ones rarely do: crossings, reflections, and the
// hand-over between the two retractions.
func TestRoughWalkEqualsDenseWalk(t *testing.T) {
	for _, shape := range shapes[:13] {
		n, p := shape[0], shape[1]
		for _, pr := range problems(t, n) {
			c := Config{Gibbs: energy.Gibbs{Energy: pr.energy, N: n, P: p, Beta: 1, Metric: energy.Embedded}, Dt: 0.05}
			checkAgainstDense(t, c, pr, factorWith(n, p, 0.5), 300)
			c.Metric, c.Dt = energy.BuresWasserstein, 0.02
			checkAgainstDense(t, c, pr, factorWith(n, p, 0.5), 100)
		}
	}
}

func TestCurvatureTermCanWinWhenKIsZero(t *testing.T) {
	y := linalg.NewTall(6, 2)
	y.Col(0)[0], y.Col(1)[1] = 2, 0.1
	k, err := newSchemeE(plainQuadratic{}, y)
	if err != nil {
		t.Fatal(err)
	}
	clear(k.z.Data())
	clear(k.next.Data())
	k.h.Set(0, 0, 4)
	k.h.Set(1, 1, 0.01)
	if !k.retract(1) || !floats.EqualApprox(k.lambda, []float64{4, 1}, 1e-12) {
		t.Errorf("eigenvalues %v, want 4 and c = 1", k.lambda)
	}
	if u := dense(k.next); !mat.EqualApprox(product(u.T(), u), identity(2), 1e-14) {
		t.Error("U is not orthonormal")
	}
}

func TestLongWalkStaysOnTheManifold(t *testing.T) {
	for _, shape := range shapes[:13] {
		n, p := shape[0], shape[1]
		c := Config{Gibbs: energy.Gibbs{Energy: energy.Entropy(), N: n, P: p, Beta: 0.5, Metric: energy.Embedded}, Dt: 0.01}
		chain := mustNew(t, c, factorWith(n, p, 1))
		k := chain.kernel.(*carrier)
		for range 200 {
			if _, err := chain.Run(make([]float64, 127)); err != nil {
				t.Fatal(err)
			}
			if u := dense(k.now.u); floats.Min(k.lambda) <= 0 || !mat.EqualApprox(product(u.T(), u), identity(p), 1e-11) {
				t.Fatalf("n=%d p=%d: left the manifold, eigenvalues %v", n, p, k.lambda)
			}
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	d := make([]float64, 70)
	for _, shape := range [][2]int{{2, 1}, {5, 3}, {12, 5}, {30, 12}} {
		n, p := shape[0], shape[1]
		for _, pr := range problems(t, n) {
			for _, metric := range manifolds {
				for _, method := range []Method{Langevin, MALA, HMC} {
					c := Config{Gibbs: energy.Gibbs{Energy: pr.energy, N: n, P: p, Beta: 1, Metric: metric}, Dt: 1e-3, Method: method, WarmUp: 100}
					chain := mustNew(t, c, factorWith(n, p, 0.3))
					if allocs := testing.AllocsPerRun(2, func() { _, _ = chain.Run(d) }); allocs > 0 || chain.err != nil {
						t.Errorf("%s %s %s n=%d p=%d: %g allocations, error %v", pr.name, metric, method, n, p, allocs, chain.err)
					}
				}
			}
		}
	}
}

func TestDescentReachesTheTargetOrRestsAtTheTip(t *testing.T) {
	y := factorWith(5, 3, 1)
	target, _ := energy.NewTarget(mat.NewSymDense(5, product(y, y.T()).RawMatrix().Data))
	for _, metric := range manifolds {
		for e, limit := range map[energy.Energy]float64{target: 1e-10, energy.Quadratic(): 1e-3} {
			c := Config{Gibbs: energy.Gibbs{Energy: e, N: 5, P: 3, Beta: math.Inf(1), Metric: metric}, Dt: 0.02}
			chain := mustNew(t, c, randomDense(5, 3, 5))
			if _, err := chain.Run(make([]float64, 60000)); err != nil || chain.D() > limit {
				t.Errorf("%s, %v: D = %g, error %v", metric, e, chain.D(), err)
			}
		}
	}
}

func TestDivergenceIsNamed(t *testing.T) {
	gibbs := energy.Gibbs{Energy: energy.Quadratic(), N: 2, P: 1, Beta: 1}
	for _, c := range []struct {
		metric    energy.Metric
		dt        float64
		curvature Curvature
		want      error
	}{
		{energy.BuresWasserstein, 1, CurvatureOn, ErrNotFinite},
		{energy.Embedded, 1e300, CurvatureOn, ErrNotFinite},
		{energy.Flat, 3, CurvatureOn, ErrNotFinite},
		{energy.Embedded, 0.1, CurvatureFlipped, ErrLostRank},
	} {
		gibbs.Metric = c.metric
		chain := mustNew(t, Config{Gibbs: gibbs, Dt: c.dt, Curvature: c.curvature}, factorWith(2, 1, 0))
		if _, err := chain.Run(make([]float64, 10000)); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestFlatStartsAtTheMatrixOfItsFactor(t *testing.T) {
	for _, p := range []int{2, 3} {
		y := factorWith(3, p, 1)
		chain := mustNew(t, Config{Gibbs: energy.Gibbs{Energy: energy.Quadratic(), N: 3, P: p, Beta: 1, Metric: energy.Flat}, Dt: 1}, y)
		if want := mat.Norm(product(y, y.T()), 2); math.Abs(chain.D()-want) > 1e-12 {
			t.Errorf("p=%d: D = %g, want %g", p, chain.D(), want)
		}
	}
}

func TestAnatomyAddsUpToTheNextStep(t *testing.T) {
	for _, pr := range problems(t, 5) {
		for _, metric := range manifolds {
			c := Config{Gibbs: energy.Gibbs{Energy: pr.energy, N: 5, P: 3, Beta: 1, Metric: metric}, Dt: 0.01}
			chain, twin := mustNew(t, c, factorWith(5, 3, 1)), mustNew(t, c, factorWith(5, 3, 1))
			parts, ok := chain.Dissect()
			_, _ = chain.Run(make([]float64, 1))
			_, _ = twin.Run(make([]float64, 1))
			if !ok || chain.D() != twin.D() {
				t.Fatalf("%s %s: dissecting failed or disturbed the chain", pr.name, metric)
			}
			for i, after := range chain.AppendEigenvalues(nil) {
				if total := parts.Before[i] + parts.Drift[i] + parts.Noise[i] + parts.Curvature[i]; math.Abs(total-after) > 1e-12 {
					t.Errorf("%s %s: parts add up to %g, the step to %g", pr.name, metric, total, after)
				}
			}
			if pr.name == "quadratic" && metric == energy.Embedded && math.Abs(parts.Drift[0]+0.01*4) > 1e-12 {
				t.Errorf("the drift of λ = 4 is %g, want −Δt·λ", parts.Drift[0])
			}
		}
	}
}

func TestHMCStopsAdaptingAfterItsWarmUp(t *testing.T) {
	c := Config{Gibbs: energy.Gibbs{Energy: energy.Quadratic(), N: 5, P: 3, Beta: 0.4, Metric: energy.Embedded}, Dt: 1e-7, Method: HMC, WarmUp: 1000}
	chain := mustNew(t, c, factorWith(5, 3, 1))
	_, _ = chain.Run(make([]float64, c.WarmUp))
	tuned := chain.Progress()
	_, _ = chain.Run(make([]float64, 5000))
	later := chain.Progress()
	if rate := float64(later.Accepted-tuned.Accepted) / 5000; later.Dt != tuned.Dt || later.Leapfrogs != tuned.Leapfrogs || rate < 0.7 || rate > 0.95 {
		t.Errorf("after the warm-up %+v, later %+v, acceptance %g", tuned, later, rate)
	}
}

func TestHMCRecoversFromAnyFirstGuess(t *testing.T) {
	for _, dt := range []float64{1e-300, 1e300} {
		c := Config{Gibbs: energy.Gibbs{Energy: energy.Quadratic(), N: 2, P: 1, Beta: 1e-10, Metric: energy.Embedded}, Dt: dt, Method: HMC, WarmUp: 20_000}
		chain := mustNew(t, c, factorWith(2, 1, 0))
		if _, err := chain.Run(make([]float64, c.WarmUp)); err != nil || !finite(chain.Progress().Dt) || chain.Progress().Accepted == 0 {
			t.Errorf("from Δt %g: %+v, %v", dt, chain.Progress(), err)
		}
	}
}

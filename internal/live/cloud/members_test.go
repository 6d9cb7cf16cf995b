package cloud

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

var manifolds = []energy.Metric{energy.Embedded, energy.BuresWasserstein}

func quadratic(metric energy.Metric, n, p int, beta, dt float64) sampler.Config {
	return sampler.Config{Gibbs: energy.Gibbs{Energy: energy.Quadratic(), N: n, P: p, Beta: beta, Metric: metric}, Dt: dt, Seed: 1}
}

// mustNew releases the members at the diagonal matrix of the eigenvalues.
func mustNew(t testing.TB, c sampler.Config, count int, eigenvalues ...float64) *members {
	t.Helper()
	y := mat.NewDense(min(c.N, 10), c.P, nil) // a larger n needs no factor
	for i, l := range eigenvalues {
		y.Set(i, i, math.Sqrt(l))
	}
	from := at(sampler.New, y)
	if c.Metric != energy.Flat && c.Method.Traits().Geometric {
		from = at(sampler.NewAtSpectrum, eigenvalues)
	}
	cloud, err := newMembers(c, from, count)
	if err != nil {
		t.Fatal(err)
	}
	return cloud
}

// A sample of the law passes ksLimit once in 1,500 times.
const ksLimit = 2

// distance returns the KS distance of βD² from its χ² law, in units of its noise.
func distance(c sampler.Config, cloud *members) (ks float64) {
	d := cloud.values()
	law := distuv.ChiSquared{K: float64(c.Dimension())}
	if c.Metric == energy.BuresWasserstein {
		law.K /= 2
	}
	slices.Sort(d)
	for i, v := range d {
		ks = max(ks, math.Abs(law.CDF(c.Beta*v*v)-(float64(i)+0.5)/float64(len(d))))
	}
	return ks * math.Sqrt(float64(len(d)))
}

func TestCloudFlowsToTheLawAndOnToTheNext(t *testing.T) {
	mala := quadratic(energy.BuresWasserstein, 5, 3, 0.4, 0.01)
	mala.Method = sampler.MALA
	for _, c := range []sampler.Config{
		quadratic(energy.Embedded, 5, 3, 0.4, 0.01), quadratic(energy.BuresWasserstein, 5, 3, 0.4, 0.002),
		quadratic(energy.Flat, 3, 3, 0.4, 0.01), mala,
	} {
		cloud := mustNew(t, c, 401, 6, 5, 4)
		cloud.step(1)
		released := distance(c, cloud)
		cloud.step(300)
		settled := distance(c, cloud)
		c.Beta = 1
		cloud.retune(c)
		jolted := distance(c, cloud)
		cloud.step(300)
		if again := distance(c, cloud); released < 5 || settled > ksLimit || jolted < 5 || again > ksLimit || len(cloud.values()) != 401 {
			t.Errorf("%s %s: KS over its noise went %.1f, %.1f, %.1f, %.1f", c.Method, c.Metric, released, settled, jolted, again)
		}
	}
}

func TestASeedGivesOneCloudHoweverItIsStepped(t *testing.T) {
	for _, metric := range manifolds {
		c := quadratic(metric, 1e9, 2, 1, 1e-7)
		whole, pieces := mustNew(t, c, 70, 3e4, 3e4), mustNew(t, c, 70, 3e4, 3e4)
		whole.step(100)
		for _, steps := range []int{1, 0, 29, 70} {
			pieces.step(steps)
		}
		d := whole.values()
		if !slices.Equal(d, pieces.values()) || len(slices.Compact(slices.Sorted(slices.Values(d)))) != 70 {
			t.Errorf("%s: the clouds differ, or members coincide", metric)
		}
	}
}

func TestDivergedMembersAreCountedAndDropped(t *testing.T) {
	flipped := quadratic(energy.Embedded, 4, 2, 1, 0.1)
	flipped.Curvature = sampler.CurvatureFlipped
	for _, c := range []sampler.Config{quadratic(energy.BuresWasserstein, 5, 2, 0.4, 0.09), flipped} {
		cloud := mustNew(t, c, 200, 2, 1)
		cloud.step(100)
		d := cloud.values()
		lost := 200 - len(d)
		if lost == 0 || lost == 200 || slices.ContainsFunc(d, func(v float64) bool { return !(v > 0 && v < 1e140) }) {
			t.Errorf("%s: %d diverged, and the rest have D = %v", c.Metric, lost, d)
		}
	}
}

func TestTheConeSpreadsFromItsStart(t *testing.T) {
	for _, metric := range manifolds {
		from := at(sampler.New, mat.NewDense(2, 1, []float64{3, 4}))
		cloud, err := newMembers(quadratic(metric, 2, 1, 1, 1e-4), from, 50)
		if err != nil {
			t.Fatal(err)
		}
		cloud.step(3)
		state := State{Job: plan.Job{Config: quadratic(metric, 2, 1, 1, 1e-4)}}
		state.measure(cloud, 50, laws.Law{}, 3)
		for i, d := range cloud.values() {
			a, b := state.Factors[2*i], state.Factors[2*i+1]
			if turn := math.Abs(a/b - 0.75); math.Abs(a*a+b*b-d) > 1e-12 || turn == 0 || turn > 0.05 {
				t.Errorf("%s: the factor (%g, %g) has D = %g", metric, a, b, d)
			}
		}
	}
}

func TestABadStartIsRefused(t *testing.T) {
	for _, eigenvalues := range [][]float64{{1}, {1, -1}} {
		if _, err := newMembers(quadratic(energy.Embedded, 5, 2, 1, 0.01), at(sampler.NewAtSpectrum, eigenvalues), 3); err == nil {
			t.Errorf("accepted chains at %v", eigenvalues)
		}
	}
}

func (m *members) values() (d []float64) {
	for _, chain := range m.alive {
		d = append(d, chain.D())
	}
	return d
}

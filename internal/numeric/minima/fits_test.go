package minima_test

import (
	"cmp"
	"encoding/csv"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/minima"
)

var (
	simulated = flag.Int("cases", 3, "the number of simulated problems of each kind")
	firstSeed = flag.Int("first-case", 0, "the seed of the first simulated problem")
)

func readTable(t testing.TB, name string) *mat.SymDense {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	a := mat.NewSymDense(len(rows), nil)
	for i, row := range rows {
		for j, cell := range row {
			v, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				v = math.NaN()
			}
			a.SetSym(i, j, v)
		}
	}
	return a
}

// problem is a fit, and the factor from which its data were simulated, if they were.
type problem struct {
	eval   descent.Func
	search func() []trait.Minimum
	data   trait.Data
	truth  *mat.Dense
}

func mapOf(d *mat.SymDense, p int) (problem, error) {
	e, err := energy.NewDistances(d)
	return problem{eval: e.Eval, data: e, search: func() []trait.Minimum { return minima.OfMap(e.Eval, e, p, energy.TraitsOf(e).Cost) }}, err
}

func completionOf(a *mat.SymDense, p int) (problem, error) {
	e, err := energy.NewCompletion(a)
	return problem{eval: e.Eval, data: e, search: func() []trait.Minimum { return minima.OfCompletion(e.Eval, e, p, energy.TraitsOf(e).Cost) }}, err
}

var hardFits = []struct {
	file   string
	kind   func(*mat.SymDense, int) (problem, error)
	p      int
	lowest float64 // that is known
}{
	{"map-80.csv", mapOf, 2, 14.521},
	{"map-40.csv", mapOf, 2, 5.5333},
	{"states-holes.csv", completionOf, 2, 22950.1},
	{"cars-holes.csv", completionOf, 3, 0.0421709},
}

func TestTheLowestKnownFitsAreFound(t *testing.T) {
	for _, c := range hardFits {
		fit, err := c.kind(readTable(t, c.file), c.p)
		if err != nil {
			t.Fatal(err)
		}
		if got := fit.search()[0].Energy; got > c.lowest*(1+1e-4) {
			t.Errorf("%s: the lowest energy is %g, want %g", c.file, got, c.lowest)
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	for _, c := range hardFits {
		fit, _ := c.kind(readTable(b, c.file), c.p)
		b.Run(c.file, func(b *testing.B) {
			for b.Loop() {
				fit.search()
			}
		})
	}
}

// The last point is tied to only two others, so it has two places.
func TestALoosePointIsFoundInBothPlaces(t *testing.T) {
	fit, _ := mapOf(readTable(t, "map-loose-point.csv"), 2)
	found := fit.search()
	if len(found) < 2 || found[1].Energy > 1.01*found[0].Energy {
		t.Fatalf("%d minima, and no rival to the first", len(found))
	}
	first, second := found[0].Factor, descent.Aligned(found[1].Factor, found[0].Factor)
	if moved := floats.Distance(first.RawRowView(14), second.RawRowView(14), 2); moved < 10 {
		t.Errorf("the loose point has moved by %g", moved)
	}
}

// sparseMap ties each of 30 to 120 points to its 5 or 6 nearest, with noise 0.5.
func sparseMap(random *rand.Rand) (problem, error) {
	n, ties := 30+random.IntN(91), 5+random.IntN(2)
	points, d := mat.NewDense(n, 2, nil), mat.NewSymDense(n, slices.Repeat([]float64{math.NaN()}, n*n))
	points.Apply(func(int, int, float64) float64 { return 100*random.Float64() - 50 }, points)
	for i := range n {
		to := func(j int) float64 { return floats.Distance(points.RawRowView(i), points.RawRowView(j), 2) }
		others := random.Perm(n)
		slices.SortFunc(others, func(j, k int) int { return cmp.Compare(to(j), to(k)) })
		for _, j := range others[1 : 1+ties] {
			d.SetSym(i, j, math.Abs(to(j)+0.5*random.NormFloat64()))
		}
	}
	fit, err := mapOf(d, 2)
	fit.truth = points
	return fit, err
}

// maskedCovariance hides a fifth to a half of a sample covariance of 8 to 20
// variables with 2 to 4 factors. The variables' units span up to four decades.
func maskedCovariance(random *rand.Rand) (problem, error) {
	const observations = 60
	n, p, hidden, decades := 8+random.IntN(13), 2+random.IntN(3), 0.2+0.3*random.Float64(), float64(random.IntN(5))
	normal := func(rows, cols int) *mat.Dense {
		m := mat.NewDense(rows, cols, nil)
		m.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, m)
		return m
	}
	var sample mat.Dense
	sample.Mul(normal(observations, p), normal(p, n))
	for j := range n {
		unit := math.Pow(10, decades*random.Float64())
		for i := range observations {
			sample.Set(i, j, unit*(sample.At(i, j)+0.3*random.NormFloat64()))
		}
	}
	a := mat.NewSymDense(n, nil)
	stat.CovarianceMatrix(a, &sample, nil)
	whole, err := energy.NewTarget(a)
	if err != nil {
		return problem{}, err
	}
	for i := range n {
		for j := range i {
			if random.Float64() < hidden {
				a.SetSym(i, j, math.NaN())
			}
		}
	}
	fit, err := completionOf(a, p)
	fit.truth = mat.DenseCopyOf(energy.TraitsOf(whole).Minima(p)[0].Factor)
	minima.GaussNewton(fit.eval, fit.data, fit.truth)
	return fit, err
}

// The search never sees the truth. It misses if it ends over 1% above a descent from there.
func TestTheSearchMatchesADescentFromTheTruth(t *testing.T) {
	for name, simulate := range map[string]func(*rand.Rand) (problem, error){"maps": sparseMap, "covariances": maskedCovariance} {
		t.Run(name, func(t *testing.T) {
			misses, tried := 0, 0
			for seed := *firstSeed; tried < *simulated; seed++ {
				fit, err := simulate(rand.New(rand.NewPCG(uint64(seed), 0)))
				if err != nil {
					continue // the pairs do not connect the map
				}
				tried++
				want := descent.Minimize(fit.eval, fit.truth, 20_000).Energy
				got := fit.search()[0].Energy
				if got > 1.01*want {
					misses++
					n, p := fit.truth.Dims()
					t.Logf("seed %d, %d×%d: %g, and %g from the truth", seed, n, p, got, want)
				}
			}
			t.Logf("%d misses in %d", misses, tried)
			if misses > tried/100 {
				t.Error("that is more than 1 in 100")
			}
		})
	}
}

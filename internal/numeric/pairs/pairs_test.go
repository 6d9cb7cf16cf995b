package pairs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/avx"
)

var sums = []struct {
	name string
	eval func(t *Table, grad, y *mat.Dense) float64
	term func(yi, yj []float64, value float64) float64
}{
	{"stress", (*Table).Stress, func(yi, yj []float64, value float64) float64 {
		return math.Pow(floats.Distance(yi, yj, 2)-value, 2) / 2
	}},
	{"misfit", (*Table).Misfit, func(yi, yj []float64, value float64) float64 { return math.Pow(floats.Dot(yi, yj)-value, 2) }},
}

func problem(random *rand.Rand, n, p int, knownShare float64) (a *mat.SymDense, y *mat.Dense) {
	a, y = mat.NewSymDense(n, nil), mat.NewDense(n, p, nil)
	y.Apply(func(_, _ int, _ float64) float64 { return random.Float64() }, y)
	for i := range n {
		for j := i; j < n; j++ {
			a.SetSym(i, j, random.Float64())
			if random.Float64() >= knownShare {
				a.SetSym(i, j, math.NaN())
			}
		}
	}
	return a, y
}

// withEachKernel runs a test with the vector kernels, if there are any, and with their twins.
func withEachKernel(t *testing.T, test func(t *testing.T)) {
	defer func(on bool) { avx.On = on }(avx.On)
	t.Run("default", test)
	avx.On = false
	t.Run("go", test)
}

func TestSumsMatchTheirDefinitions(t *testing.T) {
	withEachKernel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for range 100 {
			n, share := 1+random.IntN(14), []float64{0, 0.1, 0.6, 1}[random.IntN(4)]
			a, _ := problem(random, n, 1, share)
			table := NewTable(a)
			for _, sum := range sums { // one table serves every rank
				p := 1 + random.IntN(6)
				_, wide := problem(random, n, p+2, 0)
				y, grad := wide.Slice(0, n, 1, p+1).(*mat.Dense), mat.NewDense(n, p+1, nil).Slice(0, n, 0, p).(*mat.Dense)
				defined := func(x []float64) (total float64) {
					for i := range n {
						for j := i + 1; j < n; j++ {
							if !math.IsNaN(a.At(i, j)) {
								total += sum.term(x[i*p:][:p], x[j*p:][:p], a.At(i, j))
							}
						}
					}
					return total
				}
				x := mat.DenseCopyOf(y).RawMatrix().Data
				want := mat.NewDense(n, p, fd.Gradient(nil, defined, x, &fd.Settings{Formula: fd.Central}))
				want.Scale(0.5, want)
				if got := sum.eval(table, grad, y); math.Abs(got-defined(x)) > 1e-12*(1+got) || !mat.EqualApprox(grad, want, 1e-6) {
					t.Fatalf("%s at n = %d, p = %d: %g with %v, want %g with %v", sum.name, n, p, got, grad, defined(x), want)
				}
			}
		}
	})
}

func TestEqualRowsExertNoForceAndNaNIsNotHidden(t *testing.T) {
	withEachKernel(t, func(t *testing.T) {
		table, grad := NewTable(mat.NewSymDense(2, []float64{0, 3, 3, 0})), mat.NewDense(2, 2, nil)
		if got := table.Stress(grad, mat.NewDense(2, 2, []float64{1, 2, 1, 2})); got != 4.5 || mat.Norm(grad, 1) != 0 {
			t.Errorf("stress %g with the gradient %v", got, grad)
		}
		for _, sum := range sums {
			if got := sum.eval(table, grad, mat.NewDense(2, 2, []float64{1, 2, math.NaN(), 2})); !math.IsNaN(got) {
				t.Errorf("the %s of NaN is %g", sum.name, got)
			}
		}
	})
}

func BenchmarkSum(b *testing.B) {
	for _, sum := range sums {
		for _, c := range []struct {
			n, p  int
			known float64
		}{{10, 2, 1}, {200, 2, 1}, {1000, 2, 1}, {1000, 3, 1}, {1000, 5, 1}, {1000, 2, 0.5}, {1000, 2, 0.01}} {
			b.Run(fmt.Sprintf("%s/n=%d,p=%d,known=%g", sum.name, c.n, c.p, c.known), func(b *testing.B) {
				a, y := problem(rand.New(rand.NewPCG(1, 2)), c.n, c.p, c.known)
				table, grad := NewTable(a), mat.NewDense(c.n, c.p, nil)
				for b.Loop() {
					sum.eval(table, grad, y)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(c.known*float64(c.n*(c.n-1)/2)), "ns/pair")
			})
		}
	}
}

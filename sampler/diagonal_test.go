package sampler

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/linalg"
)

func TestDiagonalTargetEqualsTheDenseOne(t *testing.T) {
	for _, shape := range shapes {
		n, p := shape[0], shape[1]
		values := make([]float64, n)
		for i := range values {
			values[i] = 3 - float64(i)
		}
		y, got, want := linalg.NewTall(n, p), linalg.NewTall(n, p), mat.NewDense(n, p, nil)
		y.Load(randomDense(n, p, 1))
		value, whole := newDiagonalWork(values, p).eval(got, y), targetOf(mat.NewDiagDense(n, values)).Eval(want, dense(y))
		if math.Abs(value/whole-1) > 1e-12 || !mat.EqualApprox(dense(got), want, 1e-11) {
			t.Errorf("%v: the value is %g, want %g, or the gradient differs", shape, value, whole)
		}
	}
}

// With eigenvalues near 1e8, expanding ‖X − A‖² would leave no digit of a D near 5.
func TestEveryMethodKeepsDAndXOfAHugeTarget(t *testing.T) {
	f := fit{energy: targetOf(withSpectrum(7, 2e8, 1e8, 0.7e8, 2, -1)), p: 3, beta: 0.4}
	start := energy.TraitsOf(f.energy).Minima(3)[0].Factor
	start = product(sum(start, scaled(1e-4, randomDense(7, 3, 4))), mat.NewDense(3, 3, []float64{0.6, 0, 0.8, 0, 1, 0, -0.8, 0, 0.6}))
	for _, method := range Methods() {
		for _, metric := range manifolds {
			c := f.config(metric)
			c.Method, c.Dt = method, 1e-10
			chain := mustNew(t, c, start)
			if y := chain.Factor(); mat.Norm(sum(product(y, y.T()), scaled(-1, product(start, start.T()))), 2) > 1e-5 {
				t.Errorf("%s %s: the chain is not at its start", method, metric)
			}
			for range 20 {
				_, err := chain.Run(make([]float64, 10))
				want := math.Sqrt(2 * f.energy.Eval(mat.NewDense(7, 3, nil), chain.Factor()))
				if err != nil || want > 20 || math.Abs(chain.D()-want) > 1e-5 || math.Abs(chain.Energy()-want*want/2) > 1e-4 {
					t.Fatalf("%s %s: D = %.9g, but ‖X−A‖ = %.9g (%v)", method, metric, chain.D(), want, err)
				}
			}
		}
	}
}

func BenchmarkTargetStep(b *testing.B) {
	for _, size := range []struct {
		name string
		n, p int
	}{{"11×3", 11, 3}, {"100×5", 100, 5}, {"500×5", 500, 5}, {"100×10", 100, 10}} {
		f := fit{energy: targetOf(returns(size.n)), p: size.p}
		for _, method := range Methods() {
			for _, metric := range manifolds {
				b.Run(size.name+"/"+string(method)+"/"+string(metric), func(b *testing.B) {
					c := f.config(metric)
					c.Method = method
					chain, d := mustNew(b, c, f.start()), make([]float64, c.WarmUp)
					_, _ = chain.Run(d)
					for b.Loop() {
						if _, err := chain.Run(d[:1]); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(max(chain.Progress().Leapfrogs, 1)), "gradients/op")
				})
			}
		}
	}
}

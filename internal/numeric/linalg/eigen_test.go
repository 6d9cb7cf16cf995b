package linalg

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/gauss"
)

// noisy returns the diagonal matrix with normal noise on every entry.
func noisy(diagonal []float64, noise float64, random *gauss.Source) *Square {
	a := NewSquare(len(diagonal))
	for i, d := range diagonal {
		random.Fill(a.Row(i)[:i+1], noise)
		for j := range i {
			a.Set(j, i, a.At(i, j))
		}
		a.Set(i, i, a.At(i, i)+d)
	}
	return a
}

func series(order int, term func(i int) float64) []float64 {
	terms := make([]float64, order)
	for i := range terms {
		terms[i] = term(i)
	}
	return terms
}

// checkEigen holds the solver to LAPACK's values, and its vectors to their definition.
func checkEigen(t *testing.T, e *Eigen, a *Square) {
	t.Helper()
	if !e.FindValues(a) {
		t.Fatalf("no values for %v", a.data)
	}
	alone := slices.Clone(e.Values)
	if !e.FindVectors() || !slices.Equal(alone, e.Values) {
		t.Fatalf("the vectors failed or changed the values of %v", a.data)
	}
	var library mat.EigenSym
	library.Factorize(mat.NewSymDense(a.P, a.dense().RawMatrix().Data), false)
	want := library.Values(nil)
	slices.Reverse(want)
	const tolerance = 1e-12
	norm := floats.Norm(want, math.Inf(1))
	for i, value := range e.Values {
		v, miss := e.Vectors.Row(i), math.Abs(value-want[i])
		for k := range v {
			miss = max(miss, math.Abs(Dot(a.Row(k), v)-value*v[k]))
		}
		skew := math.Abs(Dot(v, v) - 1)
		for k := range i {
			skew = max(skew, math.Abs(Dot(v, e.Vectors.Row(k))))
		}
		if !(miss <= tolerance*norm && skew <= tolerance) {
			t.Fatalf("order %d, route %d, pair %d of %v: residual %g, off orthonormal by %g", a.P, e.route, i, want, miss/norm, skew)
		}
	}
}

func TestEigenOnEveryKindOfSpectrum(t *testing.T) { withAndWithoutAVX(t, testEverySpectrum) }

func testEverySpectrum(t *testing.T) {
	random := gauss.New(1, 0)
	for _, order := range []int{1, 2, 3, 4, 5, 6, 8, 11, 20} {
		all, top := NewEigen(order), NewTopEigen(order, (order+1)/2)
		for _, term := range []func(int) float64{
			func(i int) float64 { return float64(order - i) },
			func(i int) float64 { return float64(i - order/2) },
			func(i int) float64 { return float64(i / 2) },
			func(i int) float64 { return float64(2 * i / order) },
			func(i int) float64 { return math.Pow(0.01, float64(i)) },
			func(int) float64 { return 1 },
			func(int) float64 { return 0 },
		} {
			for _, noise := range []float64{0, 1e-15, 1e-9, 1e-5, 1e-3, 0.05, 30} {
				for trial := range 3 + 200/(order*order) {
					a := noisy(series(order, term), noise, &random)
					a.Scale([]float64{1, 1e-90, 1e130}[trial%3])
					checkEigen(t, all, a)
					checkEigen(t, top, a)
				}
			}
		}
		for _, bad := range []float64{math.NaN(), math.Inf(1), 1e200} {
			for i := range order {
				a := nearlyDiagonal(order, 0.1)
				if a.SetSym(i, i/2, bad); all.Solve(a) {
					t.Errorf("order %d: solved a matrix with %g in row %d", order, bad, i)
				}
			}
		}
	}
}

// The minors of a large matrix leave the range of float64 unless they are rescaled.
func TestEigenKeepsTheFastRouteAtALargeOrder(t *testing.T) {
	random, e := gauss.New(1, 0), NewEigen(150)
	checkEigen(t, e, noisy(slices.Repeat([]float64{1}, 150), 0.01, &random))
	if e.route != byReduction {
		t.Errorf("took route %d", e.route)
	}
}

func TestEigenKeepsTheDigitsOfSmallEigenvalues(t *testing.T) {
	for order := 2; order <= 9; order++ {
		// A = DLLᵀD with a unit triangular L has the determinant of D².
		a, e, logDet := NewSquare(order), NewEigen(order), 0.0
		for i := range order {
			for j := range i + 1 {
				entry := 0.09*float64(j) + 0.3
				if i == j {
					entry += 0.7
				}
				a.SetSym(i, j, entry*math.Pow(1e-4, float64(i+j)))
			}
			logDet += float64(2*i) * math.Log(1e-4)
		}
		e.FindValues(a)
		for _, value := range e.Values {
			logDet -= math.Log(value)
		}
		if !(math.Abs(logDet) < 1e-10) {
			t.Errorf("order %d: the product of %v is off by %g", order, e.Values, logDet)
		}
	}
}

func BenchmarkEigen(b *testing.B) {
	for _, order := range []int{3, 4, 5, 8, 10, 20, 40} {
		// Many matrices, or the CPU would learn every branch.
		random, matrices := gauss.New(1, 0), make([]*Square, 1024)
		for i := range matrices {
			matrices[i] = noisy(series(order, func(i int) float64 { return float64(order - i) }), 0.1, &random)
		}
		e, work := NewEigen(order), make([]float64, 34*order)
		library := func(job lapack.EVJob) func(*Square) bool {
			return func(a *Square) bool {
				copy(e.a.data, a.data)
				return gonum.Implementation{}.Dsyev(job, blas.Upper, order, e.a.data, a.stride, e.Values, work, len(work))
			}
		}
		for _, way := range []struct {
			name  string
			solve func(*Square) bool
		}{{"values", e.FindValues}, {"vectors", e.Solve}, {"lapack-values", library(lapack.EVNone)}, {"lapack-vectors", library(lapack.EVCompute)}} {
			b.Run(fmt.Sprintf("order=%d/%s", order, way.name), func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					way.solve(matrices[i%len(matrices)])
				}
			})
		}
	}
}

package linalg

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/avx"
	"conewalk/internal/numeric/gauss"
)

func randomTall(n, p int, seed uint64) (*Tall, *mat.Dense) {
	t, m, random := NewTall(n, p), mat.NewDense(n, p, nil), gauss.New(seed, 0)
	random.Fill(t.Data(), 1)
	t.Store(m)
	return t, m
}

func (s *Square) dense() *mat.Dense {
	m := mat.NewDense(s.P, s.P, nil)
	m.Apply(func(i, j int, _ float64) float64 { return s.At(i, j) }, m)
	return m
}

// nearlyDiagonal is the kind of matrix that a step decomposes.
func nearlyDiagonal(order int, noise float64) *Square {
	a, entries := NewSquare(order), make([]float64, order*order)
	random := gauss.New(3, 0)
	random.Fill(entries, noise)
	for i := range order {
		for j := range i {
			a.SetSym(i, j, entries[i*order+j])
		}
		a.Set(i, i, float64(order-i))
	}
	return a
}

// withAndWithoutAVX holds the assembly and its twins in Go to one test.
func withAndWithoutAVX(t *testing.T, test func(*testing.T)) {
	if avx.On {
		t.Run("AVX2", test)
		avx.On = false
		defer func() { avx.On = true }()
	}
	t.Run("Go", test)
}

func TestProductsMatchGonum(t *testing.T) { withAndWithoutAVX(t, testSquareProducts) }

func TestProductsOfAnyShapeStayInsideTheirViews(t *testing.T) { withAndWithoutAVX(t, testViews) }

// fenced returns a random view between two columns of NaN, and a check that they are still there.
func fenced(n, p int, seed uint64) (view *Tall, dense *mat.Dense, intact func() bool) {
	whole := NewTall(n, p+2)
	floats.AddConst(math.NaN(), whole.Data())
	inside, dense := randomTall(n, p, seed)
	view = whole.Cols(1, p)
	view.Copy(inside)
	return view, dense, func() bool { return floats.Count(math.IsNaN, whole.Data()) == 2*n }
}

func testViews(t *testing.T) {
	for _, n := range []int{1, 2, 3, 4, 5, 8, 23} {
		for _, inner := range []int{1, 2, 3, 4, 7, 10} {
			for p := 1; p <= 11; p++ {
				y, denseY, _ := fenced(n, inner, 1)
				m, denseM, mIntact := fenced(inner, p, 2)
				dst, got, intact := fenced(n, p, 3)
				var product, rest, back mat.Dense
				product.Mul(denseY, denseM)
				rest.Sub(got, &product)
				back.Mul(denseY.T(), &product)
				SubMul(dst, y, m)
				dst.Store(got)
				ok := mat.EqualApprox(got, &rest, 1e-13)
				dst.Col(0)[0] = math.NaN()
				Mul(dst, y, m)
				dst.Store(got)
				Inner(m, y, dst)
				m.Store(denseM)
				if !ok || !mat.EqualApprox(got, &product, 1e-13) || !mat.EqualApprox(denseM, &back, 1e-13) || !intact() || !mIntact() {
					t.Fatalf("%d×%d by %[2]d×%d: a product is wrong", n, inner, p)
				}
			}
		}
	}
}

func testSquareProducts(t *testing.T) {
	for p := 1; p <= 11; p++ {
		for _, n := range []int{p, 7, 40} {
			x, denseX := randomTall(n, p, 1)
			y, denseY := randomTall(n, p, 2)
			gram, cross := NewSquare(p), NewSquare(p)
			Gram(gram, x)
			Cross(cross, x, y)
			MulAdd(y, x, cross)
			var wantGram, wantCross, wantSum mat.Dense
			wantGram.Mul(denseX.T(), denseX)
			wantCross.Mul(denseX.T(), denseY)
			wantSum.Mul(denseX, &wantCross)
			wantSum.Add(&wantSum, denseY)
			y.Store(denseY)
			if !mat.EqualApprox(gram.dense(), &wantGram, 1e-12) || !mat.EqualApprox(cross.dense(), &wantCross, 1e-12) || !mat.EqualApprox(denseY, &wantSum, 1e-12) {
				t.Errorf("n=%d p=%d: a product is wrong", n, p)
			}
		}
	}
}

func TestInvertSurvivesADominantEigenvalue(t *testing.T) {
	const big = 1e8 // I + big·11ᵀ has the determinant 1 + 3·big
	m := Sym3{big + 1, big + 1, big + 1, big, big, big}
	if det := m.Invert(); math.Abs(det/(1+3*big)-1) > 1e-7 || math.Abs(m.XX-2.0/3) > 1e-7 || math.Abs(m.XZ+1.0/3) > 1e-7 {
		t.Errorf("determinant %g, inverse %+v", det, m)
	}
}

func TestBorderedSolvesTheUsualCaseAndDeclinesADoubleRoot(t *testing.T) {
	var b Bordered
	a, s := Sym3{3, 2, 1, 0.05, -0.03, 0.06}, Sym3{0.01, 0.02, 0.01, 0.003, 0, -0.002}
	if !b.FindValues(3, &a, &s) || !b.FindVectors(3) {
		t.Error("declined a nearly diagonal matrix")
	}
	if b.FindValues(3, &Sym3{XX: 2, YY: 2, ZZ: 1}, &Sym3{}) {
		t.Error("accepted a repeated eigenvalue")
	}
}

func BenchmarkMulAdd(b *testing.B) {
	for _, shape := range [][2]int{{5, 3}, {50, 10}} {
		n, p := shape[0], shape[1]
		x, denseX := randomTall(n, p, 1)
		y, denseY := randomTall(n, p, 2)
		m := nearlyDiagonal(p, 0.1)
		b.Run(fmt.Sprintf("n=%d,p=%d/ours", n, p), func(b *testing.B) {
			for b.Loop() {
				MulAdd(y, x, m)
			}
		})
		b.Run(fmt.Sprintf("n=%d,p=%d/gonum", n, p), func(b *testing.B) {
			denseM := m.dense()
			for b.Loop() {
				denseY.Mul(denseX, denseM)
			}
		})
	}
}

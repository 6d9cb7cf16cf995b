package formula

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/linalg"
)

// application is a formula, and a gradient written by hand for it. Each of those
// allocates nothing, uses the formula's structure, and calls the same vector kernels.
type application struct {
	name, source string
	n, p         int
	data         map[string]mat.Matrix
	byHand       func(grad, y *linalg.Tall) float64
}

func tallOf(m mat.Matrix) *linalg.Tall {
	t := linalg.NewTall(m.Dims())
	t.Load(mat.DenseCopyOf(m))
	return t
}

// applications have the sizes of the manual's examples, times the scale.
func applications(scale int) []application {
	g := generator{Rand: rand.New(rand.NewPCG(3, 4))}
	positive := func(rows int) *mat.Dense { return table(rows, 1, func(int, int) float64 { return 0.1 + g.Float64() }) }
	symmetric := func(n int) *mat.Dense { a := g.dense(n, n); return product(a, mat.DenseCopyOf(a.T())) }
	s, u, c := symmetric(8*scale), positive(8*scale), symmetric(34*scale)
	probes, readings, states, counts := g.dense(40*scale, 6*scale), positive(40*scale), g.dense(24*scale, 4*scale), positive(24*scale)
	return []application{
		{"factors", "(logdet(X + diag(u)) + tr(inv(X + diag(u)) @ S))/2", 8 * scale, 2,
			map[string]mat.Matrix{"S": s, "u": u}, factorsByHand(tallOf(s), u.RawMatrix().Data, 2)},
		{"probes", "sum((diag(A @ X @ A') - b)^2)/2", 6 * scale, 2,
			map[string]mat.Matrix{"A": probes, "b": readings}, probesByHand(tallOf(probes), readings.RawMatrix().Data, 2)},
		{"state", "-sum(b .* log(diag(A @ X @ A')/tr(X))) + 200*(tr(X) - 1)^2", 4 * scale, 2,
			map[string]mat.Matrix{"A": states, "b": counts}, stateByHand(tallOf(states), counts.RawMatrix().Data, 2)},
		{"maxcut", "-sum(C .* cor(X)) + sum((diag(X) - 1)^2)", 34 * scale, 3, map[string]mat.Matrix{"C": c}, maxcutByHand(tallOf(c), 3)},
	}
}

// factorsByHand uses the Woodbury identity: Σ⁻¹Y = WK⁻¹ = V, and the gradient is (V − Σ⁻¹SV)/2.
func factorsByHand(s *linalg.Tall, u []float64, p int) func(grad, y *linalg.Tall) float64 {
	n, fixed, inverse := s.N, 0.0, make([]float64, s.N)
	for i, d := range u {
		fixed, inverse[i] = fixed+math.Log(d)+s.Col(i)[i]/d, 1/d
	}
	w, v, sv, k := linalg.NewTall(n, p), linalg.NewTall(n, p), linalg.NewTall(n, p), linalg.NewTall(p, p)
	return func(grad, y *linalg.Tall) float64 {
		for j := range p {
			floats.MulTo(w.Col(j), y.Col(j), inverse)
		}
		linalg.Inner(k, y, w)
		for j := range p {
			k.Col(j)[j]++
		}
		logDet := invertDefinite(k.Data(), p)
		linalg.Mul(v, w, k)
		linalg.Mul(sv, s, v)
		for j := range p {
			out, along := grad.Col(j), sv.Col(j)
			for i, x := range v.Col(j) {
				out[i] = x - inverse[i]*along[i]
			}
		}
		linalg.Inner(k, w, sv)
		linalg.AddMul(grad, v, k)
		floats.Scale(0.5, grad.Data())
		return (fixed + logDet - linalg.Dot(w.Data(), sv.Data())) / 2
	}
}

func rowSquares(dst []float64, z *linalg.Tall) {
	clear(dst)
	for j := range z.P {
		for i, v := range z.Col(j)[:len(dst)] {
			dst[i] += v * v
		}
	}
}

func scaleRows(z *linalg.Tall, by []float64) {
	for j := range z.P {
		floats.Mul(z.Col(j), by)
	}
}

func probesByHand(a *linalg.Tall, b []float64, p int) func(grad, y *linalg.Tall) float64 {
	z, r := linalg.NewTall(a.N, p), make([]float64, a.N)
	return func(grad, y *linalg.Tall) float64 {
		linalg.Mul(z, a, y)
		rowSquares(r, z)
		floats.Sub(r, b)
		scaleRows(z, r)
		linalg.Inner(grad, a, z)
		return linalg.Dot(r, r) / 2
	}
}

func stateByHand(a *linalg.Tall, b []float64, p int) func(grad, y *linalg.Tall) float64 {
	z, r, counts := linalg.NewTall(a.N, p), make([]float64, a.N), floats.Sum(b)
	return func(grad, y *linalg.Tall) float64 {
		linalg.Mul(z, a, y)
		rowSquares(r, z)
		trace := linalg.Dot(y.Data(), y.Data())
		total := counts*math.Log(trace) + 200*(trace-1)*(trace-1)
		for i, chance := range r {
			total, r[i] = total-b[i]*math.Log(chance), -b[i]/chance
		}
		scaleRows(z, r)
		linalg.Inner(grad, a, z)
		linalg.AddScaled(grad.Data(), counts/trace+400*(trace-1), y.Data())
		return total
	}
}

func maxcutByHand(c *linalg.Tall, p int) func(grad, y *linalg.Tall) float64 {
	unit, pull := linalg.NewTall(c.N, p), linalg.NewTall(c.N, p)
	squares, inverse, along := make([]float64, c.N), make([]float64, c.N), make([]float64, c.N)
	return func(grad, y *linalg.Tall) (total float64) {
		rowSquares(squares, y)
		for i, s := range squares {
			inverse[i], total = 1/math.Sqrt(s), total+(s-1)*(s-1)
		}
		for j := range p {
			floats.MulTo(unit.Col(j), y.Col(j), inverse)
		}
		linalg.Mul(pull, c, unit)
		clear(along)
		for j := range p {
			force := pull.Col(j)
			for i, v := range unit.Col(j) {
				along[i] += v * force[i]
			}
		}
		for j := range p {
			out, force, at := grad.Col(j), pull.Col(j), y.Col(j)
			for i, v := range unit.Col(j) {
				out[i] = (along[i]*v-force[i])*inverse[i] + 2*(squares[i]-1)*at[i]
			}
		}
		return total - floats.Sum(along)
	}
}

// evaluators returns the compiled and the hand-written energy behind one interface, and a point.
func (a application) evaluators(t testing.TB) (compiled, byHand func(grad, y *mat.Dense) float64, y *mat.Dense) {
	m, err := OfMatrix(a.source, a.data)
	if err != nil || m.Size != a.n {
		t.Fatal(a.name, m, err)
	}
	in, out := linalg.NewTall(a.n, a.p), linalg.NewTall(a.n, a.p)
	return m.Eval, func(grad, y *mat.Dense) float64 {
		in.Load(y)
		value := a.byHand(out, in)
		out.Store(grad)
		return value
	}, (&generator{Rand: rand.New(rand.NewPCG(5, 6))}).dense(a.n, a.p)
}

func TestTheApplicationsMatchTheirGradientsByHandAndAllocateNothing(t *testing.T) {
	for _, a := range append(applications(1), applications(3)...) {
		compiled, byHand, y := a.evaluators(t)
		got, want := mat.DenseCopyOf(y), mat.DenseCopyOf(y)
		if e, wanted := compiled(got, y), byHand(want, y); math.Abs(e/wanted-1) > 1e-12 || !mat.EqualApprox(got, want, 1e-10) {
			t.Errorf("%s: the energy is %g, want %g, with the gradient\n%v, want\n%v", a.name, e, wanted, got, want)
		}
		m, _ := OfMatrix(a.source, a.data)
		run := m.program(a.n, a.p).newMachine() // the race detector empties the pool at random
		if count := testing.AllocsPerRun(10, func() { run.eval(got, y) }); count > 0 {
			t.Errorf("%s allocates %g times", a.name, count)
		}
	}
}

func BenchmarkEval(b *testing.B) {
	for size, scale := range map[string]int{"small": 1, "large": 10} {
		for _, a := range applications(scale) {
			compiled, byHand, y := a.evaluators(b)
			for _, side := range []struct {
				name string
				eval func(grad, y *mat.Dense) float64
			}{{"formula", compiled}, {"by-hand", byHand}} {
				b.Run(size+"/"+a.name+"/"+side.name, func(b *testing.B) {
					grad := mat.DenseCopyOf(y)
					b.ReportAllocs()
					for b.Loop() {
						side.eval(grad, y)
					}
				})
			}
		}
	}
}

func BenchmarkInvert(b *testing.B) {
	given, a, swaps, work := []float64{2, 1, 1, 3}, make([]float64, 4), make([]int, 2), make([]float64, 2)
	for name, invert := range map[string]func(){"own": func() { invertDefinite(a, 2) }, "lapack": func() { invert(a, swaps, work) }} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				copy(a, given)
				invert()
			}
		})
	}
}

package formula

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/numeric/linalg"
)

var constants = map[string]float64{"pi": math.Pi, "π": math.Pi, "e": math.E}

// dual returns a function's value and derivative.
type dual = func(x float64) (value, slope float64)

var functions = map[string]dual{
	"abs":   func(x float64) (float64, float64) { return math.Abs(x), math.Copysign(1, x) },
	"sqrt":  func(x float64) (float64, float64) { y := math.Sqrt(x); return y, 0.5 / y },
	"exp":   func(x float64) (float64, float64) { y := math.Exp(x); return y, y },
	"expm1": func(x float64) (float64, float64) { y := math.Expm1(x); return y, y + 1 },
	"log":   func(x float64) (float64, float64) { return math.Log(x), 1 / x },
	"ln":    func(x float64) (float64, float64) { return math.Log(x), 1 / x },
	"log2":  func(x float64) (float64, float64) { return math.Log2(x), 1 / (x * math.Ln2) },
	"log10": func(x float64) (float64, float64) { return math.Log10(x), 1 / (x * math.Ln10) },
	"log1p": func(x float64) (float64, float64) { return math.Log1p(x), 1 / (1 + x) },
	"sin":   math.Sincos,
	"cos":   func(x float64) (float64, float64) { s, c := math.Sincos(x); return c, -s },
	"tan":   func(x float64) (float64, float64) { y := math.Tan(x); return y, 1 + y*y },
	"atan":  func(x float64) (float64, float64) { return math.Atan(x), 1 / (1 + x*x) },
	"sinh":  func(x float64) (float64, float64) { return math.Sinh(x), math.Cosh(x) },
	"cosh":  func(x float64) (float64, float64) { return math.Cosh(x), math.Sinh(x) },
	"tanh":  func(x float64) (float64, float64) { y := math.Tanh(x); return y, 1 - y*y },
}

// powerOf returns x ↦ xᵏ. Small whole powers avoid math.Pow, which is slow.
func powerOf(k float64) dual {
	switch {
	case k == 0:
		return func(float64) (float64, float64) { return 1, 0 }
	case k == math.Trunc(k) && k > 0 && k <= 16:
		return func(x float64) (float64, float64) {
			below := 1.0
			for range int(k) - 1 {
				below *= x
			}
			return below * x, k * below
		}
	}
	return func(x float64) (float64, float64) { return math.Pow(x, k), k * math.Pow(x, k-1) }
}

// finiteSlope takes a vertical tangent as flat, as that of a length at zero is.
func finiteSlope(slope float64) float64 {
	if math.Abs(slope) > math.MaxFloat64 {
		return 0
	}
	return slope
}

// pairFunction returns a value and its derivative, given those of two arguments.
type pairFunction func(u, du, v, dv float64) (value, slope float64)

var pairFunctions = map[string]pairFunction{
	"+": func(u, du, v, dv float64) (float64, float64) { return u + v, du + dv },
	"*": func(u, du, v, dv float64) (float64, float64) { return u * v, du*v + u*dv },
	"/": func(u, du, v, dv float64) (float64, float64) { return u / v, (du - u/v*dv) / v },
	"^": pow, "pow": pow, "min": choose(1), "max": choose(-1),
}

func pow(u, du, v, dv float64) (value, slope float64) {
	value, slope = math.Pow(u, v), finiteSlope(v*math.Pow(u, v-1))*du
	if dv != 0 { // else u may be negative
		slope += value * finiteSlope(math.Log(u)) * dv
	}
	return value, slope
}

// choose returns min (sign 1) or max (sign −1), which is NaN if either argument is.
func choose(sign float64) pairFunction {
	return func(u, du, v, dv float64) (float64, float64) {
		if sign*u <= sign*v || math.IsNaN(u) {
			return u, du
		}
		return v, dv
	}
}

// addProducts returns the step dst[i] += x[i]·y[i], in which the shorter slices
// repeat. A short x or y is thus broadcast, and a short dst gets sums.
func addProducts(dst, x, y []float64) func() {
	if len(x) < len(y) {
		x, y = y, x
	}
	switch {
	case len(x) == 1 && len(dst) == 1:
		to, a, b := &dst[0], &x[0], &y[0]
		return func() { *to += *a * *b }
	case len(x) == 1:
		return func() { floats.AddConst(x[0]*y[0], dst) }
	case len(y) == 1 && len(dst) == 1:
		return func() { dst[0] += y[0] * floats.Sum(x) }
	case len(y) == 1:
		return func() { linalg.AddScaled(dst, y[0], x) }
	case len(dst) == 1:
		return func() { dst[0] += linalg.Dot(x, y) }
	}
	length := min(len(dst), len(y))
	return func() {
		for at := 0; at < len(x); at += length {
			to, by := dst[min(at, len(dst)-length):][:length], y[min(at, len(y)-length):][:length]
			for i, v := range x[at:][:length] {
				to[i] += v * by[i]
			}
		}
	}
}

// add returns a + sign·b. Either may be a number.
func (g *graph) add(a *node, sign float64, b *node) *node {
	shape, one, weight := largest(a, b), []float64{1}, []float64{sign}
	return g.node(operation{fmt.Sprint("add ", sign), shape.rows, shape.cols, a, b}, 0, func(t *tape, out, a, b *buffer) {
		t.do(addProducts(out.x, a.x, one))
		t.do(addProducts(out.x, b.x, weight))
		t.pull(a, addProducts(a.dx, out.dx, one))
		t.pull(b, addProducts(b.dx, out.dx, weight))
	})
}

// times multiplies entry by entry. Either operand may be a number, or a column that scales the rows.
func (g *graph) times(a, b *node) *node {
	if b == g.number(1) {
		return a
	}
	shape := largest(a, b)
	return g.sumProducts(a, b, shape.rows, shape.cols)
}

// sumProducts is times, summed to a number or to a column, or repeated to a larger shape.
func (g *graph) sumProducts(a, b *node, rows, cols int) *node {
	return g.node(operation{"products", rows, cols, a, b}, 0, func(t *tape, out, a, b *buffer) {
		t.do(addProducts(out.x, a.x, b.x))
		if a == b { // one pass over a serves both operands
			twice := linalg.Floats(len(out.x))
			t.pull(a, addProducts(a.dx, twice, a.x))
			t.pull(a, func() { floats.ScaleTo(twice, 2, out.dx) })
			return
		}
		t.pull(a, addProducts(a.dx, out.dx, b.x))
		t.pull(b, addProducts(b.dx, out.dx, a.x))
	})
}

func (g *graph) filled(number *node, rows int) *node {
	return g.sumProducts(number, g.number(1), rows, 1)
}

func (g *graph) sum(a *node) *node {
	if a.name == "products" && a.a.entries() == a.b.entries() && a.a.entries() >= a.entries() {
		if cz, z := a.a, a.b; (cz.name == "a·b" || cz.name == "aᵀ·b") && cz.b == z && !cz.a.varies {
			return g.quadraticForm(cz.a, z)
		}
		return g.sumProducts(a.a, a.b, 1, 1)
	}
	return g.sumProducts(a, g.number(1), 1, 1)
}

// apply maps each entry through a function.
func (g *graph) apply(name string, f dual, a *node) *node {
	return g.node(operation{name, a.rows, a.cols, a, nil}, 0, func(t *tape, out, a, _ *buffer) {
		slopes := linalg.Floats(len(a.x))
		t.do(func() {
			for i, x := range a.x {
				value, slope := f(x)
				out.x[i], slopes[i] = value, finiteSlope(slope)
			}
		})
		t.pull(a, addProducts(a.dx, out.dx, slopes))
	})
}

func (g *graph) reciprocal(a *node) *node {
	return g.apply("reciprocal", func(x float64) (float64, float64) { r := 1 / x; return r, -r * r }, a)
}

func (g *graph) applyToPairs(name string, a, b *node) *node {
	if (name == "^" || name == "pow") && len(fold(b, smallEntries)) == 1 { // the formula's size is not yet checked
		if k := b.constant.x[0]; k != 2 {
			return g.apply(fmt.Sprint("power ", k), powerOf(k), a)
		}
		return g.times(a, a)
	}
	shape, f := largest(a, b), pairFunctions[name]
	return g.node(operation{name, shape.rows, shape.cols, a, b}, 0, func(t *tape, out, a, b *buffer) {
		inA, inB := linalg.Floats(len(out.x)), linalg.Floats(len(out.x))
		t.do(func() {
			for i := range out.x {
				u, v := a.x[min(i, len(a.x)-1)], b.x[min(i, len(b.x)-1)]
				out.x[i], inA[i] = f(u, 1, v, 0)
				_, inB[i] = f(u, 0, v, 1)
			}
		})
		t.pull(a, addProducts(a.dx, out.dx, inA))
		t.pull(b, addProducts(b.dx, out.dx, inB))
	})
}

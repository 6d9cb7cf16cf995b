package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// sample is a random formula, with its value as gonum computes it from a dense X.
type sample struct {
	text string
	at   func(x *mat.Dense) *mat.Dense
}

type generator struct {
	*rand.Rand
	n, p int
	data map[string]mat.Matrix
	used map[string]int
}

func (g *generator) dense(rows, cols int) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 { return g.NormFloat64() / 2 }, m)
	return m
}

func (g *generator) datum(m *mat.Dense) sample {
	name := fmt.Sprint("a", len(g.data))
	g.data[name] = m
	if rows, cols := m.Dims(); rows == 1 && cols > 1 {
		name += "'"
	}
	return sample{name, func(*mat.Dense) *mat.Dense { return m }}
}

func scalar(x float64) *mat.Dense { return mat.NewDense(1, 1, []float64{x}) }

func table(rows, cols int, f func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return f(i, j) }, m)
	return m
}

// entrywise repeats an operand that is a number.
func entrywise(f func(u, v float64) float64) func(a, b *mat.Dense) *mat.Dense {
	return func(a, b *mat.Dense) *mat.Dense {
		ar, ac := a.Dims()
		br, bc := b.Dims()
		return table(max(ar, br), max(ac, bc), func(i, j int) float64 { return f(a.At(i%ar, j%ac), b.At(i%br, j%bc)) })
	}
}

func product(a, b *mat.Dense) *mat.Dense {
	var m mat.Dense
	m.Mul(a, b)
	return &m
}

func (g *generator) unary(format string, a sample, f func(*mat.Dense) *mat.Dense) sample {
	g.used[format]++
	return sample{fmt.Sprintf(format, a.text), func(x *mat.Dense) *mat.Dense { return f(a.at(x)) }}
}

func (g *generator) binary(format string, a, b sample, f func(a, b *mat.Dense) *mat.Dense) sample {
	g.used[format]++
	return sample{fmt.Sprintf(format, a.text, b.text), func(x *mat.Dense) *mat.Dense { return f(a.at(x), b.at(x)) }}
}

func (g *generator) mapped(format string, a sample, f func(float64) float64) sample {
	return g.unary(format, a, func(m *mat.Dense) *mat.Dense { return entrywise(func(u, _ float64) float64 { return f(u) })(m, m) })
}

func (g *generator) size() int { return []int{g.n, g.n, g.p, 1, 2 + g.IntN(18)}[g.IntN(5)] }

var (
	sampleX = sample{"X", func(x *mat.Dense) *mat.Dense { return x }}
	plus    = entrywise(func(u, v float64) float64 { return u + v })
)

// gram returns a positive semidefinite matrix that depends on X.
func (g *generator) gram(size int) sample {
	if size == g.n && g.IntN(2) == 0 {
		return sampleX
	}
	return g.binary("(%[1]s @ %[2]s @ %[1]s')", g.datum(g.dense(size, g.n)), sampleX, func(a, x *mat.Dense) *mat.Dense {
		return product(product(a, x), mat.DenseCopyOf(a.T()))
	})
}

func diagonal(v *mat.Dense) *mat.Dense {
	size, _ := v.Dims()
	return table(size, size, func(i, j int) float64 { return indicator(i == j) * v.At(i, 0) })
}

func (g *generator) positive(rows, cols, depth int) sample {
	return g.mapped("(2 + sin(%s))", g.formula(rows, cols, depth), func(u float64) float64 { return 2 + math.Sin(u) })
}

func (g *generator) definite(size, depth int) sample {
	if size == 1 {
		return g.positive(1, 1, depth)
	}
	if g.IntN(3) == 0 {
		return g.unary("(%s + 2*I)", g.gram(size), func(m *mat.Dense) *mat.Dense {
			return plus(m, diagonal(table(size, 1, func(int, int) float64 { return 2 })))
		})
	}
	return g.binary("(%s + %s)", g.gram(size), g.unary("diag(%s)", g.positive(size, 1, depth), diagonal), plus)
}

func (g *generator) leaf(rows, cols int) sample {
	switch {
	case g.IntN(3) == 0:
	case rows == cols:
		return g.gram(rows)
	case rows == g.p && cols == 1:
		return g.unary("eig(%s)", sampleX, func(x *mat.Dense) *mat.Dense {
			var eigen mat.EigenSym
			eigen.Factorize(mat.NewSymDense(g.n, x.RawMatrix().Data), false)
			values := eigen.Values(nil)
			slices.Reverse(values)
			return mat.NewDense(g.p, 1, values[:g.p])
		})
	default:
		left := g.binary("(%s @ %s)", g.datum(g.dense(rows, g.n)), sampleX, product)
		return g.binary("(%s @ %s)", left, g.datum(g.dense(g.n, cols)), product)
	}
	return g.datum(g.dense(rows, cols))
}

var (
	everywhere = map[string]func(float64) float64{
		"abs": math.Abs, "sin": math.Sin, "cos": math.Cos, "atan": math.Atan, "tanh": math.Tanh,
	}
	onPositives = map[string]func(float64) float64{
		"sqrt": math.Sqrt, "exp": math.Exp, "expm1": math.Expm1, "log": math.Log, "ln": math.Log, "log2": math.Log2,
		"log10": math.Log10, "log1p": math.Log1p, "sinh": math.Sinh, "cosh": math.Cosh,
	}
)

func (g *generator) formula(rows, cols, depth int) sample {
	if depth <= 0 {
		return g.leaf(rows, cols)
	}
	depth--
	same := func() sample { return g.formula(rows, cols, depth) }
	alike := func() sample {
		return []func() sample{same, same, func() sample { return g.formula(1, 1, depth) }}[g.IntN(3)]()
	}
	times, over := entrywise(func(u, v float64) float64 { return u * v }), entrywise(func(u, v float64) float64 { return u / v })
	k, l := g.size(), g.size()
	choices := []func() sample{
		func() sample { return g.binary("(%s + %s)", alike(), same(), plus) },
		func() sample {
			return g.binary("(%s - %s)", same(), alike(), entrywise(func(u, v float64) float64 { return u - v }))
		},
		func() sample { return g.binary("(%s .* %s)", same(), alike(), times) },
		func() sample { return g.binary("(%s * %s)", g.formula(1, 1, depth), same(), times) },
		func() sample { return g.binary("(%s / %s)", same(), g.positive(1, 1, depth), over) },
		func() sample { return g.binary("(%s ./ %s)", alike(), g.positive(rows, cols, depth), over) },
		func() sample {
			return g.binary("(%s .^ %s)", g.positive(rows, cols, depth), alike(), entrywise(math.Pow))
		},
		func() sample { return g.binary("max(%s, %s)", same(), alike(), entrywise(math.Max)) },
		func() sample { return g.binary("min(%s, %s)", alike(), same(), entrywise(math.Min)) },
		func() sample { return g.mapped("(%s.^2)", same(), func(u float64) float64 { return u * u }) },
		func() sample { return g.mapped("(-%s.^3)", same(), func(u float64) float64 { return -u * u * u }) },
		func() sample { return g.mapped("(-%s)", same(), func(u float64) float64 { return -u }) },
		func() sample {
			return g.mapped("tan(sin(%s))", same(), func(u float64) float64 { return math.Tan(math.Sin(u)) })
		},
		func() sample { name := g.oneOf(everywhere); return g.mapped(name+"(%s)", same(), everywhere[name]) },
		func() sample {
			name := g.oneOf(onPositives)
			return g.mapped(name+"(%s)", g.positive(rows, cols, depth), onPositives[name])
		},
		func() sample {
			return g.unary("%s'", g.formula(cols, rows, depth), func(m *mat.Dense) *mat.Dense { return mat.DenseCopyOf(m.T()) })
		},
	}
	matrixProduct := func() sample {
		return g.binary("(%s @ %s)", g.formula(rows, k, depth), g.formula(k, cols, depth), product)
	}
	choices = append(choices, matrixProduct, matrixProduct, matrixProduct, matrixProduct)
	var special []func() sample
	if rows == cols {
		special = append(special, g.squareChoices(rows, depth)...)
	}
	if cols == 1 {
		special = append(special, func() sample {
			return g.unary("diag(%s)", g.formula(rows, rows, depth), func(m *mat.Dense) *mat.Dense {
				return table(rows, 1, func(i, _ int) float64 { return m.At(i, i) })
			})
		})
	}
	if rows == 1 && cols == 1 {
		special = append(special, g.numberChoices(k, l, depth)...)
	}
	if special != nil && g.IntN(3) > 0 {
		choices = special
	}
	return choices[g.IntN(len(choices))]()
}

func (g *generator) oneOf(functions map[string]func(float64) float64) string {
	var names []string
	for name := range functions {
		names = append(names, name)
	}
	slices.Sort(names)
	return names[g.IntN(len(names))]
}

func inverse(m *mat.Dense) *mat.Dense {
	var inverse mat.Dense
	_ = inverse.Inverse(m) // the samples are well conditioned
	return &inverse
}

// unsymmetric returns a well-conditioned matrix whose elimination has to pivot.
func (g *generator) unsymmetric(size, depth int) sample {
	shift := 2 * g.IntN(size) // an even number of cycles has a positive determinant
	cycle := table(size, size, func(i, j int) float64 { return 2 * float64(size) * indicator((i+shift)%size == j) })
	return g.binary("(%s + %s)", g.mapped("sin(%s)", g.formula(size, size, depth), math.Sin), g.datum(cycle), plus)
}

func (g *generator) squareChoices(size, depth int) []func() sample {
	return []func() sample{
		func() sample { return g.unary("inv(%s)", g.definite(size, depth), inverse) },
		func() sample {
			return g.unary("inv(-%s)", g.definite(size, depth), func(m *mat.Dense) *mat.Dense { m = inverse(m); m.Scale(-1, m); return m })
		},
		func() sample { return g.unary("inv( %s)", g.unsymmetric(size, depth), inverse) },
		func() sample { return g.unary("diag(%s)", g.formula(size, 1, depth), diagonal) },
		func() sample {
			return g.unary("cor(%s)", []sample{g.gram(size), g.definite(size, 0)}[g.IntN(2)], func(m *mat.Dense) *mat.Dense {
				return table(size, size, func(i, j int) float64 { return m.At(i, j) / math.Sqrt(m.At(i, i)*m.At(j, j)) })
			})
		},
	}
}

func (g *generator) numberChoices(k, l, depth int) []func() sample {
	logDet := func(m *mat.Dense) *mat.Dense { return scalar(math.Log(mat.Det(m))) }
	sum := func() sample {
		return g.unary("sum(%s)", g.formula(k, l, depth), func(m *mat.Dense) *mat.Dense { return scalar(mat.Sum(m)) })
	}
	trace := func() sample {
		return g.unary("tr(%s)", g.formula(k, k, depth), func(m *mat.Dense) *mat.Dense { return scalar(mat.Trace(m)) })
	}
	return []func() sample{
		sum, sum, sum, trace, trace, trace,
		func() sample {
			return g.unary("norm(%s)", g.formula(k, l, depth), func(m *mat.Dense) *mat.Dense { return scalar(mat.Norm(m, 2)) })
		},
		func() sample {
			return g.binary("sum(%s .* %s)", g.formula(k, k, depth), g.formula(k, k, depth), func(a, b *mat.Dense) *mat.Dense {
				return scalar(mat.Trace(product(mat.DenseCopyOf(a.T()), b)))
			})
		},
		func() sample {
			return g.binary("(%s @ %s )", g.formula(k, 1, depth), g.formula(k, 1, depth), func(a, b *mat.Dense) *mat.Dense {
				return product(mat.DenseCopyOf(a.T()), b)
			})
		},
		func() sample { return g.unary("logdet(%s)", g.definite(k, depth), logDet) },
		func() sample { return g.unary("logdet( %s)", g.unsymmetric(k|1, depth), logDet) },
	}
}

func TestRandomFormulasHaveGonumsValueAndTheGradientOfFiniteDifferences(t *testing.T) {
	g := generator{Rand: rand.New(rand.NewPCG(1, 2)), used: map[string]int{}}
	for tried := 0; tried < 3000; {
		g.n, g.data = 2+g.IntN(6), map[string]mat.Matrix{}
		g.p = 1 + g.IntN(g.n)
		s := g.binary("%s + tr(%s)/8", g.formula(1, 1, 1+g.IntN(4)), sampleX, func(a, x *mat.Dense) *mat.Dense { return scalar(a.At(0, 0) + mat.Trace(x)/8) })
		y, direction, grad := g.dense(g.n, g.p), g.dense(g.n, g.p), g.dense(g.n, g.p)
		want := func(step float64) float64 {
			moved := table(g.n, g.p, func(i, j int) float64 { return y.At(i, j) + step*direction.At(i, j) })
			return s.at(product(moved, mat.DenseCopyOf(moved.T()))).At(0, 0)
		}
		if len(s.text) > MaxLength || !(math.Abs(want(0)) < 1e6) {
			continue
		}
		tried++
		m, err := OfMatrix(s.text, g.data)
		if err == nil {
			err = m.Check(g.n, g.p)
		}
		if err != nil {
			t.Fatalf("n = %d, p = %d: %v", g.n, g.p, err)
		}
		m.Eval(grad, direction) // which must leave nothing behind
		value := m.Eval(grad, y)
		slope := 2 * mat.Trace(product(mat.DenseCopyOf(grad.T()), direction))
		const step = 1e-6
		near, far := (want(step)-want(-step))/(2*step), (want(2*step)-want(-2*step))/(4*step)
		size := 1 + math.Abs(value) + math.Abs(near)
		if math.Abs(near-far) > 1e-4*size { // it oscillates too fast for differences
			tried--
		} else if !(math.Abs(value-want(0)) < 1e-9*size && math.Abs(slope-near) < 1e-6*size+math.Abs(near-far)) {
			t.Fatalf("%s at n = %d, p = %d: the value is %g, want %g; the slope is %g, want %g", s.text, g.n, g.p, value, want(0), slope, near)
		}
	}
	for name := range functions {
		if g.used[name+"(%s)"]+g.used[name+"(sin(%s))"] == 0 {
			t.Errorf("%s was never tried", name)
		}
	}
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

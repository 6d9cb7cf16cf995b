package energy

import "math"

// term is a compiled part of a formula. Terms of the form c·lᵏ are known as
// such, which folds constants and reveals a quadratic energy.
type term struct {
	eval               dual
	monomial           bool
	coefficient, power float64
}

func constant(c float64) term { return monomial(c, 0) }

func (t term) isConstant() bool { return t.monomial && t.power == 0 }

func monomial(c, k float64) term {
	raise := powerOf(k)
	return term{monomial: true, coefficient: c, power: k, eval: func(l float64) (float64, float64) {
		value, slope := raise(l)
		return c * value, c * slope
	}}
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

func compose(outer dual, inner term) term {
	if inner.isConstant() {
		value, _ := outer(inner.coefficient)
		return constant(value)
	}
	return term{eval: func(l float64) (float64, float64) {
		x, dx := inner.eval(l)
		y, dy := outer(x)
		return y, dy * dx
	}}
}

// combine builds a term from a rule for the value and derivative of u ∘ v.
func combine(a, b term, rule func(u, du, v, dv float64) (float64, float64)) term {
	return term{eval: func(l float64) (float64, float64) {
		u, du := a.eval(l)
		v, dv := b.eval(l)
		return rule(u, du, v, dv)
	}}
}

func add(a, b term) term {
	switch {
	case a.isConstant() && a.coefficient == 0:
		return b
	case a.monomial && b.monomial && a.power == b.power:
		return monomial(a.coefficient+b.coefficient, a.power)
	}
	return combine(a, b, func(u, du, v, dv float64) (float64, float64) { return u + v, du + dv })
}

func subtract(a, b term) term { return add(a, multiply(constant(-1), b)) }

func multiply(a, b term) term {
	if a.monomial && b.monomial {
		return monomial(a.coefficient*b.coefficient, a.power+b.power)
	}
	return combine(a, b, func(u, du, v, dv float64) (float64, float64) { return u * v, du*v + u*dv })
}

func divide(a, b term) term {
	if a.monomial && b.monomial {
		return monomial(a.coefficient/b.coefficient, a.power-b.power)
	}
	return combine(a, b, func(u, du, v, dv float64) (float64, float64) { return u / v, (du - u/v*dv) / v })
}

func raise(a, b term) term {
	switch {
	case a.monomial && b.isConstant():
		return monomial(math.Pow(a.coefficient, b.coefficient), a.power*b.coefficient)
	case b.isConstant():
		return compose(powerOf(b.coefficient), a)
	}
	return combine(a, b, func(u, du, v, dv float64) (float64, float64) {
		value := math.Pow(u, v)
		return value, value * (dv*math.Log(u) + v*du/u)
	})
}

// pick returns min (sign 1) or max (sign −1).
func pick(sign float64) func(a, b term) term {
	return func(a, b term) term {
		return combine(a, b, func(u, du, v, dv float64) (float64, float64) {
			if sign*u <= sign*v || math.IsNaN(u) {
				return u, du
			}
			return v, dv
		})
	}
}

var (
	operators     = map[string]func(a, b term) term{"+": add, "-": subtract, "*": multiply, "/": divide, "^": raise, "**": raise}
	pairFunctions = map[string]func(a, b term) term{"pow": raise, "min": pick(1), "max": pick(-1)}
	functions     = map[string]dual{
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
)

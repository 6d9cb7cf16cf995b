package formula

import "math"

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

// pairFunction returns a value, and its slope in each argument.
type pairFunction func(u, v float64) (value, du, dv float64)

var pairFunctions = map[string]pairFunction{
	"pow": func(u, v float64) (float64, float64, float64) {
		value := math.Pow(u, v)
		return value, v * math.Pow(u, v-1), value * finiteSlope(math.Log(u))
	},
	"min": choose(1), "max": choose(-1),
}

// choose returns min (sign 1) or max (sign −1), which is NaN if either argument is.
func choose(sign float64) pairFunction {
	return func(u, v float64) (float64, float64, float64) {
		if sign*u <= sign*v || math.IsNaN(u) {
			return u, 1, 0
		}
		return v, 0, 1
	}
}

package formula

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// term is a compiled part of a formula in l. Terms of the form c·lᵏ are known as
// such, which folds constants and reveals a quadratic energy.
type term struct {
	eval               dual
	monomial           bool
	coefficient, power float64
}

func (t term) isConstant() bool { return t.monomial && t.power == 0 }

func monomial(c, k float64) term {
	raise := powerOf(k)
	return term{monomial: true, coefficient: c, power: k, eval: func(l float64) (float64, float64) {
		value, slope := raise(l)
		return c * value, c * slope
	}}
}

// OfEigenvalue compiles a [Clean] formula in l, x or λ. If it is al²/2 with a
// positive a, that is its rate.
func OfEigenvalue(source string) (phi func(l float64) (value, slope float64), rate float64, err error) {
	tree, err := parse(source)
	if err != nil {
		return nil, 0, err
	}
	defer catch(source, &err)
	root := termOf(tree)
	if root.monomial && root.power == 2 && root.coefficient > 0 && !math.IsInf(2*root.coefficient, 1) {
		rate = 2 * root.coefficient
	}
	return root.eval, rate, nil
}

func termOf(e *expr) term {
	value, isConstant := constants[e.name]
	switch {
	case e.name == "":
		return monomial(e.number, 0)
	case e.arguments == nil && isConstant:
		return monomial(value, 0)
	case e.arguments == nil && (e.name == "l" || e.name == "x" || e.name == "λ"):
		return monomial(1, 1)
	case e.arguments == nil:
		fail(e.at, "unknown name %q: the eigenvalue is l, x or λ, the whole matrix is X, the constants are pi and e, and a product needs * or @", e.name)
	case e.isBinary() && e.name != "@":
		e.wantArguments(2)
		return combine(strings.TrimPrefix(e.name, "."), termOf(e.arguments[0]), termOf(e.arguments[1]))
	case matrixFunctions[e.name] != nil || !isName(e.name):
		termOf(e.arguments[0]) // whose mistake, as in tr(AX), says more
		fail(e.at, "%s needs a matrix, and l is one eigenvalue: write the formula in the whole matrix, which is a capital X", e.name)
	case functions[e.name] == nil:
		fail(e.at, "unknown function %q: use %s", e.name, scalarFunctionNames)
	}
	e.wantArguments(1)
	return compose(functions[e.name], termOf(e.arguments[0]))
}

func compose(outer dual, inner term) term {
	if inner.isConstant() {
		value, _ := outer(inner.coefficient)
		return monomial(value, 0)
	}
	return term{eval: func(l float64) (float64, float64) {
		x, dx := inner.eval(l)
		y, dy := outer(x)
		return y, dy * dx
	}}
}

func combine(operator string, a, b term) term {
	monomials, isPower := a.monomial && b.monomial, operator == "^" || operator == "pow"
	switch {
	case operator == "-":
		return combine("+", a, combine("*", monomial(-1, 0), b))
	case operator == "+" && a.isConstant() && a.coefficient == 0:
		return b
	case operator == "+" && monomials && a.power == b.power:
		return monomial(a.coefficient+b.coefficient, a.power)
	case operator == "*" && monomials:
		return monomial(a.coefficient*b.coefficient, a.power+b.power)
	case operator == "/" && monomials:
		return monomial(a.coefficient/b.coefficient, a.power-b.power)
	case isPower && a.monomial && b.isConstant():
		return monomial(math.Pow(a.coefficient, b.coefficient), a.power*b.coefficient)
	case isPower && b.isConstant():
		return compose(powerOf(b.coefficient), a)
	}
	rule := pairFunctions[operator]
	return term{eval: func(l float64) (float64, float64) {
		u, du := a.eval(l)
		v, dv := b.eval(l)
		return rule(u, du, v, dv)
	}}
}

var scalarFunctionNames = strings.Join(slices.Sorted(maps.Keys(functions)), ", ") + ", max, min, pow"

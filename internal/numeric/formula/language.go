package formula

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// While the shapes are inferred, these stand for the n and p that are not yet known.
const unknownN, unknownP = 1 << 30, 1<<30 + 1

// compiler checks the shapes of a formula in X, and turns it into a graph.
type compiler struct {
	graph
	n, p int
	data map[string]*node
	y    *node
}

// inferred is raised as a panic when a shape shows what an unknown size is.
type inferred struct{ unknown, size int }

func (c *compiler) compile(e *expr) value {
	if e.arguments == nil {
		c.at = e.at
		return c.leaf(e)
	}
	if e.name == "sum" && len(e.arguments) == 1 && e.arguments[0].name == ".*" { // which need not form the products
		product := e.arguments[0]
		a, b := c.operands(product)
		if entries := c.binary(product, a, b); !a.isMatrix() || !b.isMatrix() {
			return valueOf(c.sumOfEntries(entries))
		}
		return valueOf(c.inner(a, b))
	}
	if e.isBinary() {
		a, b := c.operands(e)
		return c.binary(e, a, b)
	}
	ofMatrix, ofEntry := matrixFunctions[e.name], functions[e.name]
	if ofMatrix == nil && ofEntry == nil {
		fail(e.at, "unknown function %q: %s", e.name, cmp.Or(spellings[e.name],
			"use tr, sum, norm, diag, inv, logdet, cor or eig, or one of these functions of each entry: "+scalarFunctionNames))
	}
	e.wantArguments(1)
	v := c.compile(e.arguments[0])
	if c.at = e.at; ofMatrix != nil {
		return ofMatrix(c, e, v)
	}
	if c.isX(v) && slices.Contains([]string{"log", "ln", "log2", "log10", "exp", "sqrt"}, e.name) {
		fail(e.at, "%s(X) can mean two things: write %[1]s(eig(X)) for its eigenvalues, or %[1]s(X + 0) for each entry", e.name)
	}
	return valueOf(c.apply(e.name, ofEntry, c.dense(v)))
}

// spellings say how to write the functions of other languages.
var spellings = map[string]string{
	"det": "write logdet(M), or exp(logdet(M))", "slogdet": "write logdet(M)", "solve": "write inv(M) @ b", "dot": "write a @ b",
	"eigvals": "write eig(X)", "eigvalsh": "write eig(X)", "eigh": "write eig(X)", "eigen": "write eig(X)", "svd": "write eig(X)",
	"logm": "write log(eig(X))", "expm": "write exp(eig(X))", "sqrtm": "write sqrt(eig(X))", "eye": "write I",
	"cov2cor": "write cor(M)", "corr": "write cor(M)", "mean": "divide sum(M) by the number of entries",
}

func (c *compiler) x() value { return value{rows: c.n, cols: c.n, parts: []part{{a: c.y, b: c.y}}} }

func (c *compiler) isX(v value) bool { return slices.Equal(v.parts, c.x().parts) }

func (c *compiler) leaf(e *expr) value {
	number, isConstant := constants[e.name]
	switch {
	case e.name == "":
		return valueOf(c.number(e.number))
	case e.name == "X":
		return c.x()
	case e.name == "I":
		return c.identity(c.number(1), c.n)
	case c.data[e.name] != nil:
		return valueOf(c.data[e.name])
	case isConstant:
		return valueOf(c.number(number))
	}
	remedy := fmt.Sprintf("give it with --data %s=FILE or --data %[1]s=NUMBER", e.name)
	if hint := map[string]string{"l": "the eigenvalues are eig(X)", "λ": "the eigenvalues are eig(X)", "x": "the matrix is a capital X", "T": "the transpose is X'"}[e.name]; hint != "" {
		remedy = hint + "; if it is data, " + remedy
	}
	fail(e.at, "unknown name %q: %s", e.name, remedy)
	return value{}
}

// operands also gives the identity the size that suits the other operand.
func (c *compiler) operands(e *expr) (a, b value) {
	e.wantArguments(2)
	a, b = c.compile(e.arguments[0]), c.compile(e.arguments[1])
	c.at = e.at
	switch {
	case a.identity != nil && b.identity == nil && b.rows > 1:
		a = c.identity(a.identity, b.rows)
	case b.identity != nil && a.identity == nil && a.cols > 1:
		b = c.identity(b.identity, a.cols)
	}
	return a, b
}

func (c *compiler) binary(e *expr, a, b value) value {
	if e.name == "@" {
		return c.matrixProduct(e, a, b)
	}
	refuseAmbiguity(e, a, b)
	if !a.isNumber() && !b.isNumber() {
		wantEqual(e, a, b, a.rows, b.rows)
		wantEqual(e, a, b, a.cols, b.cols)
	}
	switch name := strings.TrimPrefix(e.name, "."); name {
	case "+":
		return c.added(a, 1, b)
	case "-":
		return c.added(a, -1, b)
	case "/":
		return c.entryProduct(a, valueOf(c.reciprocal(c.dense(b))))
	case "*":
		return c.entryProduct(a, b)
	default:
		return valueOf(c.applyToPairs(name, c.dense(a), c.dense(b)))
	}
}

// refuseAmbiguity refuses what languages disagree on, and gives the clear spellings.
func refuseAmbiguity(e *expr, a, b value) {
	left, right := e.arguments[0].text, e.arguments[1].text
	var ofMatrices string
	switch {
	case !a.isMatrix() && !b.isMatrix():
		return
	case e.name == "*" && !a.isNumber() && !b.isNumber():
		ofMatrices = left + " @ " + right + " for the matrix product"
	case e.name == "/" && a.isNumber():
		ofMatrices = left + " * inv(" + right + ") for the inverse"
	case e.name == "/" && !b.isNumber():
		ofMatrices = left + " @ inv(" + right + ") for the inverse"
	case e.name != "^":
		return
	case slices.Contains([]string{"2", "3", "4", "5", "6"}, right):
		ofMatrices = left + strings.Repeat(" @ "+left, int(e.arguments[1].number)-1) + " for the matrix power"
	case right == "-1" || right == "(-1)":
		ofMatrices = "inv(" + left + ") for the inverse"
	case a.isNumber():
		ofMatrices = left + "^eig(X) for the eigenvalues"
	default:
		ofMatrices = "eig(X)^" + right + " for the eigenvalues"
	}
	fail(e.at, "%s can mean two things: write %s, or %s .%s %s for each entry", e.text, ofMatrices, left, e.name, right)
}

func (c *compiler) added(a value, sign float64, b value) value {
	switch {
	case a.isNumber() && c.dense(a) == c.number(0): // a sign
		return c.scaled(b, c.number(sign))
	case a.isMatrix() && b.isMatrix():
		return value{rows: a.rows, cols: a.cols, parts: slices.Concat(a.parts, c.scaled(b, c.number(sign)).parts)}
	}
	return valueOf(c.add(c.dense(a), sign, c.dense(b)))
}

func (c *compiler) entryProduct(a, b value) value {
	switch {
	case b.isNumber() && b.identity == nil:
		return c.scaled(a, c.dense(b))
	case a.isNumber():
		return c.scaled(b, c.dense(a))
	}
	return valueOf(c.times(c.dense(a), c.dense(b)))
}

// matrixProduct lets a vector stand on the left without a transpose, as NumPy does.
func (c *compiler) matrixProduct(e *expr, a, b value) value {
	if a.cols == 1 && b.rows > 1 {
		wantEqual(e, a, b, a.rows, b.rows)
		return c.multiplied(c.transposed(b), a)
	}
	wantEqual(e, a, b, a.cols, b.rows)
	return c.multiplied(a, b)
}

func wantEqual(e *expr, a, b value, size, other int) {
	if !agree(size, other) {
		fail(e.at, "the shapes do not match for the operator %s: %s is %s, and %s is %s", e.name, e.arguments[0].text, a.shape(), e.arguments[1].text, b.shape())
	}
}

// agree reports whether two sizes are equal, unless it learns an unknown one from the other.
func agree(size, other int) bool {
	if small, large := min(size, other), max(size, other); small != large && large >= unknownN && (small > 1 || large == unknownP) {
		panic(inferred{large, small})
	}
	return size == other
}

func (v value) shape() string {
	size := func(k int) string { return cmp.Or(map[int]string{unknownN: "n", unknownP: "p"}[k], fmt.Sprint(k)) }
	switch {
	case v.isNumber():
		return "a number"
	case v.cols == 1:
		return "a vector of " + size(v.rows)
	}
	return size(v.rows) + "×" + size(v.cols)
}

func square(e *expr, v value) value {
	if !agree(v.rows, v.cols) {
		fail(e.at, "%s needs a square matrix, and %s is %s", e.name, e.arguments[0].text, v.shape())
	}
	return v
}

func (c *compiler) invertible(e *expr, v value) value {
	if square(e, v).isThin() && v.parts[0].width() < v.rows {
		remedy := "add a diagonal, as in X + I"
		if c.isX(v) {
			remedy = "set p = n, or use the positive eigenvalues, as in sum(log(eig(X))) or sum(1/eig(X))"
		}
		fail(e.at, "%s is %s and has rank at most %d, so %s of it is undefined: %s", e.arguments[0].text, v.shape(), v.parts[0].width(), e.name, remedy)
	}
	return v
}

func (c *compiler) traceOf(e *expr, v value) value     { return valueOf(c.trace(square(e, v))) }
func (c *compiler) transposeOf(_ *expr, v value) value { return c.transposed(v) }

var matrixFunctions = map[string]func(c *compiler, e *expr, v value) value{
	"tr": (*compiler).traceOf, "Tr": (*compiler).traceOf, "trace": (*compiler).traceOf,
	"'": (*compiler).transposeOf, "t": (*compiler).transposeOf, "transpose": (*compiler).transposeOf,
	"sum": func(c *compiler, _ *expr, v value) value { return valueOf(c.sumOfEntries(v)) },
	"norm": func(c *compiler, _ *expr, v value) value {
		return valueOf(c.apply("sqrt", functions["sqrt"], c.inner(v, v)))
	},
	"diag": func(c *compiler, e *expr, v value) value {
		if v.isMatrix() {
			return valueOf(c.total(square(e, v), c.diagonalOfPart))
		} else if v.cols > 1 {
			v = c.transposed(v)
		}
		return diagonalValue(c.dense(v))
	},
	"inv": func(c *compiler, e *expr, v value) value {
		inverse, _ := c.inverted(c.invertible(e, v))
		return inverse
	},
	"logdet": func(c *compiler, e *expr, v value) value {
		_, logDet := c.inverted(c.invertible(e, v))
		return valueOf(logDet)
	},
	"cor": func(c *compiler, e *expr, v value) value {
		inverseRoot := func(x float64) (float64, float64) { r := 1 / math.Sqrt(x); return r, -r * r * r / 2 }
		scale := diagonalValue(c.apply("inverse root", inverseRoot, c.total(square(e, v), c.diagonalOfPart)))
		return c.multiplied(c.multiplied(scale, v), scale)
	},
	"eig": func(c *compiler, e *expr, v value) value {
		if !c.isX(v) {
			fail(e.at, "eig can be applied only to X itself: for another matrix, use tr or logdet")
		}
		return valueOf(c.eigenvalues(c.product(c.transpose(c.y), c.y)))
	},
}

package formula

import (
	"fmt"
	"math"
	"slices"
)

// maxEntries bounds the numbers in all the intermediate values of a formula.
// With their derivatives they then take about 400 MB.
const maxEntries = 16e6

// node is a dense matrix that the formula computes. Making one allocates no
// matrix and computes nothing, so a node that is never used costs nothing.
type node struct {
	operation
	at     int  // the place in the formula that first asked for it
	varies bool // with X
	// multiplications counts those of a matrix product or an elimination.
	multiplications float64
	kernel          kernel
	constant        *buffer // its value, once known, if it does not vary
}

// operation identifies a node, so that what a formula repeats is computed once.
type operation struct {
	name       string
	rows, cols int
	a, b       *node
}

func (n *node) entries() float64 { return float64(n.rows) * float64(n.cols) }

// graph makes nodes.
type graph struct {
	nodes map[operation]*node
	at    int
}

func (g *graph) node(op operation, k kernel) *node {
	if g.nodes[op] == nil {
		g.nodes[op] = &node{operation: op, at: g.at, kernel: k, varies: op.a != nil && op.a.varies || op.b != nil && op.b.varies}
	}
	return g.nodes[op]
}

func (g *graph) number(x float64) *node {
	return g.node(operation{name: fmt.Sprint(x), rows: 1, cols: 1}, func(_ *tape, out, _, _ *buffer) { out.x[0] = x })
}

// larger returns the operand whose shape the other is repeated to fill.
func larger(a, b *node) *node {
	if b.entries() > a.entries() {
		return b
	}
	return a
}

// add returns a + sign·b. Either may be a number.
func (g *graph) add(a *node, sign float64, b *node) *node {
	shape := larger(a, b)
	return g.node(operation{fmt.Sprint("add ", sign), shape.rows, shape.cols, a, b}, addKernel(sign))
}

// times multiplies entry by entry. Either operand may be a number, or a column that scales the rows.
func (g *graph) times(a, b *node) *node {
	if b == g.number(1) {
		return a
	}
	shape := larger(a, b)
	return g.sumProducts(a, b, shape.rows, shape.cols)
}

// sumProducts is times, summed to a number or to a column, or repeated to a larger shape.
func (g *graph) sumProducts(a, b *node, rows, cols int) *node {
	return g.node(operation{"products", rows, cols, a, b}, productsKernel)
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

// quadraticForm is tr(ZᵀCZ) for a constant C. It takes one product, where the rule for any product takes two.
func (g *graph) quadraticForm(c, z *node) *node {
	n := g.node(operation{"quadratic form", 1, 1, g.add(c, 1, g.transpose(c)), z}, quadraticKernel)
	n.multiplications = c.entries() * float64(z.cols) / 2
	return n
}

// apply maps each entry through a function.
func (g *graph) apply(name string, f dual, a *node) *node {
	return g.node(operation{name, a.rows, a.cols, a, nil}, applyKernel(f))
}

func (g *graph) reciprocal(a *node) *node {
	return g.apply("reciprocal", func(x float64) (float64, float64) { r := 1 / x; return r, -r * r }, a)
}

func (g *graph) applyToPairs(name string, a, b *node) *node {
	shape := larger(a, b)
	return g.node(operation{name, shape.rows, shape.cols, a, b}, pairKernel(pairFunctions[name]))
}

func (g *graph) power(a, b *node) *node {
	exponent := fold(b)
	switch {
	case len(exponent) != 1:
		return g.applyToPairs("pow", a, b)
	case exponent[0] == 2:
		return g.times(a, a)
	}
	return g.apply(fmt.Sprint("power ", exponent[0]), powerOf(exponent[0]), a)
}

func (g *graph) transpose(a *node) *node {
	switch {
	case a.name == "transpose":
		return a.a
	case a.entries() == 1:
		return a
	}
	return g.node(operation{"transpose", a.cols, a.rows, a, nil}, transposeKernel)
}

// product is the matrix product. It reads a transposed operand in place.
func (g *graph) product(a, b *node) *node {
	op, k := operation{"a·b", a.rows, b.cols, a, b}, kernel(productKernel)
	if a.name == "transpose" {
		op.name, op.a, k = "aᵀ·b", a.a, innerKernel
	} else if b.name == "transpose" {
		op.name, op.b, k = "a·bᵀ", b.a, outerKernel
	}
	n := g.node(op, k)
	n.multiplications = n.entries() * float64(a.cols)
	return n
}

// diagonalOf returns the diagonal of a square matrix as a column, and diagonalMatrix is the reverse.
func (g *graph) diagonalOf(a *node) *node {
	return g.node(operation{"diagonal", a.rows, 1, a, nil}, stridedKernel(a.rows, 1, a.rows+1))
}

func (g *graph) diagonalMatrix(a *node) *node {
	return g.node(operation{"diagonal matrix", a.rows, a.rows, a, nil}, stridedKernel(a.rows, a.rows+1, 1))
}

func (g *graph) inverse(a *node) *node {
	n := g.node(operation{"inverse", a.rows, a.rows, a, nil}, inverseKernel)
	n.multiplications = 2 * n.entries() * float64(a.rows)
	return n
}

func (g *graph) logDet(a *node) *node {
	return g.node(operation{"logdet", 1, 1, a, g.inverse(a)}, logDetKernel)
}

func (g *graph) eigenvalues(symmetric *node) *node {
	n := g.node(operation{"eigenvalues", symmetric.rows, 1, symmetric, nil}, eigenKernel)
	n.multiplications = 100 * symmetric.entries() // as measured at small ranks, where it matters
	return n
}

// inOrder returns the nodes that root needs, each after its operands, and their entries in all.
func inOrder(root *node) (order []*node, entries float64) {
	seen := map[*node]bool{nil: true}
	var visit func(n *node)
	visit = func(n *node) {
		if !seen[n] {
			seen[n] = true
			visit(n.a)
			visit(n.b)
			if order = append(order, n); n.kernel != nil { // else it is Y, or the user's data
				entries += n.entries()
			}
		}
	}
	visit(root)
	return order, entries
}

// fold computes a node that does not vary. It returns nil for one that does, or is too large.
func fold(root *node) []float64 {
	if root.varies {
		return nil
	}
	order, entries := inOrder(root)
	if entries > maxEntries {
		return nil
	}
	for _, n := range order {
		if n.constant != nil {
			continue
		}
		var t tape
		out := newBuffer(n, make([]float64, n.rows*n.cols), nil)
		n.kernel(&t, out, constantOf(n.a), constantOf(n.b))
		t.runForward()
		if slices.ContainsFunc(out.x, notFinite) {
			fail(n.at, "this is undefined or infinite whatever X is: check the data, and look for a zero, a negative number or a singular matrix")
		}
		n.constant = out
	}
	return root.constant.x
}

func constantOf(n *node) *buffer {
	if n == nil {
		return nil
	}
	return n.constant
}

func notFinite(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }

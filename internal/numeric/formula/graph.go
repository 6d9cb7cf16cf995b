package formula

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"conewalk/internal/numeric/linalg"
)

// maxEntries bounds the numbers in all the intermediate values of a formula. With their
// derivatives they then take 250 to 500 MB. Up to smallEntries, a thousand copies take no more.
const maxEntries, smallEntries = 16e6, 16e3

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

// largest returns the first node with the most entries. A smaller operand is repeated to fill its shape.
func largest(nodes ...*node) *node {
	return slices.MaxFunc(nodes, func(a, b *node) int { return cmp.Compare(a.entries(), b.entries()) })
}

// buffer holds a node's value x and its adjoint dx, the derivative of the energy
// with respect to it. A constant has no adjoint. Both are stored by columns.
type buffer struct {
	x, dx          []float64
	value, adjoint *linalg.Tall
	logDet         float64 // of the matrix whose inverse this is
}

func constant(name string, rows, cols int, x []float64) *node {
	return &node{operation: operation{name: name, rows: rows, cols: cols}, constant: &buffer{x: x, value: linalg.View(rows, cols, x)}}
}

// kernel records the steps of an operation on its buffers. These start as zeros,
// and each step adds to them.
type kernel func(t *tape, out, a, b *buffer)

// tape holds the steps of an evaluation. The backward ones run in reverse order.
type tape struct{ forward, backward []func() }

func (t *tape) do(step func()) { t.forward = append(t.forward, step) }

// pull records a step that adds to the adjoint of an operand, if it has one.
func (t *tape) pull(operand *buffer, step func()) {
	if operand.dx != nil {
		t.backward = append(t.backward, step)
	}
}

func runAll(steps []func()) {
	for _, step := range steps {
		step()
	}
}

// graph makes nodes.
type graph struct {
	nodes map[operation]*node
	at    int
}

// node returns the node of an operation. One with a single operand has it as both a and b.
func (g *graph) node(op operation, multiplications float64, k kernel) *node {
	op.b = cmp.Or(op.b, op.a)
	if g.nodes[op] == nil {
		g.nodes[op] = &node{operation: op, at: g.at, varies: op.a.varies || op.b.varies, multiplications: multiplications, kernel: k}
	}
	return g.nodes[op]
}

func (g *graph) number(x float64) *node {
	n := constant(fmt.Sprint(x), 1, 1, []float64{x})
	g.nodes[n.operation] = cmp.Or(g.nodes[n.operation], n)
	return g.nodes[n.operation]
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
			if order = append(order, n); n.kernel != nil { // else it is Y, a number or the user's data
				entries += n.entries()
			}
		}
	}
	visit(root)
	return order, entries
}

// fold computes a node that does not vary. It returns nil for one that does, or needs more entries than most.
func fold(root *node, most float64) []float64 {
	if root.varies {
		return nil
	}
	order, entries := inOrder(root)
	if entries > most {
		return nil
	}
	for _, n := range order {
		if n.constant != nil {
			continue
		}
		var t tape
		out := constant(n.name, n.rows, n.cols, make([]float64, n.rows*n.cols)).constant
		n.kernel(&t, out, n.a.constant, n.b.constant)
		runAll(t.forward)
		if slices.ContainsFunc(out.x, notFinite) {
			fail(n.at, "this part is undefined or infinite whatever X is: look in it and in its data for a division by zero, an overflow, the log or root of a negative number, or a singular matrix")
		}
		n.constant = out
	}
	return root.constant.x
}

func notFinite(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }

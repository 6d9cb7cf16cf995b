package formula

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/linalg"
)

// Matrix is a formula in X with its data. It is safe for concurrent use.
type Matrix struct {
	// Size is the n that the shapes imply, or 0 if any will do.
	Size int

	source string
	tree   *expr
	data   map[string]*node

	programs atomic.Pointer[[]*program] // replaced whole, so that reading takes no lock
}

// program is the formula compiled for one size and rank.
type program struct {
	n, p    int
	err     error
	y       *node
	varying []*node // in order, ending with the energy
	// machines holds a *machine for each evaluation that has run at the same time.
	machines sync.Pool
}

// machine is a program with the memory for one evaluation.
type machine struct {
	tape
	memory    []float64
	y, energy *buffer
}

// CheckName refuses a name that a formula could not use for data.
func CheckName(name string) error {
	if !isName(name) || name == "X" || name == "I" {
		return fmt.Errorf("%q cannot name data: use letters, digits and _, begin with a letter, and leave X and I to the formula", name)
	}
	return nil
}

// OfMatrix compiles a [Clean] formula in X, with a copy of the data. A matrix of one
// row or column is a vector, and one of a single entry is a number.
func OfMatrix(source string, data map[string]mat.Matrix) (m *Matrix, err error) {
	m = &Matrix{source: source, data: map[string]*node{}}
	m.programs.Store(new([]*program))
	if m.tree, err = parse(source); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(data)) {
		if m.data[name], err = dataNode(name, data[name]); err != nil {
			return nil, err
		}
	}
	return m, m.inferSize(unknownN, unknownP)
}

func dataNode(name string, data mat.Matrix) (*node, error) {
	if rows, _ := data.Dims(); rows == 1 {
		data = data.T()
	}
	rows, cols := data.Dims()
	if rows == 0 || cols == 0 {
		return nil, fmt.Errorf("the data %q are empty", name)
	}
	n := &node{operation: operation{name: "data " + name, rows: rows, cols: cols}}
	n.constant = newBuffer(n, mat.DenseCopyOf(data.T()).RawMatrix().Data, nil)
	if at := slices.IndexFunc(n.constant.x, notFinite); at >= 0 {
		return nil, fmt.Errorf("entry (%d,%d) of %s is %g: a formula needs finite data", at%rows+1, at/rows+1, name, n.constant.x[at])
	}
	return n, CheckName(name)
}

// inferSize starts again each time that a shape shows what n or p is.
func (m *Matrix) inferSize(n, p int) (err error) {
	defer catch(m.source, &err)
	defer func() {
		if raised := recover(); raised != nil {
			found, ok := raised.(inferred)
			if !ok {
				panic(raised)
			}
			known := func(k int) int { return cmp.Or(map[int]int{found.unknown: found.size}[k], k) }
			err = m.inferSize(known(n), known(p))
		}
	}()
	if m.graphFor(n, p); n != unknownN {
		m.Size = n
	}
	return nil
}

func (m *Matrix) graphFor(n, p int) (y, root *node) {
	y = &node{operation: operation{name: "Y", rows: n, cols: p}, varies: true}
	c := compiler{graph: graph{nodes: map[operation]*node{}}, n: n, p: p, data: m.data, y: y}
	v := c.compile(m.tree)
	if !v.isNumber() {
		fail(m.tree.at, "the energy must be a number, and this is %s: put it in tr, sum or norm", v.shape())
	}
	if !c.dense(v).varies {
		fail(0, "the formula does not name X")
	}
	return y, c.dense(v)
}

func (m *Matrix) compile(pr *program) {
	defer catch(m.source, &pr.err)
	y, root := m.graphFor(pr.n, pr.p)
	order, entries := inOrder(root)
	if entries > maxEntries {
		largest := slices.MaxFunc(order, func(a, b *node) int { return cmp.Compare(a.entries(), b.entries()) })
		fail(largest.at, "this forms a %d×%d matrix, and all intermediate values together may hold %.0f million numbers: "+
			"lower n, or use tr, diag, sum or norm of a product with X, which never form it", largest.rows, largest.cols, maxEntries/1e6)
	}
	pr.y = y
	for _, n := range order {
		if fold(n) == nil {
			pr.varying = append(pr.varying, n)
		}
	}
	pr.machines.New = func() any { return pr.newMachine() }
}

func (m *Matrix) program(n, p int) *program {
	known := *m.programs.Load()
	for _, pr := range known {
		if pr.n == n && pr.p == p {
			return pr
		}
	}
	pr := &program{n: n, p: p}
	m.compile(pr)
	m.programs.Store(new(append(slices.Clip(known), pr))) // one that a race loses is compiled again
	return pr
}

func (pr *program) newMachine() *machine {
	total := 0
	for _, n := range pr.varying {
		total += 2 * n.rows * n.cols
	}
	m, buffers := &machine{memory: linalg.Floats(total)}, map[*node]*buffer{}
	of := func(n *node) *buffer { return cmp.Or(constantOf(n), buffers[n]) }
	free := m.memory
	for _, n := range pr.varying {
		size := n.rows * n.cols
		buffers[n], free = newBuffer(n, free[:size], free[size:2*size]), free[2*size:]
		if n != pr.y {
			n.kernel(&m.tape, buffers[n], of(n.a), of(n.b))
		}
		m.energy = buffers[n]
	}
	m.y = buffers[pr.y]
	slices.Reverse(m.backward)
	return m
}

// Data returns the formula's copy of its data, in which every vector is a column.
func (m *Matrix) Data() map[string]mat.Matrix {
	data := map[string]mat.Matrix{}
	for name, n := range m.data {
		data[name] = mat.NewDense(n.cols, n.rows, n.constant.x).T()
	}
	return data
}

// Check says why the formula cannot serve the n×n matrices of rank p, if it cannot.
func (m *Matrix) Check(n, p int) error { return m.program(n, p).err }

// Cost estimates the nanoseconds of an evaluation, from times measured on the benchmarks' formulas.
func (m *Matrix) Cost(n, p int) (total float64) {
	const perNode, perEntry, perMultiplication = 25, 2, 0.3
	for _, v := range m.program(n, p).varying {
		total += perNode + perEntry*v.entries() + perMultiplication*v.multiplications
	}
	return total
}

// Eval returns the energy at YYᵀ, and stores half its gradient in Y. Where either
// is undefined, the energy is +Inf and the gradient zero.
func (m *Matrix) Eval(grad, y *mat.Dense) (energy float64) {
	energy = math.Inf(1)
	if pr := m.program(y.Dims()); pr.err == nil {
		run := pr.machines.Get().(*machine)
		energy = run.eval(grad, y)
		pr.machines.Put(run)
	}
	if notFinite(energy) {
		grad.Zero()
		return math.Inf(1)
	}
	return energy
}

func (m *machine) eval(grad, y *mat.Dense) float64 {
	clear(m.memory)
	m.y.value.Load(y)
	m.runForward()
	m.energy.dx[0] = 0.5
	for _, step := range m.backward {
		step()
	}
	m.y.adjoint.Store(grad)
	return m.energy.x[0] + 0*floats.Sum(m.y.dx) // which is NaN unless the gradient is finite
}

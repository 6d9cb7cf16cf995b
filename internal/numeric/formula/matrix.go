package formula

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"runtime"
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
	// Data is the formula's copy of its data, in which every vector is a column.
	Data map[string]mat.Matrix

	source string
	tree   *expr
	data   map[string]*node

	programs atomic.Pointer[[]*program] // replaced whole, so that reading takes no lock
}

// program is the formula compiled for one size and rank.
type program struct {
	n, p    int
	err     error
	varying []*node // in order, from Y to the energy
	// machines holds a *machine for each evaluation that has run at the same time.
	machines sync.Pool
	// turns allows a large program one evaluation for each core, since a preempted one keeps its machine.
	turns chan struct{}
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
		return fmt.Errorf("%q cannot name data: a name starts with a letter, has only letters, digits and _, and is not X or I", name)
	}
	return nil
}

// OfMatrix compiles a [Clean] formula in X, with a copy of the data. A matrix of one
// row or column is a vector, and one of a single entry is a number.
func OfMatrix(source string, data map[string]mat.Matrix) (m *Matrix, err error) {
	m = &Matrix{source: source, Data: map[string]mat.Matrix{}, data: map[string]*node{}}
	m.programs.Store(new([]*program))
	if m.tree, err = parse(source); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(data)) {
		if err := m.addData(name, data[name]); err != nil {
			return nil, err
		}
	}
	return m, m.inferSize(unknownN, unknownP)
}

func (m *Matrix) addData(name string, data mat.Matrix) error {
	if rows, _ := data.Dims(); rows == 1 {
		data = data.T()
	}
	rows, cols := data.Dims()
	if rows == 0 || cols == 0 {
		return fmt.Errorf("the data %q are empty", name)
	}
	x := mat.DenseCopyOf(data.T()).RawMatrix().Data
	if at := slices.IndexFunc(x, notFinite); at >= 0 {
		return fmt.Errorf("entry (%d,%d) of %s is %g: a formula needs finite data", at%rows+1, at/rows+1, name, x[at])
	}
	m.Data[name], m.data[name] = mat.NewDense(cols, rows, x).T(), constant("data "+name, rows, cols, x)
	return CheckName(name)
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

func (m *Matrix) graphFor(n, p int) *node {
	y := &node{operation: operation{name: "Y", rows: n, cols: p}, varies: true}
	c := compiler{graph: graph{nodes: map[operation]*node{}}, n: n, p: p, data: m.data, y: y}
	v := c.compile(m.tree)
	if !v.isNumber() {
		fail(m.tree.at, "the energy must be a number, and this is %s: put it in tr, sum or norm", v.shape())
	}
	if !c.dense(v).varies {
		fail(0, "the formula does not name X: put X in it, as in tr(A @ X)")
	}
	return c.dense(v)
}

func (m *Matrix) compile(pr *program) {
	defer catch(m.source, &pr.err)
	order, entries := inOrder(m.graphFor(pr.n, pr.p))
	if entries > maxEntries {
		worst := largest(order...)
		fail(worst.at, "the intermediate values need %.0f million numbers, and the limit is %.0f million. The largest is this %d×%d matrix: "+
			"use a smaller n or smaller data, or take tr, diag, sum or norm of a product directly, which does not form it", math.Ceil(entries/1e6), maxEntries/1e6, worst.rows, worst.cols)
	}
	pr.varying = slices.DeleteFunc(order, func(n *node) bool { return fold(n, maxEntries) != nil })
	pr.machines.New = func() any { return pr.newMachine() }
	if entries > smallEntries {
		pr.turns = make(chan struct{}, runtime.GOMAXPROCS(0))
	}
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
	free := m.memory
	for _, n := range pr.varying {
		size := n.rows * n.cols
		x, dx := free[:size], free[size:2*size]
		buffers[n], free = &buffer{x: x, dx: dx, value: linalg.View(n.rows, n.cols, x), adjoint: linalg.View(n.rows, n.cols, dx)}, free[2*size:]
		if n.kernel != nil {
			n.kernel(&m.tape, buffers[n], cmp.Or(n.a.constant, buffers[n.a]), cmp.Or(n.b.constant, buffers[n.b]))
		}
	}
	m.y, m.energy = buffers[pr.varying[0]], buffers[pr.varying[len(pr.varying)-1]]
	slices.Reverse(m.backward)
	return m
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
		if pr.turns != nil {
			pr.turns <- struct{}{}
			defer func() { <-pr.turns }()
		}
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
	runAll(m.forward)
	m.energy.dx[0] = 0.5
	runAll(m.backward)
	m.y.adjoint.Store(grad)
	return m.energy.x[0] + 0*floats.Sum(m.y.dx) // which is NaN unless the gradient is finite
}

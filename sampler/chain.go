// Package sampler runs Markov chains on the PSD matrices of fixed rank: the
// Langevin schemes of Yu, Zheng, Lu, Menon and Zhang (arXiv:2309.04072) for the
// embedded and Bures-Wasserstein metrics, an underdamped scheme, and two exact
// methods for the same laws.
package sampler

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// The ways in which a chain diverges.
var (
	ErrNotFinite = errors.New("the state blew up")
	ErrLostRank  = errors.New("the matrix lost rank")
)

// maxD leaves room to square D and sum the squares.
const maxD = 1e140

// kernel is a state and the transition that moves it.
type kernel interface {
	step(f forces, random *gauss.Source) error
	observable() float64
	energy() float64
	// eigenvalues fills dst, in any order.
	eigenvalues(dst []float64)
	factor(dst *mat.Dense)
}

// Chain is a Markov chain. It is not safe for concurrent use. It does not allocate as
// it steps, except when a step leaves the domain of the energy.
type Chain struct {
	_      linalg.Fence
	kernel kernel
	forces forces
	random gauss.Source
	config Config
	axes   *mat.Dense // the eigenbasis in which the kernel works, as rows, or nil
	err    error
	// rejections counts the last steps that ended outside the domain of the energy.
	rejections int
	_          linalg.Fence
}

// New returns a chain at X = YYᵀ for the n×p factor start, which must have full
// rank. The chain carries its factor: see [Chain.CarryFactor].
func New(c Config, start *mat.Dense) (*Chain, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	if start == nil || start.IsEmpty() {
		return nil, errors.New("no start is given: pass an n×p factor")
	}
	rows, cols := start.Dims()
	if rows != c.N || cols != c.P {
		return nil, fmt.Errorf("the start is %d×%d, and must be %d×%d", rows, cols, c.N, c.P)
	}
	y := linalg.NewTall(rows, cols)
	y.Load(start)
	chain := &Chain{forces: c.forces(), random: gauss.New(c.Seed, c.Stream), config: c}
	chain.axes = enterEigenbasis(energy.TraitsOf(c.Energy), y)
	var err error
	switch {
	case c.Metric == energy.Flat:
		chain.kernel = newFlat(c.Gibbs, start)
	case c.closesOnEigenvalues() && !c.factorIsCheaper():
		chain.kernel, err = newCarrierAt(c, y)
	default:
		chain.kernel, err = c.Method.entry().newKernel(c, y)
	}
	if err != nil {
		return nil, fmt.Errorf("at the start: %w", err)
	}
	return chain, nil
}

// NewAtSpectrum returns a Langevin chain of a spectral energy at the given p
// eigenvalues. It need not carry a factor, so neither its memory nor the cost of
// a step grows with n.
func NewAtSpectrum(c Config, eigenvalues []float64) (*Chain, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	if !c.closesOnEigenvalues() {
		return nil, errors.New("only langevin on a spectral energy, under the metric e or bw, runs on the eigenvalues alone: start from a factor")
	}
	lambda, err := startSpectrum(eigenvalues, c.P)
	if err != nil {
		return nil, err
	}
	chain := &Chain{kernel: newEigenChain(c, lambda), forces: c.forces(), random: gauss.New(c.Seed, c.Stream), config: c}
	if c.factorIsCheaper() {
		return New(c, chain.Factor())
	}
	return chain, nil
}

// CarryFactor sets whether a Langevin chain of a spectral energy moves the
// eigenvectors of X too, which costs O(np²) a step. They start uniformly random
// whenever it is turned on. D and the eigenvalues are the same to the last bit
// either way. Any other chain always has its factor and ignores the call, as
// does one so small that its factor costs nothing.
func (c *Chain) CarryFactor(on bool) {
	switch k := c.kernel.(type) {
	case *eigenChain:
		if on {
			c.kernel = newCarrier(k, k.randomFrame())
		}
	case *carrier:
		if !on {
			c.kernel = k.eigenChain
		}
	}
}

// Retune changes β, Δt and the curvature term of a Langevin or underdamped chain,
// which carries on from where it is.
func (c *Chain) Retune(beta, dt float64, curvature Curvature) error {
	next := c.config
	if !next.Method.Traits().Retunes {
		return fmt.Errorf("a %s chain cannot be retuned: start a new one at its factor", next.Method)
	}
	next.Beta, next.Dt, next.Curvature = beta, dt, curvature
	if err := next.Validate(); err != nil {
		return err
	}
	c.config, c.forces = next, next.forces()
	return nil
}

// Run takes len(d) steps and stores the observable D after each. If the chain
// diverges it returns the number of good steps with [ErrNotFinite] or
// [ErrLostRank], and the chain is of no further use.
func (c *Chain) Run(d []float64) (int, error) {
	if c.err != nil {
		return 0, c.err
	}
	for i := range d {
		c.err = c.step()
		if c.err != nil {
			return i, c.err
		}
		d[i] = c.kernel.observable()
		if !(d[i] < maxD) {
			c.err = ErrNotFinite
			return i, c.err
		}
	}
	return len(d), nil
}

// D returns the observable of [energy.Gibbs] at the current state.
func (c *Chain) D() float64 { return c.kernel.observable() }

// Energy returns E(X) at the current state.
func (c *Chain) Energy() float64 { return c.kernel.energy() }

// AppendEigenvalues appends the p eigenvalues of X, descending, to dst. The
// flat baseline has none.
func (c *Chain) AppendEigenvalues(dst []float64) []float64 {
	if c.config.Metric == energy.Flat {
		return dst
	}
	dst = slices.Grow(dst, c.config.P)[:len(dst)+c.config.P]
	values := dst[len(dst)-c.config.P:]
	c.kernel.eigenvalues(values)
	slices.SortFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
	return dst
}

// Factor returns a new n×p matrix Y with YYᵀ = X. A chain that does not carry its
// factor draws new, uniformly random eigenvectors at each call. The flat baseline
// leaves the PSD matrices and has no factor: it returns nil.
func (c *Chain) Factor() *mat.Dense {
	if c.config.Metric == energy.Flat {
		return nil
	}
	y := mat.NewDense(c.config.N, c.config.P, nil)
	c.kernel.factor(y)
	c.leaveEigenbasis(y)
	return y
}

// WorkingFactor overwrites the n×p matrix y with QᵀY, where Q is the orthonormal
// basis in which the chain works. Q depends on the energy alone. It is cheaper
// than [Chain.Factor], and the flat baseline leaves y as it is. It is used
// by the checks of a run, and is not part of the supported API.
func (c *Chain) WorkingFactor(y *mat.Dense) { c.kernel.factor(y) }

// Progress describes the moves of an exact method.
type Progress struct {
	Accepted  int64   // proposals accepted so far
	Dt        float64 // ε²β/2 for the leapfrog step ε in use
	Leapfrogs int     // the mean number of leapfrog steps in a path
}

// Progress returns the state of an exact method, and only Dt for Langevin.
func (c *Chain) Progress() Progress {
	progress := Progress{Dt: c.config.Dt}
	if k, ok := c.kernel.(interface{ report(*Progress) }); ok {
		k.report(&progress)
	}
	return progress
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

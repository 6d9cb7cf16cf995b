package sampler

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

const (
	// orthonormalizeEvery is the number of steps after which UᵀU = I is restored.
	orthonormalizeEvery = 64
	// minEigenvalue is where an eigenvalue rests when gradient descent takes it
	// towards zero, short of underflow.
	minEigenvalue = 1e-100
	// tiny stands in for zero under a logarithm or a division.
	tiny = 1e-140
)

func (c Config) scheme() trait.Scheme { return trait.MetricOf(c.Metric).Scheme }

func volumeOf(g energy.Gibbs) trait.VolumePowers { return trait.MetricOf(g.Metric).Volume(g.N, g.P) }

// closesOnEigenvalues reports whether the eigenvalues are a Markov chain of their own.
func (c Config) closesOnEigenvalues() bool {
	return c.Method.Traits().Geometric && c.scheme().ClosesOnEigenvalues() && energy.TraitsOf(c.Energy).Phi != nil
}

// factorIsCheaper reports whether such a chain does better to move Y all the same.
// Up to rank 3, Scheme BW needs no eigenvalues for a quadratic energy, and a small
// Y takes hardly more noise than they do (BenchmarkStep).
func (c Config) factorIsCheaper() bool {
	return c.scheme() == trait.SchemeBW && energy.TraitsOf(c.Energy).Rate > 0 &&
		c.P <= linalg.Small && c.N <= 10 && c.N*c.P <= 20
}

// startSpectrum checks a start, and returns a descending copy of it.
func startSpectrum(eigenvalues []float64, p int) ([]float64, error) {
	if len(eigenvalues) != p {
		return nil, fmt.Errorf("the start has %d eigenvalues, and must have p = %d", len(eigenvalues), p)
	}
	for _, l := range eigenvalues {
		if !(l > 0) {
			return nil, fmt.Errorf("at the start: %w: the eigenvalue %g is not positive", ErrLostRank, l)
		}
	}
	if !finite(linalg.Dot(eigenvalues, eigenvalues)) {
		return nil, fmt.Errorf("at the start: %w", ErrNotFinite)
	}
	lambda := slices.Clone(eigenvalues)
	slices.Sort(lambda)
	slices.Reverse(lambda)
	return lambda, nil
}

// splitFactor returns U and the descending Λ of YYᵀ = UΛUᵀ. Only Scheme E
// minds a Y of lower rank.
func splitFactor(y *linalg.Tall, scheme trait.Scheme) (u *linalg.Tall, lambda []float64, err error) {
	gram, eigen := linalg.NewSquare(y.P), linalg.NewEigen(y.P)
	linalg.Gram(gram, y)
	if !eigen.Solve(gram) {
		return nil, nil, ErrNotFinite
	}
	lambda = eigen.Values
	if lambda[y.P-1] <= 0 && scheme == trait.SchemeE {
		return nil, nil, ErrLostRank
	}
	u = linalg.NewTall(y.N, y.P)
	for j := range lambda {
		lambda[j] = positive(lambda[j])
		for i, v := range eigen.Vectors.Row(j) {
			linalg.AddScaled(u.Col(j), v/math.Sqrt(lambda[j]), y.Col(i))
		}
	}
	linalg.Orthonormalize(u.AppendCols(nil))
	return u, lambda, nil
}

// storeFactor stores U√Λ in dst.
func storeFactor(dst *mat.Dense, u *linalg.Tall, lambda []float64) {
	raw := dst.RawMatrix()
	for j, l := range lambda {
		root := math.Sqrt(l)
		for i, v := range u.Col(j) {
			raw.Data[i*raw.Stride+j] = root * v
		}
	}
}

// positive returns the size of an eigenvalue, kept off zero.
func positive(l float64) float64 {
	if l >= minEigenvalue {
		return l
	}
	return max(math.Abs(l), minEigenvalue)
}

// schemeBW is the Langevin scheme of the Bures-Wasserstein metric, on the factor:
//
//	Y′ = Y − 2Δt ∇E·Y − (Δt/β) ∇S + sG
//
// The paper prints the third term with a plus; its own SDE has the minus.
type schemeBW struct {
	_ linalg.Fence
	*point
	next *linalg.Tall
	_    linalg.Fence
}

func newSchemeBW(g energy.Gibbs, y *linalg.Tall) (*schemeBW, error) {
	pt, err := newPoint(g, y)
	return &schemeBW{point: pt, next: linalg.NewTall(y.N, y.P)}, err
}

func (k *schemeBW) step(f forces, random *gauss.Source) error {
	k.setMultiplier(weights{identity: 1, energy: -2 * f.drift, volume: f.curvature})
	random.Fill(k.next.Data(), f.noise)
	if k.general != nil {
		linalg.AddScaled(k.next.Data(), -2*f.drift, k.general.grad.Data())
	}
	linalg.MulAdd(k.next, k.y, k.multiplier)
	k.y, k.next = k.next, k.y
	return k.refresh()
}

func (k *schemeBW) checkpoint() func() {
	y := k.y.Clone()
	return func() {
		k.y.Copy(y)
		k.next.Copy(y)
		_ = k.refresh() // it succeeded at this state before
	}
}

// flat is plain Langevin on all n×n matrices, for the energy a‖X‖²/2.
type flat struct {
	_       linalg.Fence
	rate    float64
	x, next []float64
	_       linalg.Fence
}

func newFlat(g energy.Gibbs, start *mat.Dense) *flat {
	x := mat.NewDense(g.N, g.N, linalg.Floats(g.N*g.N))
	x.Mul(start, start.T())
	return &flat{rate: energy.QuadraticRate(g.Energy), x: x.RawMatrix().Data, next: linalg.Floats(g.N * g.N)}
}

func (k *flat) step(f forces, random *gauss.Source) error {
	random.Fill(k.next, f.noise)
	linalg.AddScaled(k.next, 1-k.rate*f.drift, k.x)
	k.x, k.next = k.next, k.x
	return nil
}

func (k *flat) observable() float64   { return math.Sqrt(linalg.Dot(k.x, k.x)) }
func (k *flat) energy() float64       { return k.rate / 2 * linalg.Dot(k.x, k.x) }
func (k *flat) eigenvalues([]float64) {}
func (k *flat) factor(*mat.Dense)     {}

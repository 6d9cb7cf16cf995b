package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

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

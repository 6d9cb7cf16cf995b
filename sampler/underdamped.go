package sampler

import (
	"math"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// maxGrowth bounds how far an outward force may move Y in one step, as a
// multiple of Y. It only acts within about a step of a barrier at λ = 0, where
// the force has no bound.
const maxGrowth = 4

// underdamped is the BAOAB splitting (Leimkuhler and Matthews, 2013) on the
// density of Y. With the force F = ∇log density, a step is
//
//	v += sF/2;  Y += sv/2;  v = μv + √(1−μ²)G;  Y += sv/2;  v += sF/2
//
// and its last half kick is given together with the first of the next.
type underdamped struct {
	_ linalg.Fence
	*point
	velocity *linalg.Tall
	noise    []float64
	moving   bool // the velocity has been drawn

	kept, renewed float64 // μ and √(1−μ²)
	_             linalg.Fence
}

func newUnderdamped(c Config, y *linalg.Tall) (kernel, error) {
	pt, err := newPoint(c.Gibbs, y)
	mu := c.Momentum.Value()
	return &underdamped{
		point: pt, velocity: linalg.NewTall(c.N, c.P), noise: linalg.Floats(c.N * c.P),
		kept: mu, renewed: math.Sqrt(1 - mu*mu),
	}, err
}

func (k *underdamped) step(f forces, random *gauss.Source) error {
	s, y, v := f.noise, k.y.Data(), k.velocity.Data()
	kick := s
	if !k.moving {
		random.Fill(v, 1)
		k.moving, kick = true, s/2
	}
	weight := -2 * f.beta * kick
	k.setMultiplier(weights{energy: weight, volume: kick})
	if growth := k.growth(s); growth > maxGrowth {
		k.multiplier.Scale(maxGrowth / growth)
	}
	linalg.MulAdd(k.velocity, k.y, k.multiplier)
	if k.general != nil {
		linalg.AddScaled(v, weight, k.general.grad.Data())
	}
	random.Fill(k.noise, k.renewed)
	for i, g := range k.noise {
		next := k.kept*v[i] + g
		y[i] += s / 2 * (v[i] + next)
		v[i] = next
	}
	return k.refresh()
}

// growth returns how far the multiplier would move Y outward in a step, as a multiple of Y.
func (k *underdamped) growth(s float64) (most float64) {
	for i := range k.y.P {
		most = max(most, s*k.multiplier.At(i, i))
	}
	return most
}

package sampler

import (
	"math"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// factorHMC samples the density of Y on ℝ^(n×p), exp(−βE + log volume), with a unit
// mass. MALA is its case of one leapfrog step of size s.
type factorHMC struct {
	_ linalg.Fence
	hamiltonian[*point]
	leapfrogs int
	// jitter varies each path, so that none resonates with the target.
	jitter bool
	tuner  *tuner // nil once the warm-up is over
	_      linalg.Fence
}

// newFactorHMC returns MALA, or with tuned the HMC that finds its own path.
func newFactorHMC(c Config, y *linalg.Tall, tuned bool) (kernel, error) {
	current, err := newPoint(c.Gibbs, y)
	if err != nil || !finite(current.potential()) {
		return nil, ErrNotFinite
	}
	k := &factorHMC{leapfrogs: 1, jitter: tuned}
	k.current, k.potential, k.velocity, k.stepSize = current, current.potential(), linalg.NewTall(c.N, c.P), c.forces().noise
	k.proposal, err = newPoint(c.Gibbs, y.Clone())
	if tuned {
		k.leapfrogs = firstLeapfrogs
	}
	if tuned && c.WarmUp > 0 {
		k.tuner = newTuner(c.WarmUp, k.stepSize, c.P)
	}
	return k, err
}

func (k *factorHMC) report(p *Progress) {
	p.Accepted, p.Leapfrogs = k.accepted, k.leapfrogs
	if k.jitter {
		p.Dt = k.stepSize * k.stepSize * k.current.beta / 2
	}
}

// drawPath returns the size and the number of the next leapfrog steps. Jitter moves
// the size between 0.6 and 1.2 of its value, and the number by up to a half.
func (k *factorHMC) drawPath(random *gauss.Source) (size float64, count int) {
	size, count = k.stepSize, k.leapfrogs
	if k.jitter {
		size *= 0.6 + 0.6*random.Uniform()
		spread := count / 2
		count += int(math.Ceil(random.Uniform()*float64(2*spread+1))) - 1 - spread
	}
	return size, count
}

func (k *factorHMC) step(_ forces, random *gauss.Source) error {
	size, count := k.drawPath(random)
	acceptance := k.transition(size, count, math.Inf(1), random)
	if k.tuner != nil && !k.tuner.adapt(k, acceptance) {
		k.tuner = nil
	}
	return nil
}

func (pt *point) position() *linalg.Tall { return pt.y }
func (pt *point) differentiate() bool    { return pt.refresh() == nil }
func (pt *point) potential() float64     { return pt.beta*pt.energy() - pt.logVolume() }

func (pt *point) leap(x, v *linalg.Tall, kick, drift float64) {
	pt.setMultiplier(weights{energy: -2 * pt.beta * kick, volume: kick})
	accelerate(v, pt, -2*pt.beta*kick)
	if drift != 0 {
		linalg.AddScaled(x.Data(), drift, v.Data())
	}
}

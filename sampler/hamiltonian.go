package sampler

import (
	"math"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// hamiltonian samples the density of Y on ℝ^(n×p), exp(−βE + log volume), by
// leapfrog paths and a Metropolis test. MALA is one leapfrog step of size s.
type hamiltonian struct {
	_ linalg.Fence
	*point
	potential float64

	trial    *point
	velocity *linalg.Tall
	beta     float64

	stepSize  float64
	leapfrogs int
	// jitter varies each path, so that none resonates with the target.
	jitter   bool
	tuner    *tuner // nil once the warm-up is over
	accepted int64
	_        linalg.Fence
}

func newHamiltonian(c Config, y *linalg.Tall) (*hamiltonian, error) {
	current, err := newPoint(c.Gibbs, y)
	if err != nil {
		return nil, err
	}
	trial, err := newPoint(c.Gibbs, y.Clone())
	if err != nil {
		return nil, err
	}
	h := &hamiltonian{
		point: current, trial: trial, velocity: linalg.NewTall(c.N, c.P),
		beta:     c.Beta,
		stepSize: c.forces().noise, leapfrogs: 1,
	}
	h.potential = h.potentialAt(current)
	if !finite(h.potential) {
		return nil, ErrNotFinite
	}
	if c.Method.Traits().TunesItself {
		h.jitter, h.leapfrogs = true, firstLeapfrogs
		if c.WarmUp > 0 {
			h.tuner = newTuner(c.WarmUp, h.stepSize, c.P)
		}
	}
	return h, nil
}

func (h *hamiltonian) report(p *Progress) {
	p.Accepted, p.Leapfrogs = h.accepted, h.leapfrogs
	if h.jitter {
		p.Dt = h.stepSize * h.stepSize * h.beta / 2
	}
}

func (h *hamiltonian) potentialAt(pt *point) float64 {
	return h.beta*pt.energy() - pt.logVolume()
}

// drawPath returns the size and the number of the next leapfrog steps.
func (h *hamiltonian) drawPath(random *gauss.Source) (size float64, count int) {
	size, count = h.stepSize, h.leapfrogs
	if h.jitter {
		size *= 0.6 + 0.6*random.Uniform()
		spread := count / 2
		count += int(math.Ceil(random.Uniform()*float64(2*spread+1))) - 1 - spread
	}
	return size, count
}

func (h *hamiltonian) step(_ forces, random *gauss.Source) error {
	size, count := h.drawPath(random)
	chance, potential := h.propose(size, count, random)
	if random.Uniform() <= chance {
		h.point, h.trial, h.potential = h.trial, h.point, potential
		h.accepted++
	}
	if h.tuner != nil && !h.tuner.adapt(h, chance) {
		h.tuner = nil
	}
	return nil
}

// propose moves the trial point along a path, and returns its chance of
// acceptance and its potential. A path that blows up has no chance.
func (h *hamiltonian) propose(size float64, count int, random *gauss.Source) (chance, potential float64) {
	h.velocity.Copy(h.y) // for its clean padding
	v := h.velocity.Data()
	random.Fill(v, 1)
	before := h.potential + linalg.Dot(v, v)/2
	h.trial.y.Copy(h.y)
	h.kick(h.point, size/2)
	for i := 1; i <= count; i++ {
		linalg.AddScaled(h.trial.y.Data(), size, v)
		if h.trial.refresh() != nil {
			return 0, 0
		}
		if i < count {
			h.kick(h.trial, size)
		}
	}
	h.kick(h.trial, size/2)
	potential = h.potentialAt(h.trial)
	gain := before - potential - linalg.Dot(v, v)/2
	if !finite(gain) {
		return 0, 0
	}
	return math.Exp(min(gain, 0)), potential
}

func (h *hamiltonian) kick(at *point, duration float64) {
	at.setPullBy(weights{energy: -2 * h.beta * duration, volume: duration})
	accelerate(h.velocity, at, -2*h.beta*duration)
}

// accelerate adds to v the pull that is set at a point, and the gradient of a
// general energy with the given weight.
func accelerate(v *linalg.Tall, at *point, weight float64) {
	linalg.MulAdd(v, at.y, at.pull)
	if at.general != nil {
		linalg.AddScaled(v.Data(), weight, at.general.grad.Data())
	}
}

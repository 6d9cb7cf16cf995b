package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

const (
	// quarterPeriod is about π/2, the time in which a path forgets a mode whose mass is right.
	quarterPeriod = 1.5
	// maxLeapfrogs bounds the time of one transition.
	maxLeapfrogs = 256
	// A share of the paths take a shorter step, which lets the chain out of a tail that
	// is too stiff for the usual one.
	shortStepShare, shortStepRatio = 0.05, 3
)

// hamiltonian is Hamiltonian Monte Carlo: a leapfrog path from a fresh velocity, and a
// Metropolis test. It moves an n×p matrix L, which is Y in some [coordinates]. MALA is
// its case of one leapfrog step of size s, on Y with a unit mass.
type hamiltonian struct {
	_                 linalg.Fence
	current, proposal *state
	coordinates       coordinates
	beta              float64
	residual          bool      // D is √(2E)
	powers            []float64 // the exponents of |L_jj| in the Jacobian of the coordinates
	ties              tieRotator
	mass              mass
	velocity          []float64

	stepSize float64
	// jitter varies each path, so that none resonates with the target.
	jitter bool
	// A short path lasts for pathTime, but takes at most pathSteps leapfrog steps.
	pathTime, pathSteps float64
	// widestSD is the standard deviation of the widest direction in the units of the mass, at least 1.
	widestSD float64
	// A path on which the potential falls by more than maxTestedFall is accepted untested.
	// That breaks the law, so only a warm-up makes it finite.
	maxTestedFall float64
	warmUp        adaptation // nil once it is over

	outside  bool // the last state that was differentiated lies beyond a wall of the energy
	accepted int64
	_        linalg.Fence
}

// adaptation learns from the last transition, and reports whether the warm-up goes on.
type adaptation interface {
	adapt(k *hamiltonian, acceptance float64, random *gauss.Source) bool
}

// state is a matrix L with what is known there. Its point has the volume, and the
// energy only if L is Y itself.
type state struct {
	*point
	// grad is the gradient of the potential, which is −log density.
	grad             *linalg.Tall
	value, potential float64
}

// coordinates give an energy as a function of L.
type coordinates interface {
	// differentiate stores the gradient of βE as at.grad + L·at.multiplier, and may add
	// to the multiplier. It reports whether E is finite.
	differentiate(at *state) bool
	// energy returns E at the state that was last differentiated, as a constant and
	// an excess over it. The Metropolis test needs only the excess, to all its digits.
	energy(at *state) (constant, excess float64)
	// factor stores Y, which for a target is in the basis of its eigenvectors.
	factor(dst *mat.Dense, l *linalg.Tall)
}

func newHamiltonian(c Config, at *point, coordinates coordinates) *hamiltonian {
	return &hamiltonian{
		current: &state{point: at, grad: linalg.NewTall(c.N, c.P)}, proposal: &state{point: at.clone(), grad: linalg.NewTall(c.N, c.P)},
		coordinates: coordinates, beta: c.Beta, mass: newMass(c.N, c.P), velocity: linalg.Floats(c.N * c.P),
		widestSD: 1, maxTestedFall: math.Inf(1),
	}
}

// evaluate follows a change of the current state, the mass or the step size.
func (k *hamiltonian) evaluate() error {
	if !k.differentiate(k.current) || !finite(k.setPotential(k.current)) {
		return ErrNotFinite
	}
	return nil
}

// differentiate brings at.grad up to date with L, and reports whether all is finite.
func (k *hamiltonian) differentiate(at *state) bool {
	if k.outside = false; at.refresh() != nil || !finite(at.gram.SumSquares()) {
		return false
	}
	at.setMultiplier(weights{energy: 2 * k.beta, volume: -1})
	if !k.coordinates.differentiate(at) {
		k.outside = !k.residual
		return false
	}
	linalg.MulAdd(at.grad, at.y, at.multiplier)
	for j, power := range k.powers {
		// The pole of the Jacobian is rounded off within a step, so that a path can leave
		// it. The Metropolis test has the true density, which is all that the law needs.
		x, step := at.y.Col(j)[j], k.stepSize*k.mass.spread.Col(j)[j]
		at.grad.Col(j)[j] -= power * x / (x*x + step*step/8)
	}
	return true
}

// setPotential completes a state that has just been differentiated, and returns its potential.
func (k *hamiltonian) setPotential(at *state) float64 {
	constant, excess := k.coordinates.energy(at)
	at.value, at.potential = constant+excess, k.beta*excess-at.logVolume()
	for j, power := range k.powers {
		at.potential -= power * math.Log(max(math.Abs(at.y.Col(j)[j]), tiny))
	}
	return at.potential
}

func (k *hamiltonian) step(_ forces, random *gauss.Source) error {
	if k.ties.rotateTies(k.current.y, random) {
		if err := k.evaluate(); err != nil {
			return err
		}
	}
	size, count := k.drawPath(random)
	acceptance := k.propose(size, count, random)
	if random.Uniform() <= acceptance {
		k.current, k.proposal = k.proposal, k.current
		k.accepted++
	}
	if k.warmUp != nil && !k.warmUp.adapt(k, acceptance, random) {
		k.warmUp = nil
	}
	return nil
}

// drawPath returns the size and the number of the next leapfrog steps. Jitter moves
// both by about a quarter.
func (k *hamiltonian) drawPath(random *gauss.Source) (size float64, count int) {
	if !k.jitter {
		return k.stepSize, 1
	}
	size = k.stepSize * (0.7 + 0.5*random.Uniform())
	if random.Uniform() < shortStepShare {
		size /= shortStepRatio
	}
	// Half the paths cross the widest direction, and half are short, which is best for E.
	sd := 1.0
	if random.Uniform() < 0.5 {
		sd = k.widestSD
	}
	return size, max(int(k.leapfrogs(sd)*(0.75+0.5*random.Uniform())+random.Uniform()), 1)
}

// leapfrogs returns the mean number of steps in a path that crosses a direction of
// the given standard deviation.
func (k *hamiltonian) leapfrogs(sd float64) float64 {
	return min(max(sd*k.pathTime/k.stepSize, 1), k.pathSteps)
}

// propose moves the proposal along a path, and returns the probability of accepting
// it. That is 0 if the path blows up.
func (k *hamiltonian) propose(size float64, count int, random *gauss.Source) float64 {
	v, at := k.velocity, k.proposal
	random.Fill(v, 1)
	before := k.current.potential + linalg.Dot(v, v)/2
	at.y.Copy(k.current.y)
	grad, kick := k.current.grad, size/2
	for range count {
		if k.mass.leap(at.y.Data(), v, grad.Data(), kick, size); !k.differentiate(at) {
			return 0
		}
		grad, kick = at.grad, size
	}
	k.mass.leap(at.y.Data(), v, grad.Data(), size/2, 0)
	logRatio := before - k.setPotential(at) - linalg.Dot(v, v)/2
	switch {
	case !finite(logRatio):
		return 0
	case k.current.potential-at.potential > k.maxTestedFall:
		return 1
	}
	return math.Exp(min(logRatio, 0))
}

// report gives as Δt the step of the heaviest entry, which a unit mass would need.
func (k *hamiltonian) report(p *Progress) {
	mean := (k.leapfrogs(k.widestSD) + k.leapfrogs(1)) / 2
	p.Accepted, p.Leapfrogs = k.accepted, int(math.Round(mean))
	if k.jitter {
		p.Dt = k.stepSize * k.stepSize / k.mass.largest * k.beta / 2
	}
}

func (k *hamiltonian) energy() float64           { return k.current.value }
func (k *hamiltonian) eigenvalues(dst []float64) { k.current.eigenvalues(dst) }
func (k *hamiltonian) factor(dst *mat.Dense)     { k.coordinates.factor(dst, k.current.y) }

func (k *hamiltonian) observable() float64 {
	if k.residual {
		return math.Sqrt(2 * k.current.value)
	}
	return math.Sqrt(k.current.gram.SumSquares())
}

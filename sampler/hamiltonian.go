package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// state is a matrix X in the coordinates in which HMC moves it.
type state interface {
	view
	position() *linalg.Tall
	// differentiate follows a change of the position, and reports whether all is finite.
	differentiate() bool
	// potential returns −log density. It must directly follow differentiate.
	potential() float64
	// leap lets the force at this state act on v for the time kick, and then v on x
	// for the time drift.
	leap(x, v *linalg.Tall, kick, drift float64)
}

// hamiltonian is one transition of Hamiltonian Monte Carlo: a leapfrog path from a
// fresh velocity, and a Metropolis test. The kernel that embeds it chooses the
// coordinates, and adapts the path.
type hamiltonian[S state] struct {
	current, proposal S
	potential         float64 // of current
	velocity          *linalg.Tall
	stepSize          float64
	accepted          int64
}

// transition takes count steps of the given size, and returns the probability with
// which their end was accepted. A path that blows up is rejected. One on which the
// potential falls by more than maxTestedFall is accepted untested, which breaks the
// law: only a warm-up may pass a finite value.
func (h *hamiltonian[S]) transition(size float64, count int, maxTestedFall float64, random *gauss.Source) (acceptance float64) {
	potential, logRatio := h.propose(size, count, random)
	switch {
	case !finite(logRatio):
	case h.potential-potential > maxTestedFall:
		acceptance = 1
	default:
		acceptance = math.Exp(min(logRatio, 0))
	}
	if random.Uniform() <= acceptance {
		h.current, h.proposal, h.potential = h.proposal, h.current, potential
		h.accepted++
	}
	return acceptance
}

// propose moves the proposal along a path. It returns its potential, and the log
// of the Metropolis ratio.
func (h *hamiltonian[S]) propose(size float64, count int, random *gauss.Source) (potential, logRatio float64) {
	x, v := h.proposal.position(), h.velocity.Data()
	random.Fill(v, 1)
	before := h.potential + linalg.Dot(v, v)/2
	x.Copy(h.current.position())
	at, kick := h.current, size/2
	for range count {
		if at.leap(x, h.velocity, kick, size); !h.proposal.differentiate() {
			return math.Inf(1), math.Inf(-1)
		}
		at, kick = h.proposal, size
	}
	at.leap(x, h.velocity, size/2, 0)
	potential = at.potential()
	return potential, before - potential - linalg.Dot(v, v)/2
}

func (h *hamiltonian[S]) observable() float64       { return h.current.observable() }
func (h *hamiltonian[S]) energy() float64           { return h.current.energy() }
func (h *hamiltonian[S]) eigenvalues(dst []float64) { h.current.eigenvalues(dst) }
func (h *hamiltonian[S]) factor(dst *mat.Dense)     { h.current.factor(dst) }

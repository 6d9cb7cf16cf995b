package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

const (
	// quarterPeriod is about π/2, the time in which a path forgets a mode whose mass is right.
	quarterPeriod = 1.5
	// The first step is firstStep·N^(−1/4), since the error of a path grows like N·ε⁴.
	firstStep = 0.7
	// A share of the paths take a shorter step, which lets the chain out of a tail that
	// is too stiff for the usual one.
	shortStepShare, shortStepRatio = 0.05, 3
)

// triangular is HMC for an energy that fits data, whose eigenvalues may lie
// decades apart. No constant mass suits Y there, because its flat orbits are
// curved. So X is written QLLᵀQᵀ with L lower triangular, which has no orbits,
// and whose entries are nearly independent when Q holds the axes of the fit. The
// density of L is that of Y times the Jacobian Π |L_jj|^(p−j).
type triangular struct {
	_ linalg.Fence
	hamiltonian[*triangularState]
	coordinates coordinates
	ties        *tieRotator
	volume      volume
	beta        float64
	powers      []float64 // the exponents of the Jacobian
	mass        mass
	// widestSD is the standard deviation of the widest direction in the units of the mass, at least 1.
	widestSD float64
	warmUp   *warmUp // nil once it is over
	_        linalg.Fence
}

// coordinates give an energy as a function of L.
type coordinates interface {
	// differentiate stores the gradient of βE as at.grad + L·multiplier, and may add to multiplier.
	differentiate(at *triangularState, multiplier *linalg.Square)
	// energy returns E at the state that was last differentiated, as a constant and
	// an excess over it. The Metropolis test needs only the excess, to all its digits.
	energy(at *triangularState) (constant, excess float64)
	// factor stores QL, or L for a target, whose chain works in the basis Q.
	factor(dst *mat.Dense, l *linalg.Tall)
	// estimateMass stores the curvature of the potential in each entry, as far as one
	// state tells it. It may change Q, and if given a random source X too.
	estimateMass(mass *linalg.Tall, at *triangularState, random *gauss.Source)
}

func newHMC(c Config, y *linalg.Tall) (kernel, error) {
	k := &triangular{volume: newVolume(c.Gibbs), beta: c.Beta, widestSD: 1}
	var lowRank *lowRankEstimator
	switch target, isTarget := c.Energy.(*diagonalTarget); {
	case isTarget:
		triangularize(y)
		k.coordinates, k.ties = newTargetCoordinates(c.Gibbs, target.values)
	case energy.TraitsOf(c.Energy).Minima != nil:
		k.coordinates, k.ties = newFitCoordinates(c.Gibbs, y), &tieRotator{minMass: linalg.NewTall(c.N, c.P)}
		if c.WarmUp > 0 && c.Dimension() <= maxLowRankDimension {
			lowRank = newLowRankEstimator(c.N, c.P)
		}
	default:
		return newFactorHMC(c, y, true)
	}
	for j := range c.P {
		k.powers = append(k.powers, float64(c.P-1-j))
	}
	k.current, k.proposal, k.velocity = k.newState(y), k.newState(y.Clone()), linalg.NewTall(c.N, c.P)
	k.mass, k.stepSize = newMass(c.N, c.P), firstStep*math.Pow(float64(c.Dimension()), -0.25)
	if k.evaluate(); !finite(k.potential) {
		return nil, ErrNotFinite
	}
	k.estimateMass(nil)
	if c.WarmUp > 0 {
		k.warmUp = newWarmUp(c.WarmUp, k, lowRank)
	}
	return k, nil
}

// estimateMass takes the mass from the current state.
func (k *triangular) estimateMass(random *gauss.Source) {
	k.coordinates.estimateMass(k.mass.diagonal, k.current, random)
	k.mass.refresh()
	k.evaluate()
}

// evaluate follows a change of the current state, the mass or the step size.
func (k *triangular) evaluate() {
	k.current.differentiate()
	k.potential = k.current.potential()
}

// drawPath returns the size and the number of the next leapfrog steps. Both are
// jittered by about a quarter, which keeps a path from resonating.
func (k *triangular) drawPath(random *gauss.Source) (size float64, count int) {
	size = k.stepSize * (0.7 + 0.5*random.Uniform())
	if random.Uniform() < shortStepShare {
		size /= shortStepRatio
	}
	// Half the work goes into paths that cross the widest direction, and half
	// into short ones, which are best for D.
	sd := 1.0
	if random.Uniform()*(1+k.widestSD) < 1 {
		sd = k.widestSD
	}
	return size, max(int(k.leapfrogs(sd)*(0.75+0.5*random.Uniform())+random.Uniform()), 1)
}

func (k *triangular) step(_ forces, random *gauss.Source) error {
	if k.ties.rotateTies(k.current.l, random) {
		k.evaluate()
	}
	size, count := k.drawPath(random)
	acceptance := k.transition(size, count, k.warmUp.maxTestedFall(), random)
	if k.warmUp != nil && !k.warmUp.adapt(k, acceptance, random) {
		k.warmUp = nil
	}
	return nil
}

// leapfrogs returns the mean number of steps in a path that crosses a direction of
// the given standard deviation.
func (k *triangular) leapfrogs(sd float64) float64 {
	limit := float64(maxLeapfrogs)
	if k.warmUp != nil && k.warmUp.window == 0 {
		limit = initialLeapfrogs
	}
	return min(max(sd*quarterPeriod/k.stepSize, 1), limit)
}

// report gives as Δt the step of the heaviest entry, which a unit mass would need.
func (k *triangular) report(p *Progress) {
	mean := (k.leapfrogs(k.widestSD) + k.widestSD*k.leapfrogs(1)) / (1 + k.widestSD)
	p.Accepted, p.Leapfrogs = k.accepted, int(math.Round(mean))
	p.Dt = k.stepSize * k.stepSize / k.mass.largest * k.beta / 2
}

// triangularState is a triangular factor with what is known there.
type triangularState struct {
	kernel *triangular
	l      *linalg.Tall
	gram   *linalg.Square
	// grad is the gradient of the potential. What lies above its diagonal is ignored.
	grad  *linalg.Tall
	value float64 // of E
}

func (k *triangular) newState(l *linalg.Tall) *triangularState {
	return &triangularState{kernel: k, l: l, gram: linalg.NewSquare(l.P), grad: linalg.NewTall(l.N, l.P)}
}

func (s *triangularState) differentiate() bool {
	k := s.kernel
	linalg.Gram(s.gram, s.l)
	multiplier := k.volume.multiplier(s.gram)
	k.coordinates.differentiate(s, multiplier)
	linalg.MulAdd(s.grad, s.l, multiplier)
	for j, power := range k.powers {
		// The pole of the Jacobian is rounded off within a step, so that a path can leave
		// it. The Metropolis test has the true density, which is all that the law needs.
		x, step := s.l.Col(j)[j], k.stepSize*k.mass.spread.Col(j)[j]
		s.grad.Col(j)[j] -= power * x / (x*x + step*step/8)
	}
	return finite(s.gram.SumSquares())
}

func (s *triangularState) potential() float64 {
	k := s.kernel
	constant, excess := k.coordinates.energy(s)
	s.value = constant + excess
	potential := k.beta*excess - k.volume.log(s.gram)
	for j, power := range k.powers {
		if power > 0 {
			potential -= power * math.Log(max(math.Abs(s.l.Col(j)[j]), tiny))
		}
	}
	return potential
}

func (s *triangularState) leap(x, v *linalg.Tall, kick, drift float64) {
	s.kernel.mass.leap(x.Data(), v.Data(), s.grad.Data(), kick, drift)
}

func (s *triangularState) position() *linalg.Tall    { return s.l }
func (s *triangularState) energy() float64           { return s.value }
func (s *triangularState) observable() float64       { return math.Sqrt(2 * s.value) }
func (s *triangularState) factor(dst *mat.Dense)     { s.kernel.coordinates.factor(dst, s.l) }
func (s *triangularState) eigenvalues(dst []float64) { copy(dst, s.kernel.volume.eigenvalues(s.gram)) }

// triangularize rotates the columns of y, which leaves YYᵀ alone, until it is
// lower triangular.
func triangularize(y *linalg.Tall) {
	for i := range y.P {
		for j := i + 1; j < y.P; j++ {
			a, b := y.Col(i)[i:], y.Col(j)[i:]
			if b[0] == 0 {
				continue
			}
			length := math.Hypot(a[0], b[0])
			cos, sin := a[0]/length, b[0]/length
			b = b[:len(a)]
			for r, x := range a {
				a[r], b[r] = cos*x+sin*b[r], cos*b[r]-sin*x
			}
			b[0] = 0
		}
	}
}

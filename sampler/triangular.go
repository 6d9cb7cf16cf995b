package sampler

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// The first step is firstStep·N^(−1/4), since the error of a path grows like N·ε⁴.
const firstStep = 0.7

// triangular coordinates serve an energy that is not spectral, whose eigenvalues may
// lie decades apart. No constant mass suits Y there, because its flat orbits are
// curved. So X is written QLLᵀQᵀ with L lower triangular, which has no orbits,
// and whose entries are nearly independent when Q holds the axes of X. The
// density of L is that of Y times the Jacobian Π |L_jj|^(p−j).
type triangular interface {
	coordinates
	// estimateMass stores the curvature of the potential in each entry, as far as one
	// state tells it. It may change Q, and if given a random source X too.
	estimateMass(mass, l *linalg.Tall, random *gauss.Source)
}

func newHMC(c Config, y *linalg.Tall) (kernel, error) {
	w, ties, residual := newWarmUp(c), tieRotator{minMass: linalg.NewTall(c.N, c.P)}, true
	switch traits := energy.TraitsOf(c.Energy); {
	case traits.Eigenbasis != nil:
		values, _ := traits.Eigenbasis()
		triangularize(y)
		w.coordinates = newTargetCoordinates(c.Gibbs, values, &ties)
	case traits.Phi == nil:
		fit := newFitCoordinates(c.Gibbs, y)
		w.coordinates, residual = fit, fit.general.residual
	default:
		return newFactorHMC(c, y, true)
	}
	k := newHamiltonian(c, newBarePoint(volumeOf(c.Gibbs), y), w.coordinates)
	k.residual, k.ties, k.jitter, k.pathTime, k.pathSteps = residual, ties, true, quarterPeriod, maxLeapfrogs
	k.stepSize = firstStep * math.Pow(float64(c.Dimension()), -0.25)
	for j := range c.P - 1 {
		k.powers = append(k.powers, float64(c.P-1-j))
	}
	if c.WarmUp > 0 {
		k.warmUp = w
		w.openWindow(k)
		if ties.partners == nil && c.Dimension() <= maxLowRankDimension { // a target needs no axes
			w.lowRank = newLowRankEstimator(&k.mass)
		}
	}
	return k, w.estimateMass(k, nil)
}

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

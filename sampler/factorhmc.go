package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// factorCoordinates are the entries of Y itself.
type factorCoordinates struct{ beta float64 }

func newMALA(c Config, y *linalg.Tall) (kernel, error) { return newFactorHMC(c, y, false) }

// newFactorHMC returns MALA, or with tuned the HMC on Y that finds its own path.
func newFactorHMC(c Config, y *linalg.Tall, tuned bool) (kernel, error) {
	at, err := newPoint(c.Gibbs, y)
	if err != nil {
		return nil, err
	}
	k := newHamiltonian(c, at, factorCoordinates{c.Beta})
	k.residual, k.stepSize, k.jitter = at.general != nil && at.general.residual, c.forces().noise, tuned
	// Only pathSteps ends a path. The time is finite, as the step size may overflow and ∞/∞ is NaN.
	if k.pathTime, k.pathSteps = math.MaxFloat64, 1; tuned {
		k.pathSteps = firstLeapfrogs
	}
	if tuned && c.WarmUp > 0 {
		k.warmUp = &tuner{total: c.WarmUp, size: newDualAverage(k.stepSize), best: firstLeapfrogs, lambda: make([]float64, c.P)}
	}
	return k, k.evaluate()
}

func (c factorCoordinates) differentiate(at *state) bool {
	if clear(at.grad.Data()); at.general != nil {
		linalg.AddScaled(at.grad.Data(), 2*c.beta, at.general.grad.Data())
	}
	return true
}

func (factorCoordinates) energy(at *state) (constant, excess float64) { return 0, at.energy() }
func (factorCoordinates) factor(dst *mat.Dense, y *linalg.Tall)       { y.Store(dst) }

const (
	// firstLeapfrogs is the length of a path until others have been tried.
	firstLeapfrogs = 4
	// lengthTrials windows try the lengths 1, 2, 4 … maxLeapfrogs.
	lengthTrials = 9
	// minTrial is the fewest transitions from which a correlation can be estimated.
	minTrial = 10
	// overhead is what a transition costs beside its path, in leapfrog steps.
	overhead = 2
	// Above enoughESS a draw, a longer path can hardly double it.
	enoughESS = 0.4
)

// tuner adapts HMC on Y in three phases: the step size (30% of the warm-up), the
// path length (up to 50%), and the step size again for that length.
type tuner struct {
	total, done int
	size        dualAverage

	searching      bool
	best           float64
	bestEfficiency float64
	// meters watch D and the smallest eigenvalue, usually the slowest to move.
	meters [2]lagOneMeter
	lambda []float64
}

func (t *tuner) adapt(k *hamiltonian, acceptance float64, _ *gauss.Source) bool {
	t.done++
	window := t.total / 2 / lengthTrials
	switch {
	case t.searching:
		t.tryLength(k, window)
	case t.done == t.total*3/10 && window >= minTrial:
		t.searching, k.stepSize, k.pathSteps = true, t.size.average(), 1
	default:
		k.stepSize = t.size.update(acceptance)
	}
	if t.done == t.total {
		k.stepSize = t.size.average()
	}
	return t.done < t.total
}

// tryLength doubles the path after each window, until that clearly stops paying.
func (t *tuner) tryLength(k *hamiltonian, window int) {
	k.eigenvalues(t.lambda)
	t.meters[0].add(k.observable())
	t.meters[1].add(t.lambda[len(t.lambda)-1])
	if t.meters[0].count < float64(window) {
		return
	}
	essPerDraw := min(t.meters[0].essPerDraw(), t.meters[1].essPerDraw())
	if efficiency := essPerDraw / (k.pathSteps + overhead); efficiency > t.bestEfficiency {
		t.best, t.bestEfficiency = k.pathSteps, efficiency
	}
	t.meters = [2]lagOneMeter{}
	k.pathSteps *= 2
	if k.pathSteps > maxLeapfrogs || essPerDraw > enoughESS && k.pathSteps > 2*t.best {
		t.searching, k.pathSteps, t.size = false, t.best, newDualAverage(k.stepSize)
	}
}

// lagOneMeter compares the jumps of a series with its spread.
type lagOneMeter struct{ count, mean, squares, last, jumps float64 }

func (m *lagOneMeter) add(x float64) {
	if m.count > 0 {
		m.jumps += (x - m.last) * (x - m.last)
	}
	m.count++
	delta := x - m.mean
	m.mean += delta / m.count
	m.squares += delta * (x - m.mean)
	m.last = x
}

// essPerDraw returns (1−ρ)/(1+ρ), at most 1, for the correlation ρ at lag one. A
// short window understates ρ by about 4/count, which is put back.
func (m *lagOneMeter) essPerDraw() float64 {
	if m.squares == 0 {
		return 0
	}
	rho := max(1-m.jumps/(2*m.squares), 0)
	rho = min(rho+(1+4*rho)/m.count, 1)
	return (1 - rho) / (1 + rho)
}

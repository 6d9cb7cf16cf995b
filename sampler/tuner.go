package sampler

const (
	// firstLeapfrogs is the length of a path until others have been tried.
	firstLeapfrogs = 4
	// maxLeapfrogs bounds the time of one transition.
	maxLeapfrogs = 256
	// lengthTrials windows try the lengths 1, 2, 4 … maxLeapfrogs.
	lengthTrials = 9
	// minTrial is the fewest transitions from which a correlation can be estimated.
	minTrial = 10
	// overhead is what a transition costs beside its path, in leapfrog steps.
	overhead = 2
	// Above enoughESS a draw, a longer path can hardly double it.
	enoughESS = 0.4
)

// tuner adapts [factorHMC] in three phases: the step size (30% of the warm-up), the
// path length (up to 50%), and the step size again for that length.
type tuner struct {
	total, done int
	size        dualAverage

	searching      bool
	best           int
	bestEfficiency float64
	// meters watch D and the smallest eigenvalue, usually the slowest to move.
	meters [2]lagOneMeter
	lambda []float64
}

func newTuner(total int, stepSize float64, p int) *tuner {
	return &tuner{total: total, size: newDualAverage(stepSize), best: firstLeapfrogs, lambda: make([]float64, p)}
}

// adapt learns from the last transition, and reports whether the warm-up goes on.
func (t *tuner) adapt(k *factorHMC, acceptance float64) bool {
	t.done++
	window := t.total / 2 / lengthTrials
	switch {
	case t.searching:
		t.tryLength(k, window)
	case t.done == t.total*3/10 && window >= minTrial:
		t.searching, k.stepSize, k.leapfrogs = true, t.size.average(), 1
	default:
		k.stepSize = t.size.update(acceptance)
	}
	if t.done == t.total {
		k.stepSize = t.size.average()
	}
	return t.done < t.total
}

// tryLength doubles the path after each window, until that clearly stops paying.
func (t *tuner) tryLength(k *factorHMC, window int) {
	k.eigenvalues(t.lambda)
	t.meters[0].add(k.observable())
	t.meters[1].add(t.lambda[len(t.lambda)-1])
	if t.meters[0].count < float64(window) {
		return
	}
	essPerDraw := min(t.meters[0].essPerDraw(), t.meters[1].essPerDraw())
	if efficiency := essPerDraw / float64(k.leapfrogs+overhead); efficiency > t.bestEfficiency {
		t.best, t.bestEfficiency = k.leapfrogs, efficiency
	}
	t.meters = [2]lagOneMeter{}
	k.leapfrogs *= 2
	if k.leapfrogs > maxLeapfrogs || essPerDraw > enoughESS && k.leapfrogs > 2*t.best {
		t.searching, k.leapfrogs, t.size = false, t.best, newDualAverage(k.stepSize)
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

package sampler

import "math"

const (
	targetAcceptance = 0.8
	firstLeapfrogs   = 4
	maxLeapfrogs     = 256
	// lengthTrials is the number of windows in which path lengths are tried.
	lengthTrials = 9
)

// tuner adapts HMC in three phases: the step size (30% of the warm-up), the
// path length (up to 50%), and the step size again for that length.
type tuner struct {
	total, done int
	size        dualAverage

	searching      bool
	best           int
	bestEfficiency float64
	// probes watch D and the smallest eigenvalue, usually the slowest to move.
	probes [2]jumpMeter
	lambda []float64
}

func newTuner(total int, stepSize float64, p int) *tuner {
	return &tuner{total: total, size: newDualAverage(stepSize), best: firstLeapfrogs, lambda: make([]float64, p)}
}

// adapt learns from the last transition, and reports whether the warm-up goes on.
func (t *tuner) adapt(h *hamiltonian, chance float64) bool {
	t.done++
	window := t.total / 2 / lengthTrials
	switch {
	case t.searching:
		t.tryLength(h, window)
	case t.done == t.total*3/10 && window >= 10:
		t.searching, h.stepSize, h.leapfrogs = true, t.size.settled(), 1
	default:
		h.stepSize = t.size.update(chance)
	}
	if t.done == t.total {
		h.stepSize = t.size.settled()
	}
	return t.done < t.total
}

// tryLength doubles the path after each window, until that clearly stops paying.
func (t *tuner) tryLength(h *hamiltonian, window int) {
	h.eigenvalues(t.lambda)
	t.probes[0].add(h.observable())
	t.probes[1].add(t.lambda[len(t.lambda)-1])
	if t.probes[0].count < float64(window) {
		return
	}
	mobility := min(t.probes[0].mobility(), t.probes[1].mobility())
	// A transition costs about two leapfrog steps beside its path.
	if efficiency := mobility / float64(h.leapfrogs+2); efficiency > t.bestEfficiency {
		t.best, t.bestEfficiency = h.leapfrogs, efficiency
	}
	t.probes = [2]jumpMeter{}
	h.leapfrogs *= 2
	if h.leapfrogs > maxLeapfrogs || mobility > 0.4 && h.leapfrogs > 2*t.best {
		t.searching, h.leapfrogs, t.size = false, t.best, newDualAverage(h.stepSize)
	}
}

// jumpMeter compares the jumps of a series with its spread.
type jumpMeter struct{ count, mean, scatter, last, jumps float64 }

func (m *jumpMeter) add(x float64) {
	if m.count > 0 {
		m.jumps += (x - m.last) * (x - m.last)
	}
	m.count++
	delta := x - m.mean
	m.mean += delta / m.count
	m.scatter += delta * (x - m.mean)
	m.last = x
}

// mobility returns (1−ρ)/(1+ρ), at most 1, for the correlation ρ at lag one. A
// short window understates ρ by about 4/count, which is put back.
func (m *jumpMeter) mobility() float64 {
	if m.scatter == 0 {
		return 0
	}
	rho := max(1-m.jumps/(2*m.scatter), 0)
	rho = min(rho+(1+4*rho)/m.count, 1)
	return (1 - rho) / (1 + rho)
}

// dualAverage steers the step size to the target acceptance, with the
// constants of Hoffman and Gelman (2014), section 3.2.
type dualAverage struct{ centre, count, shortfall, logMean float64 }

func newDualAverage(stepSize float64) dualAverage {
	return dualAverage{centre: bounded(math.Log(2 * stepSize)), logMean: bounded(math.Log(stepSize))}
}

// bounded keeps a step and its square finite, whatever the first guess was.
func bounded(logSize float64) float64 { return min(max(logSize, -250), 250) }

func (d *dualAverage) update(chance float64) (stepSize float64) {
	d.count++
	d.shortfall += (targetAcceptance - chance - d.shortfall) / (d.count + 10)
	logSize := bounded(d.centre - math.Sqrt(d.count)/0.05*d.shortfall)
	d.logMean += math.Pow(d.count, -0.75) * (logSize - d.logMean)
	return math.Exp(logSize)
}

func (d *dualAverage) settled() float64 { return math.Exp(d.logMean) }

package sampler

import (
	"math"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

const (
	// massEvery is the number of transitions between two estimates of the mass in the first window.
	massEvery = 5
	// initialLeapfrogs bounds a path until the mass is known.
	initialLeapfrogs = 24
	// minWindow is the fewest transitions that say anything about the mass.
	minWindow = 20
	// maxStep is the stability limit of the leapfrog step, in the units of the mass.
	maxStep = 2
	// In equilibrium the potential varies by about √(np/2). A fall of more than
	// fallBase + fallSDs·√(np) is therefore the chain leaving a poor start.
	fallBase, fallSDs = 10, 5
)

// windowEnds are shares of the warm-up. In the first window the chain reaches its
// law. The next three grow by half each, and measure the mass. The last keeps the
// mass, and measures the widest direction.
var windowEnds = [...]float64{0.25, 0.36, 0.52, 0.75, 1}

// warmUp tunes [triangular]. At first the mass follows the curvature where the
// chain is. Then it is measured in windows, as the mean square of
// the gradient, which equals the mean curvature. The variance of L would not do:
// on a thin ring it is large, and the step must still fit the ring's width.
type warmUp struct {
	total, done, window int
	size                dualAverage

	count        float64
	absGradients []float64 // the sum of |gradient|, which a pole disturbs less than its square
	widest       principalAxis
	lowRank      *lowRankEstimator // nil where the diagonal is enough, or all that can be afforded
}

func newWarmUp(total int, k *triangular, lowRank *lowRankEstimator) *warmUp {
	entries := len(k.velocity.Data())
	return &warmUp{total: total, size: newDualAverage(k.stepSize), absGradients: linalg.Floats(entries), widest: newPrincipalAxis(entries), lowRank: lowRank}
}

// maxTestedFall is for [hamiltonian.transition]. Falling from a poor start, a path's
// error is a share of the fall, and only a tiny step would pass the Metropolis test.
// The receiver may be nil.
func (w *warmUp) maxTestedFall() float64 {
	if w == nil || w.window > 1 {
		return math.Inf(1)
	}
	return fallBase + fallSDs*math.Sqrt(float64(len(w.absGradients)))
}

// adapt learns from the last transition, and reports whether the warm-up goes on.
func (w *warmUp) adapt(k *triangular, acceptance float64, random *gauss.Source) bool {
	w.done++
	k.stepSize = min(w.size.update(acceptance), maxStep)
	end := windowEnds[w.window] * float64(w.total)
	if w.window > 0 {
		w.measure(k, end-windowEnds[w.window-1]*float64(w.total))
	} else if w.done%massEvery == 1 {
		k.estimateMass(random)
	}
	if float64(w.done) >= end {
		w.closeWindow(k)
	}
	return w.done < w.total
}

func (w *warmUp) last() bool { return w.window == len(windowEnds)-1 }

func (w *warmUp) measure(k *triangular, length float64) {
	w.count++
	w.widest.add(k)
	for i, g := range k.current.grad.Data() {
		w.absGradients[i] += math.Abs(g)
	}
	if f := w.lowRank; f != nil && !w.last() {
		f.addGradient(k.current.grad.Data())
		if w.count*hessiansPerWindow > (f.hessians+0.5)*length {
			f.addHessian(k)
		}
	}
}

func (w *warmUp) closeWindow(k *triangular) {
	if w.count >= minWindow {
		k.widestSD = max(1, w.widest.spread())
		if !w.last() {
			w.refit(k)
		}
	}
	k.stepSize = min(w.size.average(), maxStep)
	w.window, w.count, w.size = w.window+1, 0, newDualAverage(k.stepSize)
	clear(w.absGradients)
	w.widest.restart()
	k.evaluate() // the force depends on the mass and the step
}

func (w *warmUp) refit(k *triangular) {
	weight := w.count / (w.count + minWindow)
	masses, minMass := k.mass.diagonal.Data(), k.ties.minMass.Data()
	for i, sum := range w.absGradients {
		// A normal gradient has a mean square of π/2 times its squared mean size.
		if measured := math.Pi / 2 * (sum / w.count) * (sum / w.count); masses[i] > 0 && measured > 0 {
			masses[i] = max(masses[i]*math.Pow(measured/masses[i], weight), minMass[i])
		}
	}
	k.mass.refresh()
	if w.lowRank != nil {
		w.lowRank.fit(&k.mass)
		k.widestSD = 1 // it was measured under other axes
	}
}

// principalAxis follows the direction in which L spreads most, in the units of the
// mass, by Weng's incremental power iteration. A path must be long enough to cross it.
type principalAxis struct {
	mean, axis, offset []float64
	count, squares     float64
}

func newPrincipalAxis(entries int) principalAxis {
	return principalAxis{mean: linalg.Floats(entries), axis: linalg.Floats(entries), offset: linalg.Floats(entries)}
}

func (m *principalAxis) add(k *triangular) {
	m.count++
	masses, minMass, n := k.mass.diagonal.Data(), k.ties.minMass.Data(), k.current.l.N
	for j := range k.current.l.P {
		sign := math.Copysign(1, k.current.l.Col(j)[j]) // which X does not see
		for i := j*n + j; i < (j+1)*n; i++ {
			if minMass[i] == 0 {
				delta := sign*k.current.l.Data()[i] - m.mean[i]
				m.mean[i] += delta / m.count
				m.offset[i] = delta * math.Sqrt(masses[i])
			}
		}
	}
	k.mass.shrink(m.offset)
	length := math.Sqrt(linalg.Dot(m.axis, m.axis))
	switch {
	case m.count == 1:
	case length == 0:
		copy(m.axis, m.offset)
	default:
		// The axis has not seen this draw yet, so noise cannot pass for a wide direction.
		along := linalg.Dot(m.axis, m.offset) / length
		m.squares += along * along
		linalg.AddScaled(m.axis, along, m.offset)
	}
}

func (m *principalAxis) spread() float64 { return math.Sqrt(m.squares / m.count) }

// restart keeps the axis as a first guess.
func (m *principalAxis) restart() {
	m.count, m.squares = 0, 0
	clear(m.mean)
}

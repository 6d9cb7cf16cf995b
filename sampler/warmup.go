package sampler

import (
	"math"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

const (
	// surveyEvery is the number of transitions between two surveys while the chain settles.
	surveyEvery = 5
	// settlingLeapfrogs bounds a path until the mass is known.
	settlingLeapfrogs = 24
	// shortestWindow is the fewest transitions that say anything about the mass.
	shortestWindow = 20
)

// The shares of the warm-up at which the chain should have settled, and at which
// each window ends. The last window keeps the mass, and measures its slowest direction.
var stages = [...]float64{0.25, 0.36, 0.52, 0.75, 1}

// warmUp tunes [triangular]. While the chain settles, the mass follows the
// curvature where it is. Then it is measured in windows, as the mean square of
// the gradient, which equals the mean curvature. The variance of L would not do:
// on a thin ring it is large, and the step must still fit the ring's width.
type warmUp struct {
	total, done, stage int
	size               dualAverage

	count   float64
	pulls   []float64 // the sum of |gradient|, which a pole disturbs less than its square
	slow    slowMode
	oblique *obliqueFinder // nil where the diagonal is enough, or all that can be afforded
}

func newWarmUp(total int, k *triangular, oblique *obliqueFinder) *warmUp {
	entries := len(k.velocity)
	return &warmUp{total: total, size: newDualAverage(k.stepSize), pulls: linalg.Floats(entries), slow: newSlowMode(entries), oblique: oblique}
}

// forgives reports whether a path is kept whatever its error. Falling from a poor
// start, the error is a share of the fall, and only a tiny step would pass the test.
func (w *warmUp) forgives(k *triangular) bool {
	return w.stage <= 1 && k.potential-k.trial.potential > 10+5*math.Sqrt(float64(len(k.velocity)))
}

// adapt learns from the last transition, and reports whether the warm-up goes on.
func (w *warmUp) adapt(k *triangular, chance float64, random *gauss.Source) bool {
	w.done++
	k.stepSize = min(w.size.update(chance), 2)
	end := stages[w.stage] * float64(w.total)
	if w.stage > 0 {
		w.measure(k, end-stages[w.stage-1]*float64(w.total))
	} else if w.done%surveyEvery == 1 {
		k.survey(random)
	}
	if float64(w.done) >= end {
		w.closeWindow(k)
	}
	return w.done < w.total
}

func (w *warmUp) last() bool { return w.stage == len(stages)-1 }

func (w *warmUp) measure(k *triangular, window float64) {
	w.count++
	w.slow.add(k)
	for i, g := range k.grad.Data() {
		w.pulls[i] += math.Abs(g)
	}
	if f := w.oblique; f != nil && !w.last() {
		f.addGradient(k.grad.Data())
		if w.count*hessiansInWindow > (f.hessians+0.5)*window {
			f.addHessian(k)
		}
	}
}

func (w *warmUp) closeWindow(k *triangular) {
	if w.count >= shortestWindow {
		k.slowness = max(1, w.slow.spread())
		if !w.last() {
			w.refit(k)
		}
	}
	k.stepSize = min(w.size.settled(), 2)
	w.stage, w.count, w.size = w.stage+1, 0, newDualAverage(k.stepSize)
	clear(w.pulls)
	w.slow.restart()
	k.evaluate(k.site) // the force depends on the mass and the step
}

func (w *warmUp) refit(k *triangular) {
	trust := w.count / (w.count + shortestWindow)
	masses, least := k.mass.diagonal.Data(), k.chart.stirred().Data()
	for i, sum := range w.pulls {
		if measured := math.Pi / 2 * (sum / w.count) * (sum / w.count); masses[i] > 0 && measured > 0 {
			masses[i] = max(masses[i]*math.Pow(measured/masses[i], trust), least[i])
		}
	}
	k.mass.refresh()
	if w.oblique != nil {
		w.oblique.fit(&k.mass)
		k.slowness = 1 // it was measured under other axes
	}
}

// slowMode follows the direction in which L spreads most, in the units of the
// mass, by Weng's incremental power iteration. A path must be long enough to cross it.
type slowMode struct {
	mean, axis, offset []float64
	count, scatter     float64
}

func newSlowMode(entries int) slowMode {
	return slowMode{mean: linalg.Floats(entries), axis: linalg.Floats(entries), offset: linalg.Floats(entries)}
}

func (m *slowMode) add(k *triangular) {
	m.count++
	masses, stirred, n := k.mass.diagonal.Data(), k.chart.stirred().Data(), k.l.N
	for j := range k.l.P {
		sign := math.Copysign(1, k.l.Col(j)[j]) // which X does not see
		for i := j*n + j; i < (j+1)*n; i++ {
			if stirred[i] == 0 {
				delta := sign*k.l.Data()[i] - m.mean[i]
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
		// The axis has not seen this draw yet, so noise cannot pass for a slow mode.
		along := linalg.Dot(m.axis, m.offset) / length
		m.scatter += along * along
		linalg.AddScaled(m.axis, along, m.offset)
	}
}

func (m *slowMode) spread() float64 { return math.Sqrt(m.scatter / m.count) }

// restart keeps the axis as a first guess.
func (m *slowMode) restart() {
	m.count, m.scatter = 0, 0
	clear(m.mean)
}

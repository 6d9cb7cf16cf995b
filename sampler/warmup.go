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
	// These factors on the duration of a path balance when about one in four hits a wall.
	wallShrink, wallGrowth = 0.94, 1.02
)

// windowEnds are shares of the warm-up. In the first window the chain reaches its
// law. The next three grow by half each, and measure the mass. The last keeps the
// mass, and measures the widest direction.
var windowEnds = [...]float64{0.25, 0.36, 0.52, 0.75, 1}

// warmUp tunes HMC in [triangular] coordinates. At first the mass follows the curvature where the
// chain is. Then it is measured in windows, as the mean square of
// the gradient, which equals the mean curvature. The variance of L would not do:
// on a thin ring it is large, and the step must still fit the ring's width.
type warmUp struct {
	coordinates         triangular
	total, done, window int
	size                dualAverage

	count        float64
	absGradients []float64 // the sum of |gradient|, which a pole disturbs less than its square
	widest       principalAxis
	lowRank      *lowRankEstimator // nil where the diagonal is enough, or all that can be afforded
}

func newWarmUp(c Config) *warmUp {
	zeros := func() []float64 { return linalg.Floats(c.N * c.P) }
	return &warmUp{total: c.WarmUp, absGradients: zeros(), widest: principalAxis{mean: zeros(), axis: zeros(), offset: zeros()}}
}

// estimateMass takes the mass from the current state.
func (w *warmUp) estimateMass(k *hamiltonian, random *gauss.Source) error {
	w.coordinates.estimateMass(k.mass.diagonal, k.current.y, random)
	k.mass.refresh()
	return k.evaluate()
}

func (w *warmUp) openWindow(k *hamiltonian) {
	w.count, w.size, k.pathSteps, k.maxTestedFall = 0, newDualAverage(k.stepSize), maxLeapfrogs, math.Inf(1)
	clear(w.absGradients)
	w.widest.restart()
	if w.window == 0 {
		k.pathSteps = initialLeapfrogs
	}
	// Falling from a poor start, a path's error is a share of the fall, and only a tiny
	// step would pass the Metropolis test.
	if w.window <= 1 && w.done < w.total {
		k.maxTestedFall = fallBase + fallSDs*math.Sqrt(float64(len(k.velocity)))
	}
}

func (w *warmUp) adapt(k *hamiltonian, acceptance float64, random *gauss.Source) bool {
	w.done++
	if k.outside && k.leapfrogs(k.widestSD) > 1 { // a smaller step would only reach the wall more slowly
		k.pathTime *= wallShrink
	} else {
		k.stepSize, k.pathTime = min(w.size.update(acceptance), maxStep), min(k.pathTime*wallGrowth, quarterPeriod)
	}
	end := windowEnds[w.window] * float64(w.total)
	if w.window > 0 {
		w.measure(k, end-windowEnds[w.window-1]*float64(w.total))
	} else if w.done%massEvery == 1 {
		_ = w.estimateMass(k, random) // the state was finite in other coordinates
	}
	if float64(w.done) >= end {
		w.closeWindow(k)
	}
	return w.done < w.total
}

func (w *warmUp) last() bool { return w.window == len(windowEnds)-1 }

func (w *warmUp) measure(k *hamiltonian, length float64) {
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

func (w *warmUp) closeWindow(k *hamiltonian) {
	if w.count >= minWindow {
		k.widestSD = max(1, w.widest.spread())
		if !w.last() {
			w.refit(k)
		}
	}
	k.stepSize = min(w.size.average(), maxStep)
	w.window++
	w.openWindow(k)
	_ = k.evaluate() // the force depends on the mass and the step
}

func (w *warmUp) refit(k *hamiltonian) {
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
		l := k.current.y
		w.lowRank.fit(&k.mass, math.Sqrt(linalg.Dot(l.Data(), l.Data())/float64(l.N))) // the length of a row
		k.widestSD = 1                                                                 // it was measured under other axes
	}
}

// principalAxis follows the direction in which L spreads most, in the units of the
// mass, by Weng's incremental power iteration. A path must be long enough to cross it.
type principalAxis struct {
	mean, axis, offset []float64
	count, squares     float64
}

func (m *principalAxis) add(k *hamiltonian) {
	m.count++
	masses, minMass, n := k.mass.diagonal.Data(), k.ties.minMass.Data(), k.current.y.N
	for j := range k.current.y.P {
		sign := math.Copysign(1, k.current.y.Col(j)[j]) // which X does not see
		for i := j*n + j; i < (j+1)*n; i++ {
			if minMass[i] == 0 {
				delta := sign*k.current.y.Data()[i] - m.mean[i]
				m.mean[i] += delta / m.count
				m.offset[i] = delta * math.Sqrt(masses[i])
			}
		}
	}
	if len(k.mass.axisSpreads) > 0 {
		copy(k.mass.work.Data(), m.offset)
		k.mass.stretch(true)
		copy(m.offset, k.mass.work.Data())
	}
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

// The constants of Hoffman and Gelman (2014), section 3.2, under their names.
const (
	targetAcceptance = 0.8  // δ, as in Stan
	shrinkage        = 0.05 // γ
	damping          = 10   // t₀
	forgetting       = 0.75 // κ
	// The iterates are drawn towards μ = log(optimism·ε₀). The paper has 10, to try
	// steps far above a rough first guess. Here the averaging restarts in each of
	// several short windows from a step that is already tuned. The choice matters little:
	// on four fits, 2 gave about 3% more effective draws a gradient than 10.
	optimism = 2
)

// maxLogStep keeps a step and its square finite, whatever the first guess was.
const maxLogStep = 250

// dualAverage steers the step size to the target acceptance.
type dualAverage struct{ centre, count, shortfall, logMean float64 }

func newDualAverage(stepSize float64) dualAverage {
	return dualAverage{centre: bounded(math.Log(optimism * stepSize)), logMean: bounded(math.Log(stepSize))}
}

func bounded(logSize float64) float64 { return min(max(logSize, -maxLogStep), maxLogStep) }

func (d *dualAverage) update(acceptance float64) (stepSize float64) {
	d.count++
	d.shortfall += (targetAcceptance - acceptance - d.shortfall) / (d.count + damping)
	logSize := bounded(d.centre - math.Sqrt(d.count)/shrinkage*d.shortfall)
	d.logMean += math.Pow(d.count, -forgetting) * (logSize - d.logMean)
	return math.Exp(logSize)
}

func (d *dualAverage) average() float64 { return math.Exp(d.logMean) }

package sampler

import "math"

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

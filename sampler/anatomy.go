package sampler

import "gonum.org/v1/gonum/floats"

// Anatomy splits a Langevin step into its terms. Each slice has an entry for each
// eigenvalue, descending, and the three changes add up to the whole step.
type Anatomy struct {
	Before    []float64
	Drift     []float64 // the change by the gradient alone
	Noise     []float64 // what the noise adds to that
	Curvature []float64 // what the curvature term adds to both
}

// Dissect returns the anatomy of the step that the chain will take next, and
// leaves the chain as it is. It reports false for the flat baseline, for a step
// that diverges, and for every method but Langevin: see [Chain.Terms] for those.
func (c *Chain) Dissect() (Anatomy, bool) {
	if carried, ok := c.kernel.(*carrier); ok { // U need not rehearse
		c.kernel = carried.eigenChain
		defer func() { c.kernel = carried }()
	}
	kernel, ok := c.kernel.(interface{ checkpoint() (rewind func()) })
	if !ok || c.err != nil {
		return Anatomy{}, false
	}
	rewind := kernel.checkpoint()
	stages := [][]float64{c.AppendEigenvalues(nil)}
	for _, f := range []forces{{drift: c.forces.drift}, {drift: c.forces.drift, noise: c.forces.noise}, c.forces} {
		replay := c.random
		ok = ok && c.kernel.step(f, &replay) == nil
		if ok {
			stages = append(stages, c.AppendEigenvalues(nil))
		}
		rewind()
	}
	if !ok {
		return Anatomy{}, false
	}
	for i := len(stages) - 1; i > 0; i-- {
		floats.Sub(stages[i], stages[i-1])
	}
	return Anatomy{stages[0], stages[1], stages[2], stages[3]}, true
}

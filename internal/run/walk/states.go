package walk

import (
	"conewalk/energy"
	"conewalk/internal/run/plan"
)

const (
	spectraRows = 512
	// Up to factorRows factors show the visits to a fit with 1% of the mass. A job's
	// take at most stateBudget numbers, unless that leaves under leastRows.
	factorRows, leastRows = 8192, 64
	stateBudget           = FactorBudget / 2
)

// newStates returns the empty sample for [Tally.States].
func newStates(job plan.Job, stride int64, chains int) Thinned {
	switch e := energy.TraitsOf(job.Energy); {
	case job.Metric == energy.Flat || e.Nearest != nil:
		return Thinned{}
	case e.Phi != nil:
		return newThinned(maxStride, job.P, spectraRows)
	}
	return newThinned(stride, job.N*job.P, min(max(stateBudget/(chains*job.N*job.P), leastRows), factorRows)&^1)
}

func (w *Walker) keepState() {
	if w.spectral {
		w.states.Data = w.chain.AppendEigenvalues(w.states.Data)
	} else {
		w.states.Data = append(w.states.Data, w.chain.Factor().RawMatrix().Data...)
	}
	w.states.compact()
}

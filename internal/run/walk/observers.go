package walk

import (
	"conewalk/energy"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

const maxStride = 64

// observers measure the observables other than D. They cost about as much as a
// step, so a chain that moves slowly is looked at only every so many steps.
type observers struct {
	names   []observable.Name
	stride  int64
	streams []*stats.Stream

	pending [][]float64 // not yet in the streams
	lambda  []float64
	compass *observable.Compass
	lowest  float64 // of the energy, since the statistics take no negative numbers
}

func newObservers(job plan.Job, chains int) observers {
	o := observers{stride: maxStride}
	if job.Descends() {
		return o
	}
	o.names = observable.Of(job.Gibbs)[1:]
	// Even the stiffest mode takes UnstableDt/Δt steps to forget its state.
	o.stride = int64(min(max(job.UnstableDt/job.Dt/2, 1), maxStride))
	if job.Method.Traits().TunesItself {
		o.stride = 1
	}
	for _, name := range o.names {
		o.streams, o.pending = append(o.streams, stats.NewStream(chains)), append(o.pending, nil)
		switch name {
		case observable.Direction:
			o.compass = observable.NewCompass(job.N, job.P)
		case observable.Energy:
			o.lowest = job.Minima[0].Energy
		}
	}
	return o
}

func (o *observers) take(chain *sampler.Chain) {
	if len(o.names) == 0 {
		return
	}
	o.lambda = chain.AppendEigenvalues(o.lambda[:0])
	for i, name := range o.names {
		var x float64
		switch name {
		case observable.Largest:
			x = o.lambda[0]
		case observable.Smallest:
			x = o.lambda[len(o.lambda)-1]
		case observable.Energy:
			x = max(chain.Energy()-o.lowest, 0)
		default:
			x = o.compass.Read(chain.WorkingFactor)
		}
		if !(x >= 0 && x < 1e140) { // the chain is about to report its divergence
			x = 1e140
		}
		o.pending[i] = append(o.pending[i], x)
	}
}

// flush moves the pending values to the streams, which forget the first draws.
func (o *observers) flush(forget int64) {
	for i, stream := range o.streams {
		stream.Add(o.pending[i])
		stream.Forget(forget / o.stride)
		o.pending[i] = o.pending[i][:0]
	}
}

const (
	spectraRows = 512
	// Up to factorRows factors show the visits to a fit with 1% of the mass. A job's
	// take at most stateBudget numbers, unless that leaves under leastRows.
	factorRows, leastRows = 8192, 64
	stateBudget           = FactorBudget / 2
)

// newStates returns the empty sample for [Tally.States].
func newStates(job plan.Job, stride int64, chains int) Thinned {
	switch {
	case job.Metric == energy.Flat || len(job.Minima) == 1:
		return Thinned{}
	case job.Minima == nil:
		return newThinned(maxStride, job.P, spectraRows)
	}
	return newThinned(stride, job.N*job.P, min(max(stateBudget/(chains*job.N*job.P), leastRows), factorRows)&^1)
}

// state returns a row of [Tally.States].
func (w *Walker) state() []float64 {
	if w.Job.Minima == nil {
		return w.chain.AppendEigenvalues(w.buffer[:0])
	}
	return w.chain.Factor().RawMatrix().Data
}

package walk

import (
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

const maxStride = 64

// looks measures the observables other than D. They cost about as much as a
// step, so a chain that moves slowly is looked at only every so many steps.
type looks struct {
	names   []observable.Name
	stride  int64
	streams []*stats.Stream

	pending [][]float64 // not yet in the streams
	lambda  []float64
	compass *observable.Compass
}

func newLooks(job plan.Job, chains int) looks {
	l := looks{stride: maxStride}
	if job.Descends() {
		return l
	}
	l.names = observable.Of(job.Gibbs)[1:]
	// Even the stiffest mode takes UnstableDt/Δt steps to forget its state.
	l.stride = int64(min(max(job.UnstableDt/job.Dt/2, 1), maxStride))
	if job.Method.Traits().TunesItself {
		l.stride = 1
	}
	for _, name := range l.names {
		l.streams, l.pending = append(l.streams, stats.NewStream(chains)), append(l.pending, nil)
		if name == observable.Direction {
			l.compass = observable.NewCompass(job.N, job.P)
		}
	}
	return l
}

func (l *looks) take(chain *sampler.Chain) {
	if len(l.names) == 0 {
		return
	}
	l.lambda = chain.AppendEigenvalues(l.lambda[:0])
	for i, name := range l.names {
		var x float64
		switch name {
		case observable.Largest:
			x = l.lambda[0]
		case observable.Smallest:
			x = l.lambda[len(l.lambda)-1]
		default:
			x = l.compass.Read(chain.WorkingFactor)
		}
		if !(x >= 0 && x < 1e140) { // the chain is about to report its divergence
			x = 1e140
		}
		l.pending[i] = append(l.pending[i], x)
	}
}

// flush moves the pending values to the streams, which forget the first draws.
func (l *looks) flush(forget int64) {
	for i, stream := range l.streams {
		stream.Add(l.pending[i])
		stream.Forget(forget / l.stride)
		l.pending[i] = l.pending[i][:0]
	}
}

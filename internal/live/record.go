package live

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/sampler"
)

const (
	// The growth of a run after which it gets a new checkpoint, and a new band.
	checkpointGrowth, bandGrowth = 1.04, 1.4
	recentSteps                  = 1000
	trailLength                  = 700
	// Beyond these sizes a trail, or the anatomy of a step, costs too much.
	maxTrailEntries = 100
	maxAnatomyCost  = 5e7
)

// record is what a worker notes about a walker besides its statistics.
type record struct {
	began   time.Time
	trace   stats.Trace
	trail   []Corner
	anatomy *sampler.Anatomy
	step    *surface.Step
	history []Checkpoint

	last         judge.Result
	bootstrapped int64 // the steps at which the band was last found

	rate      float64
	rateSteps int64
	rateTime  time.Time
}

func newRecord(w *walk.Walker, trail []Corner) *record {
	r := &record{began: time.Now(), trail: trail, rate: math.NaN(), rateTime: time.Now()}
	w.Watch = r.trace.Add
	return r
}

// HasTrail reports whether a job's snapshots have a trail.
func HasTrail(job plan.Job) bool {
	return job.Metric != energy.Flat && job.N > 1 && job.N*job.P <= maxTrailEntries && !energy.TraitsOf(job.Energy).Map
}

// advance takes the steps. With watch, it takes the last ones singly, to look at each.
func (r *record) advance(ctx context.Context, w *walk.Walker, steps int64, watch bool) {
	watched := int64(0)
	if watch {
		watched = min(steps, 1)
		if HasTrail(w.Job) {
			watched = min(steps, trailLength)
		}
	}
	if steps > watched {
		w.Advance(ctx, steps-watched)
		r.trail, r.anatomy, r.step = nil, nil, nil
	}
	for left := watched; left > 0 && w.Chain() != nil; left-- {
		if left > 1 {
			w.Advance(ctx, 1)
		} else {
			r.takeApart(ctx, w)
		}
		if HasTrail(w.Job) && w.Chain() != nil {
			r.trail = append(r.trail, CornerOf(w.Chain().Factor().RawMatrix().Data, w.Job.P))
		}
	}
	r.trail = r.trail[max(len(r.trail)-trailLength, 0):]
}

// takeApart takes one step, and notes its terms.
func (r *record) takeApart(ctx context.Context, w *walk.Walker) {
	if r.anatomy, r.step = nil, nil; w.Job.StepCost() < maxAnatomyCost {
		r.anatomy = w.Dissect()
	}
	if r.anatomy == nil || w.Job.N != 2 || w.Job.P != 1 {
		w.Advance(ctx, 1)
		return
	}
	factor := func() r2.Vec { y := w.Chain().Factor(); return r2.Vec{X: y.At(0, 0), Y: y.At(1, 0)} }
	from := factor()
	if w.Advance(ctx, 1); w.Chain() != nil {
		step := surface.Split(w.Job.Config, from, factor())
		r.step = &step
	}
}

func (r *record) forgetRate(steps int64) {
	r.rate, r.rateSteps, r.rateTime = math.NaN(), steps, time.Now()
}

func (r *record) forgetIntegral() {
	r.history = slices.Clone(r.history)
	for i := range r.history {
		r.history[i].Ratio, r.history[i].RatioError = math.NaN(), math.NaN()
	}
}

// measure bootstraps the band only when it may have changed by more than its scale.
func (r *record) measure(law laws.Law, w *walk.Walker, exact bool) judge.Result {
	if exact || float64(w.Steps()) >= bandGrowth*float64(r.bootstrapped) {
		r.last, r.bootstrapped = r.last.Then(law, walk.Pool(w)), w.Steps()
	} else {
		r.last = r.last.Then(law, walk.Glance(r.last.Tally, w))
	}
	r.note(r.last)
	return r.last
}

// note adds a result to the history, if it is far enough from the last.
func (r *record) note(result judge.Result) {
	if draws := float64(result.Draws); draws > 0 && (len(r.history) == 0 || draws >= checkpointGrowth*r.history[len(r.history)-1].Draws) {
		m := Checkpoint{Draws: draws, KS: result.KS, Band: result.Band, Ratio: math.NaN(), RatioError: math.NaN()}
		for _, c := range result.Checks {
			m.Checks = append(m.Checks, Reading{c.Observable, c.KS, c.Band})
		}
		if result.Integral != nil {
			m.Ratio, m.RatioError = result.Integral.Ratio, result.Integral.StandardError
		}
		r.history = append(r.history, m)
	}
}

func (r *record) snapshot(law laws.Law, w *walk.Walker, exact bool) *Snapshot {
	s := &Snapshot{Result: r.measure(law, w, exact), Recent: r.trace.Latest(recentSteps), Anatomy: r.anatomy, Step: r.step, Trail: r.trail}
	s.History = r.history
	s.Envelope, s.SpanSteps = r.trace.Envelope()
	s.Autocorrelation, s.LagStep = r.trace.Autocorrelation(s.Tau(), s.Draws)
	if elapsed := time.Since(r.rateTime).Seconds(); elapsed > 0.5 {
		r.rate, r.rateSteps, r.rateTime = float64(s.Steps-r.rateSteps)/elapsed, s.Steps, time.Now()
	}
	s.Rate = r.rate
	if w.Chain() == nil || w.Job.Metric == energy.Flat {
		return s
	}
	s.Eigenvalues = w.Chain().AppendEigenvalues(nil)
	return s
}

// addFactor notes where X points, which costs far more than its eigenvalues.
func (s *Snapshot) addFactor(w *walk.Walker) {
	if w.Chain() == nil || !w.Job.HasFactor() {
		return
	}
	y := w.Chain().Factor().RawMatrix().Data
	if len(s.Trail) == 0 && HasTrail(w.Job) {
		s.Trail = []Corner{CornerOf(y, w.Job.P)}
	}
	s.Rows = slices.AppendSeq(make([][]float64, 0, w.Job.N), slices.Chunk(y, w.Job.P))
}

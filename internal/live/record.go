package live

import (
	"context"
	"math"
	"slices"
	"time"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
	"conewalk/internal/law/laws"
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
	terms   map[trait.Cause][]float64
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

// HasAnatomy reports whether a job's steps are cheap enough to dissect.
func HasAnatomy(job plan.Job) bool { return job.StepCost() < maxAnatomyCost }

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
		r.trail, r.anatomy, r.terms = nil, nil, nil
	}
	for left := watched; left > 0 && w.Chain() != nil; left-- {
		if left == 1 && HasAnatomy(w.Job) {
			r.terms = termsOf(w.Chain())
			r.anatomy = w.Dissect()
		}
		w.Advance(ctx, 1)
		if HasTrail(w.Job) && w.Chain() != nil {
			r.trail = append(r.trail, CornerOf(w.Chain().Factor().RawMatrix().Data, w.Job.P))
		}
	}
	r.trail = r.trail[max(len(r.trail)-trailLength, 0):]
}

// termsOf leaves a panic in the user's energy for the step itself to report.
func termsOf(chain *sampler.Chain) map[trait.Cause][]float64 {
	var ignored error
	defer task.Recover(&ignored)
	return chain.Terms()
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
	s := &Snapshot{Result: r.measure(law, w, exact), Recent: r.trace.Latest(recentSteps), Anatomy: r.anatomy, factorTerms: r.terms, Trail: r.trail}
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

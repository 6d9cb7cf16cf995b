package live

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/linalg"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/sampler"
)

// Snapshot is one chain at one moment. Nothing in it changes afterwards.
type Snapshot struct {
	judge.Result
	// Rate is the steps per second of late.
	Rate float64
	// History has the statistics as they grew, evenly spaced in log draws.
	History []Checkpoint
	// Earlier has what earlier settings achieved, latest first.
	Earlier []Outcome

	// Envelope covers every step since the last change, SpanSteps at a time.
	Envelope  []stats.Span
	SpanSteps int64
	Recent    []float64
	// Autocorrelation is at the lags 0, LagStep, 2·LagStep, …
	Autocorrelation []float64
	LagStep         int64

	// Eigenvalues and Rows describe the state: Rows holds those of Y, while
	// the chain is watched closely.
	Eigenvalues []float64
	Rows        [][]float64
	// Anatomy is what the last Langevin step did to the eigenvalues, and Step is that step on the cone.
	Anatomy *sampler.Anatomy
	Step    *surface.Step
	// Trail holds the last steps of a small chain, oldest first.
	Trail []Corner
	// Cooling is nil unless the chain is being cooled, or has just been.
	Cooling *Cooling

	serial int
}

// Checkpoint is a point of the running statistics.
type Checkpoint struct {
	Draws, KS, Band float64 // of D
	Checks          map[observable.Name]Reading
	// Ratio is the estimate of the integral over its exact value, or NaN.
	Ratio, RatioError float64
}

// Reading is a check at a checkpoint.
type Reading struct{ KS, Band float64 }

// Outcome is what a setting achieved.
type Outcome struct {
	// Job has no energy, so that old targets can be freed; Problem names it.
	Job     sampler.Config
	Problem string
	// KS and Band are those of the worst check.
	Dt, KS, Band, ESSSpeed float64
	Verdict                judge.Verdict
	Urgency                judge.Urgency
	// Serial orders outcomes across metrics.
	Serial int
}

// ProblemName names a job's energy and size.
func ProblemName(job plan.Job) string {
	return fmt.Sprintf("%s n=%d p=%d", setting.EnergyName(job.Energy), job.N, job.P)
}

// Corner is the top-left 2×2 block of X. Such blocks fill a cone in ℝ³, and
// those of rank 1 are its surface.
type Corner struct{ XX, XY, YY float64 }

// CornerOf returns the corner of YYᵀ, given Y by rows of p entries.
func CornerOf(y []float64, p int) Corner {
	a, b := y[:p], y[p:2*p]
	return Corner{linalg.Dot(a, a), linalg.Dot(a, b), linalg.Dot(b, b)}
}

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
		r.step = new(surface.Split(w.Job.Config, from, factor()))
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
// A result that is far enough from the last checkpoint becomes the next.
func (r *record) measure(law laws.Law, w *walk.Walker, exact bool) judge.Result {
	if exact || float64(w.Steps()) >= bandGrowth*float64(r.bootstrapped) {
		r.last, r.bootstrapped = r.last.Then(law, walk.Pool(w)), w.Steps()
	} else {
		r.last = r.last.Then(law, walk.Glance(r.last.Tally, w))
	}
	if draws := float64(r.last.Draws); draws > 0 && (len(r.history) == 0 || draws >= checkpointGrowth*r.history[len(r.history)-1].Draws) {
		m := Checkpoint{Draws: draws, KS: r.last.KS, Band: r.last.Band, Checks: map[observable.Name]Reading{}, Ratio: math.NaN(), RatioError: math.NaN()}
		for _, c := range r.last.Checks {
			m.Checks[c.Observable] = Reading{c.KS, c.Band}
		}
		if r.last.Integral != nil {
			m.Ratio, m.RatioError = r.last.Integral.Ratio, r.last.Integral.StandardError
		}
		r.history = append(r.history, m)
	}
	return r.last
}

func (r *record) snapshot(law laws.Law, w *walk.Walker, exact bool) *Snapshot {
	s := &Snapshot{Result: r.measure(law, w, exact), Recent: r.trace.Latest(recentSteps), Anatomy: r.anatomy, Step: r.step, Trail: r.trail}
	s.Envelope, s.SpanSteps = r.trace.Envelope()
	s.Autocorrelation, s.LagStep = r.trace.Autocorrelation(s.Tau(), s.Draws)
	if elapsed := time.Since(r.rateTime).Seconds(); elapsed > 0.5 {
		r.rate, r.rateSteps, r.rateTime = float64(s.Steps-r.rateSteps)/elapsed, s.Steps, time.Now()
	}
	s.Rate, s.History = r.rate, r.history
	if w.Chain() != nil && w.Job.Metric != energy.Flat {
		s.Eigenvalues = w.Chain().AppendEigenvalues(nil)
	}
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

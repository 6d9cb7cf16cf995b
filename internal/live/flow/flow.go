// Package flow releases a cloud of independent chains for each metric, and
// measures it against the Gibbs law as it moves there.
package flow

import (
	"context"
	"errors"
	"math"
	"slices"
	"sort"

	"conewalk/internal/base/task"
	"conewalk/internal/law/laws"
	"conewalk/internal/live/cloud"
	"conewalk/internal/run/plan"
)

const (
	// kolmogorov is the 99% point of √count·KS for independent draws.
	kolmogorov = 1.628
	// leeway is how far above the noise a cloud may stray, and still have arrived.
	leeway = 1.35
	// readingGap is the least ratio of the steps of two readings.
	readingGap = 1.03
	// sliceCost is the work, in nanoseconds, between two looks at the context.
	sliceCost = 2e7
)

// ErrTooDear says why there is no cloud.
var ErrTooDear = errors.New("a step of this problem is too dear for a cloud of chains: lower n or p")

// Order says where the clouds should go, and how far.
type Order struct {
	Jobs []plan.Job
	// Laws has one for each job, which may still be pending.
	Laws  []laws.Law
	Steps int64
}

// Frame is the clouds at one moment. Nothing in it changes afterwards.
type Frame struct {
	Clouds []State
	// Count is the number of chains released for each metric.
	Count int
	// Steps counts from the release, or from the last change of settings.
	Steps int64
	Err   error
}

// State is one metric's cloud.
type State struct {
	Job plan.Job
	Law laws.Law
	// Former is the law before the last change of β, and FormerBeta that β.
	Former     laws.Law
	FormerBeta float64
	// D holds the chains that have not diverged, ascending.
	D []float64
	// Factors holds the two numbers of each y, where X = yyᵀ lies on the cone.
	Factors []float64
	// KS is NaN without a law. Chains drawn from the law stay under Noise 99% of the time.
	KS, Noise float64
	History   []Reading
	// Arrived says that KS has been at the noise since the step Arrival.
	Arrived bool
	Arrival int64
}

// Reading is a cloud's KS at a step.
type Reading struct {
	Step int64
	KS   float64
}

// Share returns the share of the chains with D ≤ d.
func (s State) Share(d float64) float64 {
	return float64(sort.Search(len(s.D), func(i int) bool { return s.D[i] > d })) / float64(len(s.D))
}

// Quantile returns the D under which a share of the chains lies, or NaN if none is left.
func (s State) Quantile(share float64) float64 {
	if len(s.D) == 0 {
		return math.NaN()
	}
	return s.D[int(share*float64(len(s.D)-1))]
}

// Flow is the clouds of one problem. One goroutine at a time may use it.
type Flow struct {
	// Release is added to the seed, so that each release has noise of its own.
	Release uint64

	clouds []*cloud.Cloud
	frame  Frame
}

// Advance carries out an order. The clouds carry on through a change of β, Δt or
// the curvature term, and are released anew after any other, or if chains were lost.
func (f *Flow) Advance(ctx context.Context, o Order) Frame {
	f.frame.Clouds = slices.Clone(f.frame.Clouds)
	if err := f.advance(ctx, o); err != nil {
		f.clouds, f.frame = nil, Frame{Err: err}
	}
	return f.frame
}

func (f *Flow) advance(ctx context.Context, o Order) (err error) {
	defer task.Recover(&err)
	switch states := f.frame.Clouds; {
	case slices.EqualFunc(states, o.Jobs, func(s State, job plan.Job) bool { return s.Job.SameChain(job) }):
	case slices.EqualFunc(states, o.Jobs, f.canRetune):
		err = f.retune(o.Jobs)
	default:
		err = f.release(ctx, o.Jobs)
	}
	if err != nil {
		return err
	}
	slice := int64(max(sliceCost/Cost(o.Jobs, f.frame.Count), 1))
	for left := o.Steps; left > 0 && ctx.Err() == nil; left -= slice {
		for _, c := range f.clouds {
			c.Step(int(min(left, slice)))
		}
	}
	f.frame.Steps += o.Steps
	for i, c := range f.clouds {
		f.frame.Clouds[i].measure(c, o.Laws[i], f.frame.Steps)
	}
	return ctx.Err()
}

func (f *Flow) canRetune(s State, job plan.Job) bool {
	job.Beta, job.Dt, job.Curvature = s.Job.Beta, s.Job.Dt, s.Job.Curvature
	return s.Job.SameChain(job) && len(s.D) == f.frame.Count
}

func (f *Flow) retune(jobs []plan.Job) error {
	f.frame.Steps = 0
	for i, job := range jobs {
		if err := f.clouds[i].Retune(job.Beta, job.Dt, job.Curvature); err != nil {
			return err
		}
		old := f.frame.Clouds[i]
		if job.Beta != old.Job.Beta && old.Law.Known() {
			old.Former, old.FormerBeta = old.Law, old.Job.Beta
		}
		f.frame.Clouds[i] = State{Job: job, Former: old.Former, FormerBeta: old.FormerBeta}
	}
	return nil
}

func (f *Flow) release(ctx context.Context, jobs []plan.Job) error {
	f.clouds, f.frame = nil, Frame{Count: Count(jobs)}
	if f.frame.Count == 0 {
		return ErrTooDear
	}
	for i, start := range starts(ctx, jobs) {
		config := jobs[i].Config
		config.Seed, config.Stream = config.Seed+f.Release, jobs[i].StreamOf(plan.ForExploring, 0)
		c, err := cloud.New(config, start, f.frame.Count)
		if err != nil {
			return err
		}
		f.clouds, f.frame.Clouds = append(f.clouds, c), append(f.frame.Clouds, State{Job: jobs[i]})
	}
	return nil
}

func (s *State) measure(c *cloud.Cloud, law laws.Law, step int64) {
	s.Law, s.D, s.Factors = law, c.AppendD(make([]float64, 0, c.Count())), c.AppendFactors(nil)
	slices.Sort(s.D)
	s.KS, s.Noise = math.NaN(), law.Widen(kolmogorov/math.Sqrt(float64(len(s.D))))
	if law.Known() && len(s.D) > 0 {
		s.KS = Distance(s.D, law.CDF)
	}
	if last := len(s.History) - 1; step > 0 && !math.IsNaN(s.KS) && (last < 0 || float64(step) >= readingGap*float64(s.History[last].Step)) {
		s.History = append(s.History, Reading{step, s.KS})
	}
	switch {
	case !(s.KS <= leeway*s.Noise) || c.Diverged() > 0:
		s.Arrived = false
	case s.KS <= s.Noise && !s.Arrived:
		s.Arrived, s.Arrival = true, step
	}
}

// Distance returns the KS distance of an ascending sample from a law. A CDF can
// be dear, so it skips each run of draws that cannot hold the largest gap.
func Distance(sorted []float64, cdf func(float64) float64) (ks float64) {
	count := float64(len(sorted))
	at := func(i int) float64 {
		p := cdf(sorted[i])
		ks = max(ks, p-float64(i)/count, float64(i+1)/count-p)
		return p
	}
	var between func(i, j int, low, high float64)
	between = func(i, j int, low, high float64) {
		if j-i > 1 && max(high-float64(i+1)/count, float64(j)/count-low) > ks {
			middle := (i + j) / 2
			p := at(middle)
			between(i, middle, low, p)
			between(middle, j, p, high)
		}
	}
	between(0, len(sorted)-1, at(0), at(len(sorted)-1))
	return ks
}

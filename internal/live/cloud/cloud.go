// Package cloud moves a cloud of independent chains for each metric, all in step,
// and measures it against the Gibbs law. Its histogram at each moment is the
// solution of the Fokker-Planck equation.
package cloud

import (
	"context"
	"errors"
	"math"
	"slices"
	"sort"

	"conewalk/internal/base/task"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

const (
	// kolmogorov is the 99% point of √count·KS for independent draws.
	kolmogorov = 1.628
	// arrivalMargin is the multiple of the noise under which a cloud that has arrived stays so.
	arrivalMargin = 1.35
	// readingGap is the least ratio of the steps of two readings.
	readingGap = 1.03
	// sliceCost is the work, in nanoseconds, between two looks at the context.
	sliceCost = 2e7
)

// ErrTooExpensive says why there is no cloud.
var ErrTooExpensive = errors.New("a step of this problem is too expensive for a cloud of chains: lower n or p")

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
	// Former is the law that the cloud left when β changed, and FormerBeta its β.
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

// Set holds the clouds of one problem. One goroutine at a time may use it.
type Set struct {
	// Release is added to the seed, so that each release has noise of its own.
	Release uint64

	clouds []*members
	frame  Frame
}

// Advance carries out an order. The clouds carry on through a change of β, Δt or
// the curvature term, and are released anew after any other, or if chains were lost.
func (set *Set) Advance(ctx context.Context, o Order) Frame {
	set.frame.Clouds = slices.Clone(set.frame.Clouds)
	if err := set.advance(ctx, o); err != nil {
		set.clouds, set.frame = nil, Frame{Err: err}
	}
	return set.frame
}

func (set *Set) advance(ctx context.Context, o Order) (err error) {
	defer task.Recover(&err)
	switch states := set.frame.Clouds; {
	case slices.EqualFunc(states, o.Jobs, func(s State, job plan.Job) bool { return s.Job.SameChain(job) }):
	case slices.EqualFunc(states, o.Jobs, set.canRetune):
		set.retune(o.Jobs)
	default:
		err = set.release(ctx, o.Jobs)
	}
	if err != nil {
		return err
	}
	slice := int64(max(sliceCost/Cost(o.Jobs, set.frame.Count), 1))
	for left := o.Steps; left > 0 && ctx.Err() == nil; left -= slice {
		for _, c := range set.clouds {
			c.step(int(min(left, slice)))
		}
	}
	set.frame.Steps += o.Steps
	for i, c := range set.clouds {
		set.frame.Clouds[i].measure(c, set.frame.Count, o.Laws[i], set.frame.Steps)
	}
	return ctx.Err()
}

func (set *Set) canRetune(s State, job plan.Job) bool {
	job.Beta, job.Dt, job.Curvature = s.Job.Beta, s.Job.Dt, s.Job.Curvature
	return s.Job.SameChain(job) && len(s.D) == set.frame.Count
}

func (set *Set) retune(jobs []plan.Job) {
	set.frame.Steps = 0
	for i, job := range jobs {
		set.clouds[i].retune(set.config(job))
		old := set.frame.Clouds[i]
		if job.Beta != old.Job.Beta && old.Law.Known() && (old.Arrived || !old.Former.Known()) {
			old.Former, old.FormerBeta = old.Law, old.Job.Beta
		}
		set.frame.Clouds[i] = State{Job: job, Former: old.Former, FormerBeta: old.FormerBeta}
	}
}

func (set *Set) config(job plan.Job) sampler.Config {
	job.Seed, job.Stream = job.Seed+set.Release, job.StreamOf(plan.ForExploring, 0)
	return job.Config
}

func (set *Set) release(ctx context.Context, jobs []plan.Job) error {
	set.clouds, set.frame = nil, Frame{Count: Count(jobs)}
	if set.frame.Count == 0 {
		return ErrTooExpensive
	}
	for i, start := range starts(ctx, jobs) {
		c, err := newMembers(set.config(jobs[i]), start, set.frame.Count)
		if err != nil {
			return err
		}
		set.clouds, set.frame.Clouds = append(set.clouds, c), append(set.frame.Clouds, State{Job: jobs[i]})
	}
	return nil
}

func (s *State) measure(c *members, released int, law laws.Law, step int64) {
	s.Law, s.D, s.Factors = law, make([]float64, 0, released), nil
	for _, chain := range c.alive {
		s.D = append(s.D, chain.D())
		if onCone(s.Job.Config) {
			s.Factors = append(s.Factors, chain.Factor().RawMatrix().Data...)
		}
	}
	slices.Sort(s.D)
	s.KS, s.Noise = math.NaN(), law.Widen(kolmogorov/math.Sqrt(float64(len(s.D))))
	if law.Known() && len(s.D) > 0 {
		s.KS = Distance(s.D, law.CDF)
	}
	if last := len(s.History) - 1; step > 0 && !math.IsNaN(s.KS) && (last < 0 || float64(step) >= readingGap*float64(s.History[last].Step)) {
		s.History = append(s.History, Reading{step, s.KS})
	}
	switch {
	case !(s.KS <= arrivalMargin*s.Noise) || len(s.D) < released:
		s.Arrived = false
	case s.KS <= s.Noise && !s.Arrived:
		s.Arrived, s.Arrival = true, step
	}
}

// Distance returns the KS distance of an ascending sample from a law. A CDF can
// be expensive, so it skips each run of draws that cannot hold the largest gap.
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

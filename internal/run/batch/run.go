// Package batch runs chains on all cores without a screen, and judges them.
package batch

import (
	"context"
	"errors"
	"iter"
	"math"
	"runtime"
	"slices"
	"sync"

	"conewalk/internal/base/task"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
)

const (
	// roundCost is the work of a round, in nanoseconds. The chains of a job move
	// in rounds, so that an interrupted run leaves them of one length.
	roundCost = 20e6
	// roughLaw is the largest error of a sampled law that a run of fixed length accepts.
	roughLaw = DefaultBand / 2
)

var errSkipped = errors.New("no law was asked for")

// Run samples the jobs on all cores and returns a result for each. The results
// do not depend on the number of cores. If the context ends they are partial.
func Run(ctx context.Context, jobs []plan.Job, length Length, meter *task.Meter) []judge.Result {
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	runs := make([]jobRun, len(jobs))
	var all sync.WaitGroup
	for i, job := range jobs {
		r := &runs[i]
		r.job, r.length, r.cores, r.meter = job, length, cores, meter
		r.lengthKnown = meter.Unknown()
		r.expect(length.expectedSteps(job))
		all.Go(func() { r.run(ctx) })
	}
	if length.Join {
		all.Wait()
	} else {
		task.Await(ctx, &all)
	}
	results := make([]judge.Result, len(jobs))
	for i := range runs {
		results[i] = runs[i].result()
	}
	return results
}

type jobRun struct {
	job    plan.Job
	length Length
	cores  chan struct{}
	meter  *task.Meter

	nextStage       func() (laws.Law, bool)
	first           sync.WaitGroup // for the first stage of the law
	steps, expected float64        // of one chain
	lengthKnown     func()

	mu      sync.Mutex
	law     laws.Law
	walkers []*walk.Walker
	last    *judge.Result // of a run that reached its end
}

func (r *jobRun) run(ctx context.Context) {
	// The search for the law is suspended between looks, and goes only as far as they need.
	var endSearch func()
	r.nextStage, endSearch = iter.Pull(func(yield func(laws.Law) bool) {
		stopped := false
		last := laws.Find(ctx, r.job.Gibbs, laws.Goal{Enough: func(law laws.Law) bool {
			stopped = !yield(law)
			return stopped
		}})
		if !stopped {
			yield(last)
		}
	})
	defer endSearch()
	defer r.lengthKnown()
	lawKnown := r.meter.Unknown() // its search slows the chains
	r.first.Go(func() {           // so that an interrupted run has a verdict
		defer lawKnown()
		r.seekLaw(func(law laws.Law) bool { return law.Within(math.Inf(1)) })
	})
	defer r.first.Wait()
	var walkers []*walk.Walker
	for i := 0; i < r.length.Chains && ctx.Err() == nil; i++ {
		walkers = append(walkers, walk.New(r.job.ForChain(i), r.length.options(r.job, i)))
	}
	r.mu.Lock()
	r.walkers = walkers
	r.mu.Unlock()
	if r.length.Auto() {
		r.untilDecided(ctx)
	} else {
		r.advanceTo(ctx, r.length.warmUp(r.job))
		r.lengthKnown()
		r.advanceTo(ctx, r.length.Steps)
	}
	if ctx.Err() == nil {
		last := r.look()
		r.mu.Lock()
		r.last = &last
		r.mu.Unlock()
		r.meter.Add((r.expected - r.steps) * r.stepCost())
	}
}

func (r *jobRun) stepCost() float64 { return float64(r.length.Chains) * r.length.stepCost(r.job) }

// expect tells the meter how long a chain will be.
func (r *jobRun) expect(steps float64) {
	r.meter.Expect((steps - r.expected) * r.stepCost())
	r.expected = steps
}

func (r *jobRun) seekLaw(enough func(laws.Law) bool) {
	law := r.law
	if r.length.SkipLaw {
		law = laws.Law{Missing: errSkipped, Final: true}
	}
	for !enough(law) {
		next, ok := r.nextStage()
		if !ok {
			break
		}
		law = next
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.law = law
}

// lawError returns the error to which a sampled law is refined, for chains with that
// noise. A quarter of it widens the band by 3%, and takes 16 times the chains'
// effective draws. Those are cheap unless the chains are HMC too, like the reference;
// then a given band is reached soonest if the two share it equally.
func (r *jobRun) lawError(noise float64) float64 {
	switch {
	case !r.length.Auto():
		return min(noise/4, roughLaw)
	case r.job.Method.Traits().TunesItself:
		return r.length.Band / math.Sqrt2
	}
	return min(noise, r.length.Band) / 4
}

// look judges the chains against a law that is as good as each observable needs.
func (r *jobRun) look() judge.Result {
	r.first.Wait()
	tally := walk.Pool(r.walkers...)
	if tally.Err == nil {
		r.seekLaw(func(law laws.Law) bool {
			return !slices.ContainsFunc(tally.All(), func(s walk.Series) bool {
				return s.Noise < 1 && law.Of(s.Observable).Error > r.lawError(s.Noise)
			})
		})
	}
	return judge.Against(r.law, tally)
}

// advanceTo lengthens the chains, unless one diverges or the context ends.
func (r *jobRun) advanceTo(ctx context.Context, length int64) {
	for alive := true; alive && int64(r.steps) < length && ctx.Err() == nil; {
		steps := min(length-int64(r.steps), r.walkers[0].StepsFor(roundCost/float64(len(r.walkers))))
		var round sync.WaitGroup
		for _, w := range r.walkers {
			r.cores <- struct{}{}
			round.Go(func() {
				w.Advance(context.WithoutCancel(ctx), steps)
				<-r.cores
			})
		}
		round.Wait()
		for _, w := range r.walkers {
			alive = alive && w.Chain() != nil
		}
		r.steps += float64(steps)
		r.meter.Add(float64(steps) * r.stepCost())
	}
}

func (r *jobRun) result() judge.Result {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.last != nil {
		return *r.last
	}
	if len(r.walkers) == 0 { // interrupted before the first step
		return judge.Measure(r.law, walk.Unstarted(r.job, r.length.options(r.job, 0)))
	}
	return judge.Measure(r.law, r.walkers...)
}

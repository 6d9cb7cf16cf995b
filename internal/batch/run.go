// Package batch runs chains of a set length on all cores, and judges them.
package batch

import (
	"context"
	"runtime"
	"sync"

	"conewalk/internal/judge"
	"conewalk/internal/laws"
	"conewalk/internal/plan"
	"conewalk/internal/task"
	"conewalk/internal/walk"
)

const (
	// roundCost is the work of a round, in nanoseconds. The chains of a job move
	// in rounds, so that an interrupted run leaves them of one length.
	roundCost = 20e6
)

// Run samples the jobs on all cores and returns a result for each. The results
// do not depend on the number of cores. If the context ends they are partial.
func Run(ctx context.Context, jobs []plan.Job, length Length, meter *task.Meter) []judge.Result {
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	runs := make([]jobRun, len(jobs))
	var all sync.WaitGroup
	for i, job := range jobs {
		meter.Expect(float64(length.Steps) * float64(length.Chains) * job.StepCost())
		runs[i].job, runs[i].length = job, length
		all.Go(func() { runs[i].run(ctx, cores, meter) })
	}
	task.Await(ctx, &all)
	results := make([]judge.Result, len(jobs))
	for i := range runs {
		results[i] = runs[i].result()
	}
	return results
}

type jobRun struct {
	job    plan.Job
	length Length

	mu      sync.Mutex
	law     laws.Law
	walkers []*walk.Walker
}

func (r *jobRun) run(ctx context.Context, cores chan struct{}, meter *task.Meter) {
	law := laws.Find(ctx, r.job, nil)
	var walkers []*walk.Walker
	for i := 0; i < r.length.Chains && ctx.Err() == nil; i++ {
		walkers = append(walkers, walk.New(r.job, r.length.course(r.job, i)))
	}
	r.mu.Lock()
	r.law, r.walkers = law, walkers
	r.mu.Unlock()

	left, work := r.length.Steps, float64(len(walkers))*r.job.StepCost()
	for alive := true; alive && left > 0 && ctx.Err() == nil; {
		steps := min(left, walkers[0].StepsFor(roundCost/float64(len(walkers))))
		var round sync.WaitGroup
		for _, w := range walkers {
			cores <- struct{}{}
			round.Go(func() {
				w.Advance(context.WithoutCancel(ctx), steps)
				<-cores
			})
		}
		round.Wait()
		for _, w := range walkers {
			alive = alive && w.Err() == nil
		}
		left -= steps
		meter.Add(float64(steps) * work)
	}
	if ctx.Err() == nil {
		meter.Add(float64(left) * work)
	}
}

func (r *jobRun) result() judge.Result {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.walkers) == 0 { // interrupted before the first step
		return judge.Measure(r.law, walk.Unstarted(r.job, r.length.course(r.job, 0)))
	}
	return judge.Measure(r.law, r.walkers...)
}

package engine

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// roundCost is the work of a round, in nanoseconds. The chains of a job move
	// in rounds, so that an interrupted run leaves them of one length.
	roundCost = 20e6
	// Grace is how long work in progress may go on after an interrupt.
	Grace = 250 * time.Millisecond
)

// Meter counts the work done, for a progress bar. The zero value is ready.
type Meter struct{ done, total atomic.Int64 }

// Expect announces work.
func (m *Meter) Expect(work float64) { m.total.Add(int64(work / 1e3)) }

// Add records work done.
func (m *Meter) Add(work float64) { m.done.Add(int64(work / 1e3)) }

// Share returns how much of the announced work is done.
func (m *Meter) Share() float64 {
	return min(float64(m.done.Load())/float64(max(m.total.Load(), 1)), 1)
}

// Run samples the jobs on all cores and returns a result for each. The results
// do not depend on the number of cores. If the context ends they are partial.
func Run(ctx context.Context, jobs []Job, length Length, meter *Meter) []Result {
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	runs := make([]jobRun, len(jobs))
	var all sync.WaitGroup
	for i, job := range jobs {
		meter.Expect(float64(length.Steps) * float64(length.Chains) * job.StepCost())
		runs[i].job, runs[i].length = job, length
		all.Go(func() { runs[i].run(ctx, cores, meter) })
	}
	Await(ctx, &all)
	results := make([]Result, len(jobs))
	for i := range runs {
		results[i] = runs[i].result()
	}
	return results
}

// Await waits for the group, but for no more than Grace after the context ends:
// one step of the largest problems takes seconds.
func Await(ctx context.Context, group *sync.WaitGroup) {
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()
	select {
	case <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(Grace):
		}
	}
}

type jobRun struct {
	job    Job
	length Length

	mu      sync.Mutex
	law     Law
	walkers []*Walker
}

func (r *jobRun) run(ctx context.Context, cores chan struct{}, meter *Meter) {
	law := FindLaw(ctx, r.job, nil)
	var walkers []*Walker
	for i := 0; i < r.length.Chains && ctx.Err() == nil; i++ {
		walkers = append(walkers, NewWalker(r.job, r.length.course(r.job, i)))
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
			alive = alive && w.err == nil
		}
		left -= steps
		meter.Add(float64(steps) * work)
	}
	if ctx.Err() == nil {
		meter.Add(float64(left) * work)
	}
}

func (r *jobRun) result() Result {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.walkers) == 0 { // interrupted before the first step
		return Measure(r.law, newWalker(r.job, r.length.course(r.job, 0)))
	}
	return Measure(r.law, r.walkers...)
}

// Package live keeps chains running while their settings change. Each metric has
// a goroutine that owns its chain, takes orders over a channel, and publishes
// immutable snapshots. Nothing here waits for the screen, or makes it wait.
package live

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/run/plan"
)

// Session is a set of running chains. One goroutine gives it orders.
type Session struct {
	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup
	changed chan struct{}
	failure atomic.Pointer[error]

	workers []*handle
	pace    float64
	watched bool
	serial  int
}

// handle is the session's end of a worker.
type handle struct {
	job    plan.Job
	cooler Cooler
	orders chan order
	latest atomic.Pointer[Snapshot]
	stop   context.CancelFunc
}

// order is the state that a worker should be in, and what it should do once.
type order struct {
	job            plan.Job
	cooler         Cooler // zero at a fixed β
	pace           float64
	watched        bool
	serial         int
	steps          int64
	clear, restart bool
}

// Open returns a paused session with no chains.
func Open(ctx context.Context) *Session {
	s := &Session{changed: make(chan struct{}, 1)}
	s.ctx, s.cancel = context.WithCancel(ctx)
	return s
}

// Configure moves the chains to the jobs. A chain whose job has changed carries
// on from where it is, with new statistics.
//
// With a cooler for each, the jobs are Langevin ones at their hot β, which then rises
// as they step. They stay at the cold one until the next call.
func (s *Session) Configure(jobs []plan.Job, coolers ...Cooler) {
	if coolers == nil {
		coolers = make([]Cooler, len(jobs))
	}
	idle := map[energy.Metric]*handle{}
	for _, h := range s.workers {
		idle[h.job.Metric] = h
	}
	s.workers = nil
	for i, job := range jobs {
		h, running := idle[job.Metric]
		if !running {
			h = &handle{orders: make(chan order, 1)}
			w := &worker{session: s, handle: h, laws: lawFinder{session: s, abandon: func() {}}}
			h.stop = s.Go(w.run)
		}
		delete(idle, job.Metric)
		h.job, h.cooler, s.workers = job, coolers[i], append(s.workers, h)
	}
	for _, h := range idle {
		h.stop()
	}
	s.send(order{})
}

// SetPace sets the steps per second of each chain: 0 pauses, and +Inf is flat
// out. A chain that is watched closely notes its last steps, which slows it.
func (s *Session) SetPace(pace float64, watched bool) {
	if pace != s.pace || watched != s.watched {
		s.pace, s.watched = pace, watched
		s.send(order{})
	}
}

// Step takes that many steps at once, whatever the pace.
func (s *Session) Step(steps int64) { s.send(order{steps: steps}) }

// Clear starts the statistics again.
func (s *Session) Clear() { s.send(order{clear: true}) }

// Restart starts the chains again too.
func (s *Session) Restart() { s.send(order{restart: true}) }

// send never blocks: it folds the new order into one that is still waiting.
func (s *Session) send(once order) {
	s.serial++
	for _, h := range s.workers {
		o := once
		o.job, o.cooler, o.pace, o.watched, o.serial = h.job, h.cooler, s.pace, s.watched, s.serial
		select {
		case waiting := <-h.orders:
			o.steps, o.clear, o.restart = o.steps+waiting.steps, o.clear || waiting.clear, o.restart || waiting.restart
		default:
		}
		h.orders <- o
	}
}

// Snapshots returns the latest of each job. One that has none yet is nil.
func (s *Session) Snapshots() []*Snapshot {
	snapshots := make([]*Snapshot, len(s.workers))
	for i, h := range s.workers {
		snapshots[i] = h.latest.Load()
	}
	return snapshots
}

// Settled reports whether the snapshots show every order carried out.
func (s *Session) Settled() bool {
	return !slices.ContainsFunc(s.Snapshots(), func(c *Snapshot) bool { return c == nil || c.serial != s.serial })
}

// Go runs a task beside the chains until it is stopped or the session closes.
// A panic in it ends the session, and Close returns it.
func (s *Session) Go(work func(ctx context.Context)) (stop context.CancelFunc) {
	ctx, stop := context.WithCancel(s.ctx)
	s.running.Go(func() {
		var err error
		defer func() {
			stop()
			if err != nil {
				s.failure.Store(&err)
				s.cancel()
			}
		}()
		defer task.Recover(&err)
		work(ctx)
	})
	return stop
}

// Notify says that there is something new to show. Any goroutine may call it.
func (s *Session) Notify() {
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// Wait blocks until there is something new to show, and reports false if the
// session has ended instead. Any goroutine may call it.
func (s *Session) Wait() bool {
	select {
	case <-s.changed:
	case <-s.ctx.Done():
	}
	return s.ctx.Err() == nil
}

// Close stops everything, leaves final snapshots, and returns the panic that
// ended the session, if one did.
func (s *Session) Close() error {
	s.cancel()
	task.Await(s.ctx, &s.running)
	if err := s.failure.Load(); err != nil {
		return *err
	}
	return nil
}

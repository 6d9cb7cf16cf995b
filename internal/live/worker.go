package live

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"conewalk/energy"
	"conewalk/internal/judge"
	"conewalk/internal/plan"
	"conewalk/internal/stats"
	"conewalk/internal/walk"
)

const (
	// frame is the time between snapshots, and busyFrame that of a chain that
	// cannot keep its pace.
	frame     = 33 * time.Millisecond
	busyFrame = 70 * time.Millisecond
	// sliceCost is the work, in nanoseconds, between two looks at the orders.
	sliceCost    = 1e6
	maxEarlier   = 40
	shortestStay = 400 * time.Millisecond
)

type worker struct {
	session *Session
	handle  *handle
	order   order
	laws    lawFinder

	walker  *walk.Walker
	record  *record
	earlier []Outcome

	owed      float64 // steps that the pace calls for
	ordered   int64   // steps that were asked for outright
	clock     time.Time
	published time.Time
}

func newWorker(s *Session, h *handle) *worker {
	return &worker{session: s, handle: h, laws: newLawFinder(s)}
}

func (w *worker) run(ctx context.Context) {
	w.obey(<-w.handle.orders) // Configure sends one at once
	defer func() { w.laws.abandon() }()
	defer w.finish()
	for timer := time.NewTimer(0); ; {
		select {
		case <-ctx.Done():
			return
		case o := <-w.handle.orders:
			w.obey(o)
		case found := <-w.laws.found:
			w.laws.accept(found)
			w.published = time.Time{}
		case <-timer.C:
		}
		if rest, more := w.work(ctx); more {
			timer.Reset(rest)
		}
	}
}

// finish leaves an exact snapshot of the last setting, even one just ordered.
func (w *worker) finish() {
	select {
	case o := <-w.handle.orders:
		w.obey(o)
	default:
	}
	w.publish(true)
}

// work takes a slice of the steps that are due, and returns how long to rest
// before the next, unless only an order can bring more.
func (w *worker) work(ctx context.Context) (rest time.Duration, more bool) {
	now, pace := time.Now(), w.order.pace
	if math.IsInf(pace, 1) {
		w.owed = 1e15
	} else { // a chain that falls behind does not catch up
		w.owed = min(w.owed+pace*now.Sub(w.clock).Seconds(), max(1.5, pace/5))
	}
	w.clock = now
	due := w.ordered + int64(w.owed)
	steps := min(due, w.walker.StepsFor(sliceCost))
	show := steps == due || now.Sub(w.published) > busyFrame
	w.record.advance(ctx, w.walker, steps, show && w.order.closely || steps == 1)
	w.owed, w.ordered = w.owed-float64(max(steps-w.ordered, 0)), max(w.ordered-steps, 0)

	dead := w.walker.Chain() == nil
	if dead {
		w.ordered = 0
	}
	if show || dead {
		w.publish(pace == 0 && w.ordered == 0 || dead)
	}
	switch {
	case dead:
		return 0, false
	case steps < due:
		runtime.Gosched() // with every core busy, the screen would wait for preemption
		return 0, true
	}
	return max(frame-time.Since(now), time.Duration((1-w.owed)/max(pace, 1)*float64(time.Second))), pace > 0
}

func (w *worker) obey(o order) {
	if o.pace != w.order.pace {
		w.owed, w.clock = 0, time.Now()
	}
	old := w.order.job
	w.order, w.ordered, w.published = o, w.ordered+o.steps, time.Time{}
	course := walk.Course{Index: o.serial, Open: true, Thin: 1, FactorThin: 1}
	changed := w.walker == nil || !old.SameChain(o.job)
	if !changed && !o.clear && !o.restart {
		if *old.Integrand != *o.job.Integrand {
			w.walker.Job.Integrand = o.job.Integrand
			w.record.forgetIntegral()
		}
		return
	}
	if changed {
		w.archive()
	}
	var trail []Corner
	if o.restart || !w.canCarryOn(old, o.job) {
		w.walker = walk.New(o.job, course)
	} else {
		w.walker, trail = w.walker.Continue(o.job, course), w.record.trail
	}
	w.record = newRecord(w.walker, trail)
	w.laws.seek(o.job)
}

// archive notes what the old setting achieved. A held key passes through many
// settings that the user never looked at, and those are not even measured.
func (w *worker) archive() {
	if w.walker == nil || w.order.pace > 0 && time.Since(w.record.began) < shortestStay {
		return
	}
	r := w.record.measure(w.laws.current, w.walker, false)
	if r.ESS >= stats.MinESS || r.Verdict == judge.Diverged || r.Verdict == judge.Stuck {
		outcome := Outcome{r.Job.Config, ProblemName(r.Job), r.Dt, r.KS, r.Band, r.ESS / r.Seconds, r.Verdict, w.order.serial}
		outcome.Job.Energy = nil
		w.earlier = append([]Outcome{outcome}, w.earlier[:min(len(w.earlier), maxEarlier)]...)
	}
}

// canCarryOn reports whether the chain's state is a fair start for the new job.
// One that an unstable step or a descent left far out would take ages to return.
func (w *worker) canCarryOn(old, job plan.Job) bool {
	if w.walker == nil || w.walker.Chain() == nil || old.Energy != job.Energy ||
		old.N != job.N || old.P != job.P || old.Seed != job.Seed || !slices.Equal(old.Start, job.Start) {
		return false
	}
	calmer, warmer := job.Dt < old.Dt || job.Method != old.Method, job.Beta < old.Beta
	if job.Metric == energy.Flat || !calmer && !warmer {
		return !calmer || w.walker.Chain().D() < 1e6*job.Typical[0]
	}
	lambda := w.walker.Chain().AppendEigenvalues(nil)
	highest := slices.Max(slices.Concat(job.Typical, old.Typical, job.Start))
	return lambda[0] < 20*highest && lambda[job.P-1] > 1e-6*job.Typical[job.P-1]
}

func (w *worker) publish(exact bool) {
	snapshot := w.record.snapshot(w.laws.current, w.walker, exact)
	snapshot.Earlier = w.earlier
	if w.ordered == 0 {
		snapshot.serial = w.order.serial
	}
	w.handle.latest.Store(snapshot)
	w.published = time.Now()
	w.session.Notify()
}

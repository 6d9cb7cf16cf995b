package live

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"conewalk/energy"
	"conewalk/internal/law/laws"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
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

	cooling    Cooling
	reheatings int

	pacer     pacer
	published time.Time
}

func (w *worker) run(ctx context.Context) {
	w.obey(<-w.handle.orders) // Configure sends one at once
	defer w.finish()
	timer := time.NewTimer(0)
	for {
		select {
		case <-ctx.Done():
			return
		case o := <-w.handle.orders:
			w.obey(o)
		case w.laws.current = <-w.laws.found:
			w.published = time.Time{}
		case <-timer.C:
		}
		if rest := w.work(ctx); w.alive() && !w.pacer.idle() {
			timer.Reset(rest)
		}
	}
}

// alive reports whether there are steps to take.
func (w *worker) alive() bool {
	return w.walker.Chain() != nil || w.isCooling() && w.reheatings < maxReheatings
}

// finish leaves an exact snapshot of the last setting, even one just ordered.
func (w *worker) finish() {
	select {
	case o := <-w.handle.orders:
		w.obey(o)
	default:
	}
	w.publish(true)
	w.laws.abandon()
}

// work takes a slice of the steps that are due, and returns how long to rest.
func (w *worker) work(ctx context.Context) time.Duration {
	began := time.Now()
	due := w.pacer.due(began)
	steps := min(due, w.walker.Slice(sliceCost))
	if w.isCooling() {
		steps = w.cool(steps)
	}
	behind := steps < due
	show := !behind || began.Sub(w.published) > busyFrame
	w.walker.Carry(w.order.watched)
	w.record.advance(ctx, w.walker, steps, w.order.watched && (show || steps == 1))
	w.pacer.pay(steps)
	switch {
	case !w.alive():
		w.pacer.ordered = 0
		w.publish(true)
	case w.walker.Chain() == nil: // it is about to be heated again
		w.pacer.ordered = max(w.pacer.ordered, 1)
	case show:
		w.publish(w.pacer.idle())
	}
	if behind {
		runtime.Gosched() // with every core busy, the screen would wait for preemption
		return 0
	}
	return max(frame-time.Since(began), w.pacer.untilNext())
}

func (w *worker) obey(o order) {
	if o.pace != w.pacer.pace {
		w.pacer = pacer{pace: o.pace, ordered: w.pacer.ordered, clock: time.Now()}
		if w.walker != nil {
			w.record.forgetRate(w.walker.Steps())
		}
	}
	w.pacer.ordered += o.steps
	old, oldCooler := w.order.job, w.order.cooler
	w.order, w.published = o, time.Time{}
	changed := w.walker == nil || !old.SameChain(o.job) || o.cooler != oldCooler
	if !changed && !o.clear && !o.restart {
		w.walker.Job.Tolerance = o.job.Tolerance
		if *old.Integrand != *o.job.Integrand {
			w.walker.Job.Integrand = o.job.Integrand
			w.record.forgetIntegral()
		}
		return
	}
	if changed && !w.isCooling() {
		w.archive()
	}
	var trail []Corner
	carryOn := !o.restart && w.canCarryOn(old, o.job)
	if carryOn {
		w.walker, trail = w.walker.Continue(o.job, w.options()), w.record.trail
	} else {
		w.walker = walk.New(o.job, w.options())
	}
	w.record = newRecord(w.walker, trail)
	switch {
	case o.cooler.Schedule != nil:
		w.cooling, w.reheatings = Cooling{Cooler: o.cooler, Minimum: math.NaN()}, 0
		w.laws.suspend(errCooling)
		return
	case carryOn && w.isCooling():
		w.cooling.Over = true
	default:
		w.cooling = Cooling{}
	}
	w.laws.seek(o.job)
}

func (w *worker) options() walk.Options {
	return walk.Options{Purpose: plan.ForExploring, Index: w.order.serial, Open: true, Thin: 1, FactorThin: 1}
}

// archive notes what the old setting achieved. A held key passes through many
// settings that the user never looked at, and those are not even measured.
func (w *worker) archive() {
	if w.walker == nil || w.order.pace > 0 && time.Since(w.record.began) < shortestStay {
		return
	}
	r := w.record.measure(w.laws.current, w.walker, false)
	if r.ESS >= stats.MinESS || r.Verdict == judge.Diverged || r.Verdict == judge.Stuck {
		outcome := Outcome{r.Job.Config, ProblemName(r.Job), r.Dt, r.Worst().KS, r.Worst().Band, r.ESS / r.Seconds, r.Verdict, r.Urgency, w.order.serial}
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
	if w.isCooling() { // where it froze is the point of it
		return true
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
	if w.order.watched {
		snapshot.addFactor(w.walker)
	}
	snapshot.addCooling(w.cooling)
	snapshot.Earlier = w.earlier
	if w.pacer.ordered == 0 {
		snapshot.serial = w.order.serial
	}
	w.handle.latest.Store(snapshot)
	w.published = time.Now()
	w.session.Notify()
}

// lawFinder works out a worker's law on another goroutine, and abandons it when
// the worker moves on.
type lawFinder struct {
	session *Session
	found   chan laws.Law // holds the latest stage
	abandon context.CancelFunc

	wanted  energy.Gibbs
	current laws.Law
}

func (f *lawFinder) seek(job plan.Job) {
	if job.Gibbs == f.wanted {
		return
	}
	f.abandon()
	found := make(chan laws.Law, 1)
	f.wanted, f.current, f.found = job.Gibbs, laws.Law{}, found
	deliver := func(law laws.Law) (enough bool) {
		select {
		case <-found:
		default:
		}
		found <- law
		return false
	}
	f.abandon = f.session.Go(func(ctx context.Context) {
		if law := laws.Find(ctx, job.Gibbs, laws.Goal{Enough: deliver}); ctx.Err() == nil {
			deliver(law)
		}
	})
}

// suspend does without a law, for that reason, until the next is sought.
func (f *lawFinder) suspend(reason error) {
	f.abandon()
	f.wanted, f.current, f.found = energy.Gibbs{}, laws.Law{Missing: reason, Final: true}, nil
}

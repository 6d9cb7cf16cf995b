// Package study holds the experiments that take many runs: the search for a
// step size, the race to equilibrium, and the paper's tests.
package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"conewalk/internal/base/task"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/model"
)

const (
	// A ladder may take this much work, in nanoseconds: enough for tuneSteps,
	// within these bounds.
	minTuneBudget, maxTuneBudget = 4.5e9, 45e9
	tuneSteps                    = 2e6
	maxRungsUp                   = 16
)

// Rung is the measurement of one step size. What is unknown is NaN.
type Rung struct {
	Dt float64
	// KS and Band are those of the check that is furthest off.
	KS, Band   float64
	Observable observable.Name
	Checks     []judge.Check
	// ESSPerStep is that of D, and SlowestESSPerStep that of the slowest observable.
	ESSPerStep, SlowestESSPerStep float64
	ESSPerGradient, ESSPerSecond  float64
	Acceptance                    float64
	Steps                         int64
	judge.Finding
}

func rungOf(r judge.Result) Rung {
	worst, gradients := r.Worst(), float64(max(r.Leapfrogs, 1))
	rung := Rung{
		Dt: r.Dt, KS: worst.KS, Band: worst.Band, Observable: worst.Observable, Checks: r.Checks,
		ESSPerStep: 1 / r.Tau(), SlowestESSPerStep: r.Slowest().ESS / float64(r.Draws), ESSPerGradient: 1 / r.Tau() / gradients,
		ESSPerSecond: float64(r.Steps) / r.Tau() / r.Seconds, Acceptance: r.Acceptance, Steps: r.Steps, Finding: r.Finding,
	}
	if r.Verdict == judge.Diverged {
		nan := math.NaN()
		rung.KS, rung.Band, rung.ESSPerStep, rung.SlowestESSPerStep, rung.ESSPerGradient, rung.ESSPerSecond, rung.Checks = nan, nan, nan, nan, nan, nan, nil
	}
	return rung
}

// Ladder is the state of a search for a step size.
type Ladder struct {
	Job       plan.Job
	Law       laws.Law
	Tolerance float64
	Rungs     []Rung // by rising Δt
	// Dt is the recommendation, or NaN. Note says how sure it is, or why there is none.
	Dt float64
	// Bias is the largest of any observable at that step, as fitted.
	Bias     float64
	Note     string
	Progress float64
	Done     bool
}

// Answer returns the rung of the recommended step.
func (l Ladder) Answer() (Rung, bool) {
	if i := slices.IndexFunc(l.Rungs, func(r Rung) bool { return r.Dt == l.Dt }); i >= 0 {
		return l.Rungs[i], true
	}
	return Rung{}, false
}

type tuner struct {
	Ladder
	walkers       map[float64]*walk.Walker
	budget, spent float64
	publish       func(Ladder)
}

// TuneAll finds the best round Δt for each metric at once: the largest at which
// every observable's bias is under the tolerance or, for an exact method, the one
// that mixes fastest. It calls publish, from several goroutines, as the ladders
// fill in. If the context ends first, they are not Done and recommend nothing.
func TuneAll(ctx context.Context, p model.Config, tolerance float64, publish func(i int, l Ladder)) ([]Ladder, error) {
	p.Start, p.Dt = nil, nil
	jobs, err := p.Plan()
	if err != nil {
		return nil, err
	}
	latest := make([]atomic.Pointer[Ladder], len(jobs))
	var all sync.WaitGroup
	for i, job := range jobs {
		job.Tolerance = tolerance
		empty := Ladder{Job: job, Tolerance: tolerance, Bias: math.NaN(), Dt: math.NaN(), Note: "working out the law…"}
		latest[i].Store(&empty)
		t := tuner{Ladder: empty, walkers: map[float64]*walk.Walker{}, publish: func(l Ladder) {
			latest[i].Store(&l)
			publish(i, l)
		}}
		all.Go(func() { t.tune(ctx) })
	}
	task.Await(ctx, &all)
	ladders := make([]Ladder, len(jobs))
	for i := range ladders {
		ladders[i] = *latest[i].Load()
	}
	return ladders, nil
}

func (t *tuner) tune(ctx context.Context) {
	job := t.Job
	t.budget = min(max(minTuneBudget, tuneSteps*job.StepCost()), maxTuneBudget)
	t.report()
	if job.Method.Exact() { // its law only shows that nothing is amiss
		t.Law = laws.Find(ctx, job.Gibbs, laws.Within(0.01))
		t.seekFastest(ctx)
	} else {
		t.Law = laws.Find(ctx, job.Gibbs, laws.Within(t.Tolerance/3))
		t.seekTolerable(ctx)
	}
	t.Done = ctx.Err() == nil
	if t.Done {
		t.spent = t.budget
	} else {
		t.Dt, t.Bias, t.Note = math.NaN(), math.NaN(), "stopped before there was enough evidence"
	}
	t.report()
}

func (t *tuner) report() {
	t.Progress = min(t.spent/t.budget, 1)
	ladder := t.Ladder
	ladder.Rungs = slices.Clone(t.Rungs)
	t.publish(ladder)
}

// measure lengthens the run at dt until its band is under the wanted one, its
// fault is plain, or the allowance is spent.
func (t *tuner) measure(ctx context.Context, dt, wantedBand, allowance float64) Rung {
	w, known := t.walkers[dt]
	if !known {
		job := t.Job
		job.Dt = dt
		w = walk.New(job, walk.Options{Purpose: plan.ForTuning, Index: len(t.walkers), Chains: 2, Open: true})
		t.walkers[dt] = w
	}
	for limit := t.spent + allowance; ; {
		steps := min(max(w.Steps(), 5000), w.StepsFor(limit-t.spent))
		w.Advance(ctx, steps)
		t.spent += float64(steps) * w.StepCost()
		r := judge.Measure(t.Law, w)
		rung := rungOf(r)
		t.place(rung)
		// A sampled law's own error does not shrink.
		narrow := !slices.ContainsFunc(r.Checks, func(c judge.Check) bool { return !(c.Noise <= wantedBand || c.Band <= 1.3*c.Law.Error) })
		if r.Verdict == judge.Diverged || r.Verdict == judge.Stuck || narrow || rung.KS > 6*rung.Band || t.spent >= limit || ctx.Err() != nil {
			return rung
		}
	}
}

func (t *tuner) place(rung Rung) {
	if t.Job.Method.Traits().TunesItself { // its one rung moves during the warm-up
		t.Rungs = nil
	}
	if i, known := slices.BinarySearchFunc(t.Rungs, rung, func(a, b Rung) int { return cmp.Compare(a.Dt, b.Dt) }); known {
		t.Rungs[i] = rung
	} else {
		t.Rungs = slices.Insert(t.Rungs, i, rung)
	}
	t.report()
}

// seekFastest tunes an exact method. It has no bias, so its best step is the one
// at which its slowest observable mixes fastest.
func (t *tuner) seekFastest(ctx context.Context) {
	const wantedBand, lowAcceptance = 0.02, 0.1
	t.Note = "measuring the ESS at each step size…"
	if t.Job.Method.Traits().TunesItself {
		t.measure(ctx, t.Job.Dt, wantedBand, t.budget/2)
	} else {
		dt := number.Step(t.Job.SafeDt, -5)
		for i := 0; i < 2*maxRungsUp && t.measure(ctx, dt, wantedBand, t.budget/20).Acceptance > lowAcceptance; i++ {
			dt = number.Step(dt, 1)
		}
	}
	var best *Rung
	for i, r := range t.Rungs {
		sound := r.Verdict != judge.TooFew && r.Urgency != judge.Wrong && r.SlowestESSPerStep*float64(r.Steps) > stats.MinESS
		if sound && (best == nil || r.SlowestESSPerStep > best.SlowestESSPerStep) {
			best = &t.Rungs[i]
		}
	}
	if best == nil {
		t.Note = t.whyNone()
		return
	}
	t.Dt, t.Bias = best.Dt, 0
	t.Note = fmt.Sprintf("no bias; highest ESS, with %s accepted", number.Percent(best.Acceptance))
	if t.Job.Method.Traits().TunesItself {
		t.Note = fmt.Sprintf("no bias; %s of proposals accepted, and an ESS of %s per gradient", number.Percent(best.Acceptance), number.Short(best.ESSPerGradient, 2))
	}
}

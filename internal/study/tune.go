// Package study holds the experiments that take many runs: the search for a
// step size, the race to equilibrium, and the paper's tests.
package study

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"conewalk/internal/judge"
	"conewalk/internal/laws"
	"conewalk/internal/number"
	"conewalk/internal/plan"
	"conewalk/internal/task"
	"conewalk/internal/walk"
	"conewalk/model"
	"conewalk/sampler"
)

// The bias that tuning may allow, as a KS distance.
const (
	MinTolerance     = 1e-4
	DefaultTolerance = 0.01
	MaxTolerance     = 0.3
)

const (
	// A ladder may take this much work, in nanoseconds: enough for tuneSteps,
	// within these bounds.
	minTuneBudget, maxTuneBudget = 4.5e9, 45e9
	tuneSteps                    = 1e6
	maxRungsUp                   = 16
	// margin keeps the recommended step's bias clear of the tolerance.
	margin = 0.95
)

// Rung is the measurement of one step size. What is unknown is NaN.
type Rung struct {
	Dt, KS, Band, ESSPerStep float64
	Steps                    int64
	Verdict                  judge.Verdict
}

// Ladder is the state of a search for a step size.
type Ladder struct {
	Job       plan.Job
	Law       laws.Law
	Tolerance float64
	Rungs     []Rung // by rising Δt
	// Slope is the fitted bias per unit of Δt, or NaN.
	Slope float64
	// Dt is the recommendation, or NaN. Note says how sure it is, or why there is none.
	Dt       float64
	Note     string
	Progress float64
	Done     bool
}

type tuner struct {
	Ladder
	walkers       map[float64]*walk.Walker
	budget, spent float64
	publish       func(Ladder)
}

// TuneAll finds, for each metric at once, the largest round Δt at which its
// Langevin scheme has a bias under the tolerance. The exact methods have none.
// It calls publish, from several goroutines, as the ladders fill in. If the
// context ends first, they are not Done and recommend nothing.
func TuneAll(ctx context.Context, p model.Config, tolerance float64, publish func(i int, l Ladder)) ([]Ladder, error) {
	p.Method, p.Start, p.Dt = sampler.Langevin, nil, nil
	jobs, err := p.Plan()
	if err != nil {
		return nil, err
	}
	latest := make([]atomic.Pointer[Ladder], len(jobs))
	var all sync.WaitGroup
	for i, job := range jobs {
		latest[i].Store(&Ladder{Job: job, Tolerance: tolerance, Slope: math.NaN(), Dt: math.NaN(), Note: "working out the law…"})
		all.Go(func() {
			tune(ctx, *latest[i].Load(), func(l Ladder) {
				latest[i].Store(&l)
				publish(i, l)
			})
		})
	}
	task.Await(ctx, &all)
	ladders := make([]Ladder, len(jobs))
	for i := range ladders {
		ladders[i] = *latest[i].Load()
	}
	return ladders, nil
}

func tune(ctx context.Context, empty Ladder, publish func(Ladder)) {
	job := empty.Job
	t := tuner{
		Ladder: empty, walkers: map[float64]*walk.Walker{}, publish: publish,
		budget: min(max(minTuneBudget, tuneSteps*job.StepCost()), maxTuneBudget),
	}
	t.report()
	t.Law = laws.Find(ctx, job, nil)
	if t.Law.Known() {
		t.Note = "climbing to the unstable steps…"
		t.climb(ctx)
		t.Note = "closing in on the tolerance…"
		t.Dt, t.Note = t.closeIn(ctx)
	} else {
		t.Note = "there is no law to measure the bias against: " + t.Law.Reason()
	}
	t.Done = ctx.Err() == nil
	if t.Done {
		t.spent = t.budget
	} else {
		t.Dt, t.Note = math.NaN(), "stopped before there was enough evidence"
	}
	t.report()
}

func (t *tuner) report() {
	t.Progress = min(t.spent/t.budget, 1)
	ladder := t.Ladder
	ladder.Rungs = slices.Clone(t.Rungs)
	t.publish(ladder)
}

// climb takes a quick look at steps from under the safe one up to divergence.
func (t *tuner) climb(ctx context.Context) {
	dt, hopeless := number.Step(t.Job.SafeDt, -4), 0
	for i := 0; i < maxRungsUp && hopeless < 2; i++ {
		rung := t.measure(ctx, dt, t.Tolerance, t.budget/40)
		if rung.Verdict == judge.Diverged {
			return
		}
		if rung.Verdict == judge.Biased && rung.KS > 0.6 {
			hopeless++
		}
		dt = number.Step(dt, 2+4*hopeless) // by decades once there is nothing left to learn
	}
}

// closeIn measures the step that the fit points to and the one above, until the
// fit no longer moves.
func (t *tuner) closeIn(ctx context.Context) (dt float64, note string) {
	var tried []float64
	for dt = t.candidate(); dt > 0 && !slices.Contains(tried, dt) && t.spent < t.budget && ctx.Err() == nil; dt = t.candidate() {
		tried = append(tried, dt)
		t.measure(ctx, number.Step(dt, 1), t.Tolerance/2, (t.budget-t.spent)/3)
		if t.candidate() == dt {
			t.measure(ctx, dt, t.Tolerance/2, (t.budget-t.spent)*2/3)
		}
	}
	return t.recommend(dt)
}

// measure lengthens the run at dt until its band is under the wanted one, its
// bias is plain, or the allowance is spent.
func (t *tuner) measure(ctx context.Context, dt, wantedBand, allowance float64) Rung {
	w, known := t.walkers[dt]
	if !known {
		job := t.Job
		job.Dt = dt
		w = walk.New(job, walk.Course{Purpose: plan.ForTuning, Index: len(t.walkers), Chains: 2, Open: true})
		t.walkers[dt] = w
	}
	for limit := t.spent + allowance; ; {
		steps := max(min(max(w.Steps(), 5000), w.StepsFor(limit-t.spent)), 1)
		w.Advance(ctx, steps)
		t.spent += float64(steps) * w.StepCost()
		r := judge.Measure(t.Law, w)
		rung := Rung{Dt: dt, KS: r.KS, Band: r.Band, ESSPerStep: 1 / r.Tau(), Steps: r.Steps, Verdict: r.Verdict}
		if r.Verdict == judge.Diverged {
			rung.KS, rung.Band, rung.ESSPerStep = math.NaN(), math.NaN(), math.NaN()
		}
		t.place(rung)
		floor := 1.3 * t.Law.Error // a reference law's noise does not shrink
		if r.Verdict == judge.Diverged || r.Verdict == judge.Stuck || r.Band <= wantedBand || r.Band <= floor ||
			r.KS > 6*r.Band || t.spent >= limit || ctx.Err() != nil {
			return rung
		}
	}
}

func (t *tuner) place(rung Rung) {
	if i, known := slices.BinarySearchFunc(t.Rungs, rung, func(a, b Rung) int { return cmp.Compare(a.Dt, b.Dt) }); known {
		t.Rungs[i] = rung
	} else {
		t.Rungs = slices.Insert(t.Rungs, i, rung)
	}
	t.Slope = t.fit()
	t.report()
}

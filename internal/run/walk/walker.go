// Package walk advances chains, and keeps their statistics and a sample of their draws.
package walk

import (
	"cmp"
	"context"
	"math"
	"sync"
	"time"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

const (
	// BurnInShare is the share of a run that the paper leaves out: a sixth.
	BurnInShare = 6
	// OpenWarmUp is the warm-up of HMC in a run of unknown length.
	OpenWarmUp = 1200
	// MaxWarmUp is the longest warm-up, however long the burn-in.
	MaxWarmUp = 5000
	// sliceCost is the work, in nanoseconds, between two looks at the context.
	sliceCost = 2e6
)

// Options say what a walker leaves out and what it keeps.
type Options struct {
	Purpose       plan.Purpose
	Index, Chains int
	// BurnIn steps are left out. An Open run, which has no set length, leaves
	// out the first sixth if that is more.
	BurnIn int64
	Open   bool
	// Thin and FactorThin are the spacings of what is kept, or 0 to keep nothing.
	// An open run widens them as it grows.
	Thin, FactorThin int64
	// Carry is the first setting of [Walker.Carry].
	Carry bool
}

// Walker is a chain and its statistics. One goroutine advances it, and any may
// measure it.
type Walker struct {
	Job plan.Job
	// Watch, if set, sees D after every step.
	Watch func(d []float64)

	options             Options
	chain               *sampler.Chain
	buffer              []float64 // for a block of D, and then for a row that is kept
	carrying            bool
	continued           bool
	stepCost, carryCost float64

	mu               sync.Mutex
	steps, leftOut   int64
	stream           *stats.Stream
	observers        observers
	states           Thinned
	kept             Kept
	busy             time.Duration
	progress         sampler.Progress
	acceptedInBurnIn int64
	err              error
}

// New returns a walker at the job's start. A start that fails counts as a
// divergence.
func New(job plan.Job, options Options) *Walker {
	w := Unstarted(job, options)
	w.begin(func(c sampler.Config) (*sampler.Chain, error) {
		if job.OnSpectrum() {
			return sampler.NewAtSpectrum(c, job.StartEigenvalues(c.Stream))
		}
		return sampler.New(c, job.StartFactor(c.Stream))
	})
	w.Carry(options.Carry)
	return w
}

// Continue returns a walker with new statistics that carries on from where w
// is, or starts afresh if it cannot. The job must have the same energy, size and metric.
func (w *Walker) Continue(job plan.Job, options Options) *Walker {
	if w.err != nil {
		return New(job, options)
	}
	next := Unstarted(job, options)
	next.continued = true
	if job.Method == w.Job.Method && job.Momentum == w.Job.Momentum && job.Method.Traits().Retunes {
		next.chain, next.err = w.chain, w.chain.Retune(job.Beta, job.Dt, job.Curvature)
	} else {
		next.begin(func(c sampler.Config) (*sampler.Chain, error) { return sampler.New(c, w.chain.Factor()) })
	}
	if next.err != nil {
		return New(job, options)
	}
	return next
}

// Unstarted returns a walker without a chain, which can only be tallied.
func Unstarted(job plan.Job, options Options) *Walker {
	job.Stream = job.StreamOf(options.Purpose, options.Index)
	if options.Open && job.Method.Traits().TunesItself {
		options.BurnIn = cmp.Or(options.BurnIn, OpenWarmUp)
	}
	chains := max(options.Chains, 1)
	job.WarmUp = int(min(options.BurnIn, MaxWarmUp))
	w := &Walker{
		Job: job, options: options, stepCost: job.StepCost(), carryCost: job.CarryCost(), buffer: make([]float64, 512),
		stream: stats.NewStream(chains), observers: newObservers(job, chains), progress: sampler.Progress{Dt: job.Dt},
	}
	w.states = newStates(job, w.observers.stride, chains)
	if options.Thin == 0 {
		return w
	}
	drawRows, factorRows := 0, 0
	if options.Open { // each halves when full, and loses a sixth to the burn-in
		drawRows = 16384
		factorRows = max(2, min(drawRows, FactorBudget/(chains*job.N*job.P))&^1)
	}
	if job.Metric == energy.Flat {
		w.kept.Draws = newThinned(options.Thin, FirstEigenvalue, drawRows)
		return w
	}
	w.kept.Draws = newThinned(options.Thin, FirstEigenvalue+job.P, drawRows)
	if job.HasFactor() {
		w.kept.Factors = newThinned(options.FactorThin, job.N*job.P, factorRows)
	}
	return w
}

func (w *Walker) begin(newChain func(sampler.Config) (*sampler.Chain, error)) {
	defer task.Recover(&w.err)
	config := w.Job.Config
	if config.Method.Traits().TunesItself && config.WarmUp > 0 { // a Δt left from another method is a poor first guess
		config.Dt = w.Job.SafeDt
	}
	w.chain, w.err = newChain(config)
}

// Carry says whether a chain of eigenvalues should follow its eigenvectors too.
// Without them each factor that it gives has new ones: right in law, but no path.
func (w *Walker) Carry(on bool) {
	w.carrying = on && w.Job.HasFactor()
	if w.err == nil {
		w.chain.CarryFactor(w.carrying)
	}
}

// Chain returns the chain, or nil once it has diverged. Only the goroutine that
// advances the walker may use it.
func (w *Walker) Chain() *sampler.Chain {
	if w.err != nil {
		return nil
	}
	return w.chain
}

// Dissect returns the anatomy of the next step, or nil if it has none.
func (w *Walker) Dissect() *sampler.Anatomy {
	w.mu.Lock()
	defer w.mu.Unlock()
	defer task.Recover(&w.err)
	if anatomy, ok := w.chain.Dissect(); ok {
		return &anatomy
	}
	return nil
}

// Steps returns the number of steps taken, to the goroutine that advances the walker.
func (w *Walker) Steps() int64 { return w.steps }

// StepCost is [plan.Job.StepCost] for a whole transition.
func (w *Walker) StepCost() float64 {
	if w.carrying {
		return w.stepCost + w.carryCost
	}
	return w.stepCost * float64(w.progress.Leapfrogs+1)
}

// StepsFor returns how many steps, at least one, take about that many nanoseconds.
func (w *Walker) StepsFor(cost float64) int64 { return max(int64(math.Ceil(cost/w.StepCost())), 1) }

// Slice is [Walker.StepsFor] for work that must end soon. It at most doubles the
// run, because the length of HMC's paths is unknown at first.
func (w *Walker) Slice(cost float64) int64 { return min(w.StepsFor(cost), w.steps+1) }

// Advance takes the steps, or fewer if the chain diverges or the context ends.
func (w *Walker) Advance(ctx context.Context, steps int64) {
	for steps > 0 && w.err == nil && ctx.Err() == nil {
		slice := min(steps, w.Slice(sliceCost))
		began := time.Now()
		err := w.advance(slice)
		w.mu.Lock()
		w.err, w.busy = err, w.busy+time.Since(began)
		w.mu.Unlock()
		steps -= slice
	}
}

func (w *Walker) advance(steps int64) (err error) {
	defer task.Recover(&err)
	for steps > 0 {
		// A block ends where the burn-in does, and at each draw that is kept.
		block, draws := min(steps, int64(len(w.buffer))), w.steps-w.options.BurnIn
		if draws < 0 {
			block = min(block, -draws)
		} else {
			block = min(block, w.kept.Draws.until(draws), w.states.until(draws))
		}
		good, err := w.run(w.buffer[:block], draws)
		w.record(w.buffer[:good], err == nil)
		if err != nil {
			return err
		}
		steps -= block
	}
	return nil
}

// run fills d with the draws after the given one, and looks at some of them.
func (w *Walker) run(d []float64, draws int64) (good int, err error) {
	if draws < 0 {
		return w.chain.Run(d)
	}
	for stride := w.observers.stride; good < len(d) && err == nil; {
		toLook := int(stride - (draws+int64(good))%stride)
		var taken int
		taken, err = w.chain.Run(d[good:min(good+toLook, len(d))])
		good += taken
		if taken == toLook {
			w.observers.take(w.chain)
		}
	}
	return good, err
}

func (w *Walker) record(d []float64, alive bool) {
	if w.Watch != nil {
		w.Watch(d)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.steps += int64(len(d))
	w.progress = w.chain.Progress()
	draws := w.steps - w.options.BurnIn
	if draws <= 0 {
		w.leftOut, w.acceptedInBurnIn = w.steps, w.progress.Accepted
		return
	}
	w.stream.Add(d)
	if w.options.Open {
		w.leftOut = w.options.BurnIn + w.stream.Forget(w.steps/BurnInShare-w.options.BurnIn)
	}
	w.observers.flush(w.leftOut - w.options.BurnIn)
	if alive && w.states.wants(draws) {
		w.states.add(w.state())
	}
	if alive && w.kept.Draws.wants(draws) {
		w.kept.Draws.add(w.chain.AppendEigenvalues(append(w.buffer[:0], w.chain.D(), w.chain.Energy())))
	}
	if alive && w.kept.Factors.wants(draws) {
		w.kept.Factors.add(w.chain.Factor().RawMatrix().Data)
	}
}

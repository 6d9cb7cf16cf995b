package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
	"conewalk/internal/run/anneal"
	"conewalk/internal/run/average"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/theory"
)

// Verdict is what the draws say about the sampler.
type Verdict = judge.Verdict

// The verdicts.
const (
	Consistent = judge.Consistent // every check is within its noise band
	Biased     = judge.Biased     // one is beyond it
	TooFew     = judge.TooFew     // the run is too short to tell
	Stuck      = judge.Stuck      // the chain does not move, or cannot leave its well
	Diverged   = judge.Diverged   // the chain blew up or lost rank
	NoLaw      = judge.NoLaw      // there is no law to compare with
)

// Result is what the chains of one metric found. What is unknown is NaN.
type Result struct {
	Metric energy.Metric
	Dt     float64
	// Mean, ESS and RHat are of the observable D.
	Mean, ESS, RHat float64
	// KS is the distance from the law of D, and KSBand its noise level. A right
	// sampler stays within the bands of all its checks 99% of the time.
	KS, KSBand float64
	// The largest bias of D, λ1, λp and the direction of X, as a KS distance, lies between these.
	BiasLow, BiasHigh float64
	Law               theory.Kind // empty if there is none
	Verdict           Verdict
	Reason            string // the verdict in words, with the remedy
	Chains            []Draws
}

// MeanX returns the mean and the standard deviation of each entry of X, over the
// Factors of all chains. It fails if there are none, or if n is above 2,000.
func (r Result) MeanX() (mean, sd *mat.Dense, err error) {
	var sample average.Sample
	for _, chain := range r.Chains {
		for _, y := range chain.Factors {
			sample.N, sample.P = y.Dims()
			sample.Draws = append(sample.Draws, mat.DenseCopyOf(y).RawMatrix().Data)
		}
	}
	switch {
	case len(sample.Draws) == 0:
		return nil, nil, errors.New("no factor of X was kept: the chains ended in their burn-in, or X is too large or has no factor")
	case sample.N > plan.MaxDense:
		return nil, nil, fmt.Errorf("the mean of X is limited to n ≤ %d: take the entries that you need from the factors", plan.MaxDense)
	}
	moments := sample.Whole(average.Product)
	return moments.Mean, moments.SD, nil
}

// Draws is the thinned output of one chain.
type Draws struct {
	D []float64
	// Factors holds n×p matrices Y with X = YYᵀ. Where they are large, they are
	// thinned further than D.
	Factors []*mat.Dense
	// D[i] is draw (i+1)·Thin after the burn-in, and Factors[i] is draw
	// (i+1)·FactorThin, which is a multiple of Thin, or 0 if X is too large to keep.
	Thin, FactorThin int64
	// Err says why this chain diverged, if it did. The others then stop with it.
	Err error
}

// Run samples the experiment and returns a result for each metric. The same
// seed gives the same results on any number of cores. A chain that diverges is
// a verdict, not an error. If the context ends or the energy panics, Run
// returns the results so far with the error. It makes no new call of a program's
// energy once the context has ended, and leaves nothing running when it returns.
// Only the first search for a matrix's best fit, which can take seconds, is not interrupted.
func Run(ctx context.Context, c Config, o Options) ([]Result, error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	c.Energy = stoppable(running, c.Energy)
	jobs, err := c.Plan()
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	length := batch.Length{
		Steps: o.Steps, BurnIn: o.Steps / walk.BurnInShare, Chains: cmp.Or(o.Chains, 1), Keep: true, Thin: o.Thin,
		SkipLaw: o.SkipLaw, Join: true,
	}
	if err := length.Check(jobs); err != nil {
		return nil, err
	}
	var judged []judge.Result
	withProgress(o.Progress, stop, func(meter *task.Meter) { judged = batch.Run(running, jobs, length, meter) })
	var results []Result
	for _, r := range judged {
		results = append(results, Result{
			Metric: r.Job.Metric, Dt: r.Dt, Mean: r.Mean, ESS: r.ESS, RHat: r.RHat, KS: r.KS, KSBand: r.Band, BiasLow: r.BiasLow, BiasHigh: r.BiasHigh,
			Law: r.Law.Kind, Verdict: r.Verdict, Reason: r.Reason, Chains: draws(r),
		})
		for _, cause := range []error{r.Law.Missing, r.Err} {
			if errors.Is(cause, task.ErrPanic) {
				err = cause
			}
		}
	}
	return results, cmp.Or(err, ctx.Err())
}

// withProgress does the work on another goroutine, and reports on it from this one.
func withProgress(progress Reporter, stop func(), work func(*task.Meter)) {
	var meter task.Meter
	done := make(chan struct{})
	go func() {
		defer close(done)
		work(&meter)
	}()
	defer func() { // which matters if Report panics
		stop()
		<-done
	}()
	for finished := false; !finished; {
		select {
		case <-done:
			finished = true
		case <-time.After(100 * time.Millisecond):
		}
		if progress != nil {
			progress.Report(meter.Share())
		}
	}
}

func draws(r judge.Result) []Draws {
	chains := make([]Draws, len(r.Kept))
	for c, kept := range r.Sample() {
		chains[c] = Draws{Thin: kept.Draws.Every, FactorThin: kept.Factors.Every, Err: r.Errs[c]}
		for i := range kept.Draws.Rows() {
			chains[c].D = append(chains[c].D, kept.Draws.Row(i)[walk.ColumnD])
		}
		for i := range kept.Factors.Rows() {
			chains[c].Factors = append(chains[c].Factors, mat.NewDense(r.Job.N, r.Job.P, kept.Factors.Row(i)))
		}
	}
	return chains
}

// stoppable returns an energy that calls none of the program's code once the
// context has ended. That code may be slow, and a single step of HMC or a single
// plan can call it hundreds of times.
func stoppable(ctx context.Context, e energy.Energy) energy.Energy {
	check := func() {
		if ctx.Err() != nil {
			panic(task.ErrStopped)
		}
	}
	switch traits := energy.TraitsOf(e); {
	case traits.Custom:
		return &trait.Described{Traits: traits, Func: func(grad, y *mat.Dense) float64 {
			check()
			return e.Eval(grad, y)
		}}
	case traits.Phi != nil && traits.Rate == 0:
		spectral, _ := energy.NewSpectral(traits.Title, func(lambda float64) (value, slope float64) { // it is not nil
			check()
			return traits.Phi(lambda)
		})
		return spectral
	}
	return e
}

// Minimum is the lowest state that the chains of one metric found.
type Minimum struct {
	Metric energy.Metric
	// Energy is NaN, and Factor nil, if no chain finished.
	Energy float64
	Factor *mat.Dense // n×p, with X = YYᵀ
	// Reached counts the chains that ended as low, to six digits, and
	// DescentsReached the plain descents from the same starts that did.
	Reached, DescentsReached int
	// Energies holds the final energy of each chain that finished.
	Energies []float64
}

// Anneal looks for the lowest energy. Each chain starts at random, is cooled
// through values of β that suit the energy, and ends in descent. Of the
// experiment it uses only Energy, N, P, Metrics and Seed. The same seed gives
// the same results on any number of cores. If the context ends, Anneal returns
// what the finished chains found, with the error.
func Anneal(ctx context.Context, c Config, o AnnealOptions) ([]Minimum, error) {
	c.Energy = stoppable(ctx, c.Energy)
	var laws []energy.Gibbs
	for _, metric := range c.metrics() {
		laws = append(laws, energy.Gibbs{Energy: c.Energy, N: c.N, P: c.P, Metric: metric})
	}
	effort := anneal.Options{Chains: cmp.Or(o.Chains, anneal.DefaultChains), Steps: cmp.Or(o.Steps, anneal.DefaultSteps), Seed: c.Seed}
	results, err := anneal.Run(ctx, laws, effort, new(task.Meter))
	var minima []Minimum
	for _, r := range results {
		minima = append(minima, Minimum{r.Metric, r.Lowest, r.Best, r.Reached, r.DescentsReached, r.Energies})
	}
	return minima, cmp.Or(ctx.Err(), err)
}

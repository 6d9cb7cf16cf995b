package model

import (
	"cmp"
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/batch"
	"conewalk/internal/judge"
	"conewalk/internal/task"
	"conewalk/internal/walk"
	"conewalk/theory"
)

// Verdict is what the draws say about the sampler.
type Verdict = judge.Verdict

// The verdicts.
const (
	Consistent = judge.Consistent // KS is within its 99% noise band
	Biased     = judge.Biased     // KS is beyond it
	TooFew     = judge.TooFew     // the run is too short to tell
	Stuck      = judge.Stuck      // the chain does not move
	Diverged   = judge.Diverged   // the chain blew up or lost rank
	NoLaw      = judge.NoLaw      // there is no law to compare with
)

// Options says how long to run.
type Options struct {
	// Steps is the length of each chain. Its first sixth is the burn-in.
	Steps int64
	// Chains defaults to one for each metric.
	Chains int
	// Thin is the spacing of the draws that are returned. It defaults to what
	// leaves about 10,000 a chain. The statistics use every draw.
	Thin int64
}

// Result is what the chains of one metric found. What is unknown is NaN.
type Result struct {
	Metric energy.Metric
	Dt     float64
	// Mean, ESS and RHat are of the observable D.
	Mean, ESS, RHat float64
	// KS is the distance from the law of D, and KSBand its 99% noise level.
	KS, KSBand float64
	Law        theory.Kind // empty if there is none
	Verdict    Verdict
	Reason     string // the verdict in words, with the remedy
	Chains     []Draws
}

// Draws is the thinned output of one chain.
type Draws struct {
	D []float64
	// Factors holds n×p matrices Y with X = YYᵀ. Where they are large, they are
	// thinned further than D.
	Factors []*mat.Dense
}

// Run samples the experiment and returns a result for each metric. The same
// seed gives the same results on any number of cores. A chain that diverges is
// a verdict, not an error. If the context ends or the energy panics, Run
// returns the results so far with the error.
func Run(ctx context.Context, c Config, o Options) ([]Result, error) {
	jobs, err := c.Plan()
	if err != nil {
		return nil, err
	}
	length := batch.Length{Steps: o.Steps, BurnIn: o.Steps / walk.BurnInShare, Chains: cmp.Or(o.Chains, 1), Keep: true, Thin: o.Thin}
	if err := length.Check(jobs); err != nil {
		return nil, err
	}
	var results []Result
	for _, r := range batch.Run(ctx, jobs, length, new(task.Meter)) {
		results = append(results, Result{
			Metric: r.Job.Metric, Dt: r.Dt, Mean: r.Mean, ESS: r.ESS, RHat: r.RHat, KS: r.KS, KSBand: r.Band,
			Law: r.Law.Kind, Verdict: r.Verdict, Reason: r.Reason, Chains: draws(r),
		})
		if errors.Is(r.Err, task.ErrPanic) {
			err = r.Err
		}
	}
	return results, cmp.Or(err, ctx.Err())
}

func draws(r judge.Result) []Draws {
	chains := make([]Draws, len(r.Kept))
	for c, kept := range r.Sample() {
		for i := range kept.Draws.Rows() {
			chains[c].D = append(chains[c].D, kept.Draws.Row(i)[walk.ColumnD])
		}
		for i := range kept.Factors.Rows() {
			chains[c].Factors = append(chains[c].Factors, mat.NewDense(r.Job.N, r.Job.P, kept.Factors.Row(i)))
		}
	}
	return chains
}

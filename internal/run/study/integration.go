package study

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/theory"
)

const (
	// IntegrationRuns is the number of independent runs of the integration study.
	IntegrationRuns  = 12
	integrationDraws = 1e6
	// A run is cut into this many stretches, which are then joined in pairs.
	stretches = 128
	// integrationBurnIn is a diffusion time, ten times that of relaxation.
	integrationBurnIn = 10
)

// Integration is the paper's integration study under one metric. What is
// unknown is NaN.
type Integration struct {
	Job plan.Job
	// Estimate is the mean of the runs, with the standard error that their spread gives.
	Exact, Estimate, StandardError float64
	// Errors holds the mean absolute relative error of an estimate from each
	// number of Draws, over all the disjoint stretches of that length in the runs.
	// Slope is that of its logarithm against theirs.
	Draws, Errors []float64
	Slope         float64

	length int64     // of a stretch
	ratios []float64 // estimate over exact, by run and then stretch
}

func (in *Integration) plan(ctx context.Context, job plan.Job, share float64) ([]piece, error) {
	integral, err := theory.NewIntegral(*job.Integrand, job.Gibbs)
	if err != nil {
		return nil, err
	}
	logExact := integral.LogExact()
	*in = Integration{
		Job: job, Exact: math.Exp(logExact), length: int64(math.Ceil(share * integrationDraws / stretches)),
		ratios: slices.Repeat([]float64{math.NaN()}, IntegrationRuns*stretches),
	}
	var pieces []piece
	for run := range IntegrationRuns {
		pieces = append(pieces, piece{share * integrationDraws * job.StepCost(), func() error {
			w, sum := walk.New(job, walk.Options{Index: run, BurnIn: math.MaxInt64}), 0.0
			w.Advance(ctx, int64(integrationBurnIn/job.Dt))
			w.Watch = func(ds []float64) {
				for _, d := range ds {
					sum += math.Exp(integral.LogWeight(d) - logExact)
				}
			}
			for i := range stretches {
				sum = 0
				w.Advance(ctx, in.length)
				if ctx.Err() == nil && w.Chain() != nil {
					in.ratios[run*stretches+i] = sum / float64(in.length)
				}
			}
			return nil
		}})
	}
	return pieces, nil
}

func (in *Integration) conclude() {
	var logDraws, logErrors, estimates []float64
	for joined := 1; joined <= stretches; joined *= 2 {
		total := 0.0
		estimates = nil
		for part := range slices.Chunk(in.ratios, joined) {
			estimates = append(estimates, stat.Mean(part, nil))
			total += math.Abs(stat.Mean(part, nil) - 1)
		}
		draws, meanError := float64(int64(joined)*in.length), total/float64(len(estimates))
		in.Draws, in.Errors = append(in.Draws, draws), append(in.Errors, meanError)
		logDraws, logErrors = append(logDraws, math.Log(draws)), append(logErrors, math.Log(meanError))
	}
	_, in.Slope = stat.LinearRegression(logDraws, logErrors, nil, false)
	mean, sd := stat.MeanStdDev(estimates, nil) // of the whole runs
	in.Estimate, in.StandardError = in.Exact*mean, in.Exact*sd/math.Sqrt(IntegrationRuns)
}

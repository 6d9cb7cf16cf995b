package study

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"conewalk/internal/engine"
	"conewalk/theory"
)

const (
	// IntegrationRuns is the number of independent runs of the integration study.
	IntegrationRuns  = 12
	integrationDraws = 1e6
	// The error is taken at this many lengths, over this many decades.
	checkpoints, checkpointDecades = 9, 2
	// integrationBurnIn is a diffusion time, ten times that of relaxation.
	integrationBurnIn = 10
)

// Integration is the paper's integration study under one metric. What is
// unknown is NaN.
type Integration struct {
	Job engine.Job
	// Estimate is the mean of the runs, with the standard error that their spread gives.
	Exact, Estimate, StandardError float64
	// Errors holds the mean absolute relative error after each number of Draws,
	// and Slope is that of its logarithm against theirs.
	Draws, Errors []float64
	Slope         float64

	ratios [checkpoints][IntegrationRuns]float64
}

func (in *Integration) plan(ctx context.Context, job engine.Job, share float64) (tasks []task) {
	longest := share * integrationDraws
	in.Job, in.Draws = job, floats.LogSpan(make([]float64, checkpoints), longest/math.Pow(10, checkpointDecades), longest)
	for i, draws := range in.Draws {
		in.Draws[i] = math.Round(draws)
	}
	for run := range IntegrationRuns {
		tasks = append(tasks, task{longest * job.StepCost(), func() error {
			course := engine.Course{Index: run, BurnIn: int64(integrationBurnIn / job.Dt)}
			w := engine.NewWalker(job, course)
			for i, draws := range in.Draws {
				w.Advance(ctx, course.BurnIn+int64(draws)-w.Steps())
				if in.ratios[i][run] = math.NaN(); ctx.Err() == nil {
					in.ratios[i][run] = engine.Measure(engine.Law{}, w).Integral.Ratio
				}
			}
			return nil
		}})
	}
	return tasks
}

func (in *Integration) conclude() error {
	integral, err := theory.NewIntegral(*in.Job.Integrand, in.Job.Gibbs)
	in.Exact = math.Exp(integral.LogExact())
	mean, sd := stat.MeanStdDev(in.ratios[checkpoints-1][:], nil)
	in.Estimate, in.StandardError = in.Exact*mean, in.Exact*sd/math.Sqrt(IntegrationRuns)
	var logDraws, logErrors []float64
	for i, ratios := range in.ratios {
		floats.AddConst(-1, ratios[:])
		in.Errors = append(in.Errors, floats.Norm(ratios[:], 1)/IntegrationRuns)
		logDraws, logErrors = append(logDraws, math.Log(in.Draws[i])), append(logErrors, math.Log(in.Errors[i]))
	}
	_, in.Slope = stat.LinearRegression(logDraws, logErrors, nil, false)
	return err
}

// Package model describes an experiment and runs it without a screen: it picks
// the start and the step size, runs the chains on all cores, finds the law that
// they should follow, and says whether they do.
package model

import (
	"fmt"
	"slices"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

// Config is an experiment. Energy, N, P and Beta are required; the zero value
// of every other field is a good default. Fields may be added, so name them in
// literals.
type Config struct {
	Energy energy.Energy
	// N and P are the size and the rank of the matrices.
	N, P int
	// Beta is the inverse temperature. +Inf gives gradient descent.
	Beta float64
	// Metrics defaults to the embedded and the Bures-Wasserstein metric.
	Metrics []energy.Metric
	// Dt holds the step of each metric. One that is left out gets a stable step
	// with a small bias.
	Dt        map[energy.Metric]float64
	Method    sampler.Method
	Curvature sampler.Curvature
	// Momentum is that of the method underdamped.
	Momentum sampler.Momentum
	// Start holds the eigenvalues to start from: P of them, or one for all. It
	// defaults to a typical state.
	Start []float64
	Seed  uint64
}

func (c Config) metrics() []energy.Metric {
	if len(c.Metrics) == 0 {
		return []energy.Metric{energy.Embedded, energy.BuresWasserstein}
	}
	return c.Metrics
}

// Plan checks the experiment, and chooses a start and a step for each metric.
// The commands and the explorer begin here too. Its result is an internal type:
// use it only for the error.
func (c Config) Plan() ([]plan.Job, error) {
	metrics := c.metrics()
	for metric := range c.Dt {
		if trait.MetricIndex(metric) < 0 {
			return nil, fmt.Errorf("a step is given for the unknown metric %q: use e, bw or flat", metric)
		}
	}
	var jobs []plan.Job
	for i, metric := range metrics {
		if slices.Contains(metrics[:i], metric) {
			return nil, fmt.Errorf("the metric %s is named twice", metric)
		}
		dt, named := c.Dt[metric]
		job, err := plan.New(sampler.Config{
			Gibbs:  energy.Gibbs{Energy: c.Energy, N: c.N, P: c.P, Beta: c.Beta, Metric: metric},
			Method: c.Method, Curvature: c.Curvature, Momentum: c.Momentum, Dt: dt, Seed: c.Seed,
		}, !named, c.Start)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, job)
	}
	return jobs, nil
}

// Options says how long to run.
type Options struct {
	// Steps is the length of each chain. Its first sixth is the burn-in.
	Steps int64
	// Chains defaults to one for each metric.
	Chains int
	// Thin is the spacing of the draws that are returned. It defaults to what
	// leaves about 10,000 a chain. The statistics use every draw.
	Thin int64
	// SkipLaw spares the search for the law, which for a program's own energy is
	// a run of HMC beside the chains. The verdict is then NoLaw, unless a chain fails.
	SkipLaw bool
	// Progress, if set, hears the share of the steps that is done, about ten times
	// a second and at the end. The calls come from the goroutine that called Run.
	Progress Reporter
}

// Reporter hears how far a run has come. It is not a function, so that [Options] can be compared.
type Reporter interface{ Report(share float64) }

// ReportFunc makes a function a [Reporter].
type ReportFunc func(share float64)

// Report calls f.
func (f ReportFunc) Report(share float64) { f(share) }

// AnnealOptions says how hard to search.
type AnnealOptions struct {
	// Chains defaults to 100 for each metric.
	Chains int
	// Steps is the length of each chain, and defaults to 10,000.
	Steps int64
}

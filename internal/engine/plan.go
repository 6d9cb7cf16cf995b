// Package engine turns a problem into chains, and chains into verdicts. The
// explorer, the commands and the library all run on it.
package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/sampler"
	"conewalk/theory"
)

// The limits on a problem.
const (
	MaxN       = 100_000
	MaxP       = 100
	MaxEntries = 2_000_000 // of a factor
	MaxDense   = 2000      // the order of a target, or of the flat baseline
)

// Problem has the fields of model.Config, which documents them.
type Problem struct {
	Energy    energy.Energy
	N, P      int
	Beta      float64
	Metrics   []energy.Metric
	Dt        map[energy.Metric]float64
	Method    sampler.Method
	Curvature sampler.Curvature
	Start     []float64
	Seed      uint64
}

// Job is a problem under one metric, with nothing left to choose.
type Job struct {
	sampler.Config
	AutoDt bool
	// Start holds the p eigenvalues that the user chose, if any.
	Start []float64
	// Integrand, if set, is estimated beside the law.
	Integrand *theory.Integrand
	Scale
}

// CheckSize refuses what is too large, before anything is allocated for it.
func CheckSize(n, p int) error {
	switch {
	case n > MaxN:
		return fmt.Errorf("n = %d is above the limit of %d", n, MaxN)
	case p > MaxP:
		return fmt.Errorf("p = %d is above the limit of %d", p, MaxP)
	case n > 0 && p > 0 && n*p > MaxEntries:
		return fmt.Errorf("n·p = %d is above the limit of %d: lower n or p", n*p, MaxEntries)
	}
	return nil
}

// Plan checks the problem and returns a job for each metric.
func (p Problem) Plan() (jobs []Job, err error) {
	defer Recover(&err)
	if err := CheckSize(p.N, p.P); err != nil {
		return nil, err
	}
	metrics := p.Metrics
	if len(metrics) == 0 {
		metrics = []energy.Metric{energy.Embedded, energy.BuresWasserstein}
	}
	for i, metric := range metrics {
		if slices.Contains(metrics[:i], metric) {
			return nil, fmt.Errorf("the metric %s is named twice", metric)
		}
		job, err := p.job(metric)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, job)
	}
	return jobs, nil
}

func (p Problem) job(metric energy.Metric) (job Job, err error) {
	dt, named := p.Dt[metric]
	if !named {
		dt = 1
	}
	job = Job{AutoDt: !named, Config: sampler.Config{
		Gibbs:  energy.Gibbs{Energy: p.Energy, N: p.N, P: p.P, Beta: p.Beta, Metric: metric},
		Method: cmp.Or(p.Method, sampler.Langevin), Curvature: cmp.Or(p.Curvature, sampler.CurvatureOn),
		Dt: dt, Seed: p.Seed,
	}}
	if err := job.Validate(); err != nil {
		return Job{}, err
	}
	if metric == energy.Flat && p.N > MaxDense {
		return Job{}, fmt.Errorf("the flat baseline is limited to n ≤ %d: use the metrics e,bw", MaxDense)
	}
	if job.Start, err = p.startEigenvalues(); err != nil {
		return Job{}, err
	}
	if job.Scale, err = findScale(job); err != nil {
		return Job{}, err
	}
	if job.AutoDt {
		job.Dt = job.SafeDt
	}
	return job, nil
}

func (p Problem) startEigenvalues() ([]float64, error) {
	start := slices.Clone(p.Start)
	switch len(start) {
	case 0:
		return nil, nil
	case 1:
		start = slices.Repeat(start, p.P)
	case p.P:
	default:
		return nil, fmt.Errorf("the start has %d eigenvalues, but the rank is %d: give %[2]d, or one for all", len(start), p.P)
	}
	slices.Sort(start)
	slices.Reverse(start)
	if least := start[p.P-1]; !(least >= 1e-50 && start[0] <= 1e50 && least > 1e-24*start[0]) {
		return nil, errors.New("the start's eigenvalues must be positive, from 1e-50 to 1e50, and within a factor 1e24 of each other")
	}
	return start, nil
}

// StepCost estimates the nanoseconds of a step, or of one leapfrog step. Work
// is budgeted by it and not by the clock, so that results repeat.
func (j Job) StepCost() float64 {
	n, p := float64(j.N), float64(j.P)
	if j.Metric == energy.Flat {
		return 30 + 4*n*n
	}
	cost := 100 + n*p*(3+p/3)
	if e := energy.TraitsOf(j.Energy); e.Phi == nil {
		cost += 30*n + n*n*(1+p)
	} else if e.Rate == 0 {
		cost += 12 * p * p * min(p, 3)
	}
	if !j.onFactor() {
		cost += 250 + n*p*p
		p *= 2
	}
	if j.P > 3 {
		cost += p * p * (80 + p)
	}
	return cost
}

// SameChain reports whether two jobs describe the same chain.
func (j Job) SameChain(other Job) bool {
	return j.Config == other.Config && slices.Equal(j.Start, other.Start)
}

// Descends reports whether the job is gradient descent.
func (j Job) Descends() bool { return math.IsInf(j.Beta, 1) }

// ErrPanic marks an error that was a panic, most likely in a user's energy.
var ErrPanic = errors.New("panic")

// Recover turns a panic into an error, when deferred. A panic that escaped
// from a goroutine would leave the terminal raw.
func Recover(err *error) {
	if value := recover(); value != nil {
		*err = fmt.Errorf("%w: %v", ErrPanic, value)
	}
}

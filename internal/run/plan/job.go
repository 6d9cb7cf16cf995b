// Package plan chooses where a chain starts and how long its step is.
package plan

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/sampler"
	"conewalk/theory"
)

// The limits on a problem.
const (
	MaxN       = 1_000_000_000
	MaxRows    = 100_000 // of a factor
	MaxP       = 100
	MaxEntries = 2_000_000 // of a factor
	MaxDense   = 2000      // the order of a target, or of the flat baseline
)

// The bias that a user may accept, as a KS distance.
const (
	MinTolerance     = 1e-4
	DefaultTolerance = 0.01
	MaxTolerance     = 0.3
)

// Job is a problem under one metric, with nothing left to choose.
type Job struct {
	sampler.Config
	AutoDt bool
	// Start holds the p eigenvalues that the user chose, if any.
	Start []float64
	// Integrand, if set, is estimated beside the law.
	Integrand *theory.Integrand
	// Tolerance is the bias that the user accepts, as a KS distance.
	Tolerance float64
	Scale
}

// CheckSize refuses what is too large, before anything is allocated for it.
func CheckSize(n, p int) error {
	switch {
	case n > MaxN:
		return fmt.Errorf("n = %d is above the limit of %d", n, MaxN)
	case p > MaxP:
		return fmt.Errorf("p = %d is above the limit of %d", p, MaxP)
	}
	return nil
}

// New checks a chain and plans it. With autoDt it replaces the chain's step.
// The start holds p eigenvalues, one for all, or none for a typical state.
func New(c sampler.Config, autoDt bool, start []float64) (job Job, err error) {
	defer task.Recover(&err)
	if err := CheckSize(c.N, c.P); err != nil {
		return Job{}, err
	}
	c.Method, c.Curvature = cmp.Or(c.Method, sampler.Langevin), cmp.Or(c.Curvature, sampler.CurvatureOn)
	if autoDt {
		c.Dt = 1
	}
	job = Job{Config: c, AutoDt: autoDt, Tolerance: DefaultTolerance}
	if err := job.Validate(); err != nil {
		return Job{}, err
	}
	if !job.OnSpectrum() && !job.HasFactor() && c.Metric != energy.Flat {
		return Job{}, fmt.Errorf("%w; only the method langevin on a spectral energy can run without storing X", ErrNoFactor)
	}
	if c.Metric == energy.Flat && c.N > MaxDense {
		return Job{}, fmt.Errorf("the flat baseline is limited to n ≤ %d: use the metrics e,bw", MaxDense)
	}
	if job.Start, err = startEigenvalues(start, c.P); err != nil {
		return Job{}, err
	}
	if job.Scale, err = findScale(job); err != nil {
		return Job{}, err
	}
	job.SafeDt, job.UnstableDt = job.safeDt(), stepFor(unstable, job.stiffest())
	if job.AutoDt {
		job.Dt = job.SafeDt
	}
	return job, nil
}

func startEigenvalues(given []float64, p int) ([]float64, error) {
	start := slices.Clone(given)
	switch len(start) {
	case 0:
		return nil, nil
	case 1:
		start = slices.Repeat(start, p)
	case p:
	default:
		return nil, fmt.Errorf("the start has %d eigenvalues, but the rank is %d: give %[2]d, or one for all", len(start), p)
	}
	slices.Sort(start)
	slices.Reverse(start)
	// Their squares must not overflow, and the factor must keep its rank in double precision.
	const largest, leastRatio = 1e50, 1e-24
	if least := start[p-1]; !(least >= 1/largest && start[0] <= largest && least > leastRatio*start[0]) {
		return nil, errors.New("the start's eigenvalues must be positive, from 1e-50 to 1e50, and within a factor 1e24 of each other")
	}
	return start, nil
}

// ErrNoFactor says why X cannot be held.
var ErrNoFactor = fmt.Errorf("the matrix X itself needs n ≤ %d and n·p ≤ %d", MaxRows, MaxEntries)

// HasFactor reports whether there is a factor Y of X, and room for it.
func (j Job) HasFactor() bool {
	return j.Metric != energy.Flat && j.N <= MaxRows && j.N*j.P <= MaxEntries
}

// OnSpectrum reports whether the chain moves the eigenvalues alone, at a cost
// that does not depend on n.
func (j Job) OnSpectrum() bool {
	return j.Scheme().ClosesOnEigenvalues() && j.Method.Traits().Geometric && energy.TraitsOf(j.Energy).Phi != nil
}

// SameChain reports whether two jobs describe the same chain.
func (j Job) SameChain(other Job) bool {
	return j.Config == other.Config && slices.Equal(j.Start, other.Start)
}

// Descends reports whether the job is gradient descent.
func (j Job) Descends() bool { return math.IsInf(j.Beta, 1) }

// StepCost estimates the nanoseconds of a step, or of one leapfrog step. Work
// is budgeted by it and not by the clock, so that results repeat. Each term counts
// the operations of one part of a step, and its coefficient is their time.
func (j Job) StepCost() float64 {
	n, p, e := float64(j.N), float64(j.P), energy.TraitsOf(j.Energy)
	ofPhi := 0.0
	if e.Phi != nil && e.Rate == 0 {
		ofPhi = 20 * p
	}
	switch {
	case j.Metric == energy.Flat:
		return 30 + 4*n*n
	case j.OnSpectrum() && j.OnFactor():
		return 20 + ofPhi + p*p*(24+p/20)*min(p/5, 1)
	case j.OnSpectrum():
		return 40 + ofPhi + p*p*(55+0.3*p)
	}
	ofEnergy := ofPhi
	if e.Phi == nil && e.Eigenbasis == nil {
		ofEnergy = evalCost(j.Gibbs)
	}
	ofRank := 0.0 // the small eigenproblem, which the lowest ranks do without
	if j.P > 3 || ofPhi > 0 {
		ofRank = p * p
	}
	switch {
	case !j.OnFactor():
		return ofEnergy + 500 + n*p*(7+p) + 130*ofRank
	case j.Method.Traits().TunesItself && e.Phi == nil: // on the triangular factor
		return ofEnergy + 200 + n*p*(3+p/4) + 8*p*p
	}
	return ofEnergy + 150 + n*p*(5+p/5) + 40*ofRank
}

// evalCost estimates the nanoseconds of one evaluation of an energy that is not spectral.
func evalCost(g energy.Gibbs) float64 {
	if cost := energy.TraitsOf(g.Energy).Cost; cost != nil {
		return cost(g.N, g.P)
	}
	n := float64(g.N)
	return 30*n + n*n*float64(1+g.P) // as if it formed X
}

// CarryCost is what it adds to a step to follow the eigenvectors too.
func (j Job) CarryCost() float64 {
	if !j.OnSpectrum() || !j.HasFactor() {
		return 0
	}
	n, p := float64(j.N), float64(j.P)
	return 80 + n*p*(4+p/5) + 25*p*p
}

// AutocorrelationTime estimates that of the slowest mode, in steps.
func (j Job) AutocorrelationTime() float64 {
	const ofTunedPaths = 3 // HMC gives about one independent draw in three transitions
	slowest := math.Inf(1)
	for _, l := range j.Typical {
		slowest = min(slowest, j.rate(l, true))
	}
	steps := 2 / (slowest * j.Dt)
	if mu := j.Momentum.Value(); j.Method.Traits().HasMomentum { // it diffuses faster, but must forget its velocity too
		steps = steps*(1-mu)/(1+mu) + 1/(1-mu)
	}
	if steps > ofTunedPaths && steps < 1e300 && !j.Method.Traits().TunesItself {
		return steps
	}
	return ofTunedPaths
}

// TransitionCost is StepCost for a whole transition, before its length is known.
func (j Job) TransitionCost() float64 {
	// A path has about six leapfrog steps, or on a large map 1.4·N^¼.
	const usualLeapfrogs, perFourthRoot = 6, 1.4
	if j.Method.Traits().TunesItself {
		return max(usualLeapfrogs, perFourthRoot*math.Pow(float64(j.Dimension()), 0.25)) * j.StepCost()
	}
	return j.StepCost()
}

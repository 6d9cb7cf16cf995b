package batch

import (
	"errors"
	"fmt"

	"conewalk/energy"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
)

// The limits on a run.
const (
	MaxChains = 1024
	MaxSteps  = 1e15
	MaxMemory = 4 << 30
)

// Length says how long a run is, and what it keeps.
type Length struct {
	Steps, BurnIn int64 // of each chain
	// Band, if Steps is 0, is the noise band at which a run without a clear fault
	// ends. Unless BurnIn is set, the first sixth is left out.
	Band    float64
	Chains  int
	Keep    bool
	Thin    int64 // 0 for about 10,000 draws a chain
	SkipLaw bool
	// Join makes an interrupted run wait for its steps in progress, however long they take.
	Join bool
}

// Auto reports whether the run finds its own length.
func (l Length) Auto() bool { return l.Steps == 0 && l.Band != 0 }

// warmUp returns the steps after which a chain's cost for each step is settled.
func (l Length) warmUp(job plan.Job) int64 {
	if !job.Method.Traits().TunesItself {
		return 0
	}
	return min(l.BurnIn, walk.MaxWarmUp)
}

func (l Length) expectedSteps(job plan.Job) float64 {
	if l.Auto() {
		return min(l.stepsForBand(job.AutocorrelationTime()), MaxSteps)
	}
	return float64(l.Steps)
}

// stepCost is that of one step of one chain.
func (l Length) stepCost(job plan.Job) float64 {
	if l.Keep {
		return job.TransitionCost() + job.CarryCost()
	}
	return job.TransitionCost()
}

// Check refuses a run that makes no sense or would take too much memory.
func (l Length) Check(jobs []plan.Job) error {
	if l.Auto() {
		if !(l.Band >= MinBand && l.Band <= MaxBand) {
			return fmt.Errorf("the noise band must be a KS distance from %g to %g, not %g", MinBand, MaxBand, l.Band)
		}
		if jobs[0].Descends() {
			return errors.New("at β = ∞ there is no verdict to wait for: give a number of steps")
		}
		l.Steps = l.BurnIn + 2*walk.KeptDraws*max(l.Thin, 1) // it never keeps more
	}
	switch {
	case l.Steps < 1 || l.Steps > MaxSteps:
		return fmt.Errorf("the number of steps must be from 1 to 1e15, not %d", l.Steps)
	case l.BurnIn < 0 || l.BurnIn >= l.Steps:
		return fmt.Errorf("the burn-in (%d) must be less than the steps (%d), which include it", l.BurnIn, l.Steps)
	case l.Chains < 1 || l.Chains > MaxChains:
		return fmt.Errorf("the number of chains must be from 1 to %d, not %d", MaxChains, l.Chains)
	case l.Thin < 0 || l.Thin > l.Steps-l.BurnIn:
		return fmt.Errorf("the thinning must be from 1 to %d, the number of draws in a chain, not %d", l.Steps-l.BurnIn, l.Thin)
	}
	total := 0.0
	for _, job := range jobs {
		total += float64(l.Chains) * l.chainBytes(job)
	}
	if total > MaxMemory {
		return fmt.Errorf("this run needs about %.1f GB, and the limit is %d GB: use fewer chains, a smaller size, or more thinning", total/(1<<30), MaxMemory>>30)
	}
	return nil
}

func (l Length) chainBytes(job plan.Job) float64 {
	const factorCopies, squareCopies = 10, 24
	numbers, factor := float64(squareCopies*job.P*job.P), 0.0
	if job.HasFactor() && (l.Keep || !job.OnSpectrum()) {
		factor = float64(job.N * max(job.P, 3))
	}
	numbers += factorCopies * factor
	if job.Metric == energy.Flat {
		numbers = float64(2 * job.N * job.N)
	}
	if options := l.options(job, 0); l.Keep { // twice, for the slices' growth
		draws := l.Steps - l.BurnIn
		numbers += 2 * (float64(draws/options.Thin)*float64(walk.FirstEigenvalue+job.P) + float64(draws/options.FactorThin)*factor)
	}
	return 8*numbers + float64(len(observable.Of(job.Gibbs))*stats.StreamBytes(l.Chains))
}

// Thinning returns the spacing of the draws that are kept.
func (l Length) Thinning() int64 {
	if l.Thin > 0 {
		return l.Thin
	}
	return max(1, (l.Steps-l.BurnIn+walk.KeptDraws/2)/walk.KeptDraws)
}

func (l Length) options(job plan.Job, index int) walk.Options {
	c := walk.Options{Index: index, Chains: l.Chains, BurnIn: l.BurnIn, Carry: l.Keep}
	if l.Auto() {
		c.Open = true
		if l.Keep {
			c.Thin, c.FactorThin = max(l.Thin, 1), max(l.Thin, 1)
		}
	} else if l.Keep {
		c.Thin = l.Thinning()
		rows, room := (l.Steps-l.BurnIn)/c.Thin, int64(max(1, walk.FactorBudget/(l.Chains*job.N*job.P)))
		c.FactorThin = c.Thin * ((rows + room - 1) / room)
	}
	return c
}

package laws

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
	"conewalk/internal/law/fits"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/walk"
	"conewalk/sampler"
	"conewalk/theory"
)

const (
	referenceChains = 4
	firstStage      = 400 // draws a chain
	// These are the bounds of Vehtari et al. (2021). Chains that have not met them
	// after refineBudget still give a law at roughRHat and 100 independent draws.
	usableESS, usableRHat = 400, 1.01
	roughRHat             = 1.05
	// After splitDraws, chains with an R-hat over splitRHat are taken to stay in separate modes.
	splitDraws, splitRHat = 2e4, 1.5
	// A fit with less than heavyFit of the mass gets no chain, and adds that mass to the law's error.
	heavyFit   = plan.DefaultTolerance
	wantedBand = 0.004
	// A usable law is refined for this much work, and sought for that much, in nanoseconds.
	refineBudget = 8e9
	searchBudget = 20e9
)

// referenceLaw runs HMC from every fit that has mass, in stages. There is no law
// unless its chains agree on every observable, but the fits are known even then.
func referenceLaw(ctx context.Context, g energy.Gibbs, improved func(Law)) (Law, error) {
	job, err := plan.New(sampler.Config{Gibbs: g, Method: sampler.HMC}, true, nil)
	if err != nil {
		return Law{}, err
	}
	if job.Unbounded {
		return Law{}, fmt.Errorf("%w, because E falls without bound as X grows; add a term that grows faster than the rest, such as norm(X)^2", theory.ErrImproper)
	}
	if job.TransitionCost()*referenceChains*(walk.OpenWarmUp+firstStage) > searchBudget {
		return Law{}, errors.New("the problem is too large for a reference run: judge several chains of the method hmc by their ESS and R-hat")
	}
	weighed, starts := fits.Weigh(ctx, job, heavyFit)
	leftOut := 0.0
	for _, f := range weighed {
		if f.Mass < heavyFit*weighed[0].Mass {
			leftOut += f.Mass
		}
	}
	law, err := sampleReference(ctx, referenceWalkers(job, starts), leftOut, func(stage Law) {
		stage.Fits = weighed
		improved(stage)
	})
	if err == nil || errors.As(err, new(UnsettledError)) { // a law that fails otherwise may have no masses
		law.Fits = weighed
	}
	return law, err
}

func sampleReference(ctx context.Context, walkers []*walk.Walker, leftOut float64, improved func(Law)) (Law, error) {
	spent := 0.0
	warmUp := warmUpOf(len(walkers))
	for steps := warmUp + firstStage; ; steps = (walkers[0].Steps() - warmUp) / 2 {
		spent += advanceAll(ctx, walkers, steps, 2*searchBudget-spent)
		if err := ctx.Err(); err != nil {
			return Law{}, err
		}
		t := walk.Pool(walkers...)
		switch worst := leastSettled(t); {
		case errors.Is(t.Err, task.ErrPanic):
			return Law{}, t.Err
		case t.Err != nil:
			return Law{}, fmt.Errorf("the reference run failed (%w): the energy may have no Gibbs law", t.Err)
		case slices.ContainsFunc(walkers, ranAway):
			return Law{}, errors.New("the reference run grew without bound: the energy may have no Gibbs law; add a term such as norm(X)^2")
		case settled(worst) || spent > refineBudget && worst.ESS >= stats.MinESS && worst.RHat <= roughRHat:
			law := lawOfTally(t, leftOut)
			if law.Within(wantedBand+2*leftOut) || spent > refineBudget {
				return law, nil
			}
			improved(law)
		case spent > searchBudget || t.Draws > splitDraws && worst.RHat > splitRHat && isSplit(walkers, worst):
			return Law{}, unsettled(walkers, worst)
		}
	}
}

// warmUpOf shares the warm-up of the usual four chains among more. Those start at
// their fits, so a third of the usual length still tunes them.
func warmUpOf(chains int) int64 {
	return int64(max(walk.OpenWarmUp*referenceChains/chains, walk.OpenWarmUp/3))
}

// advanceAll gives each walker the steps, or its share of the allowance if that
// ends first, and returns the work done.
func advanceAll(ctx context.Context, walkers []*walk.Walker, steps int64, allowance float64) float64 {
	spent := make([]float64, len(walkers))
	var all sync.WaitGroup
	for i, w := range walkers {
		all.Go(func() {
			// In slices, because the warm-up can make a step much more expensive.
			for end := w.Steps() + steps; w.Steps() < end && w.Chain() != nil && ctx.Err() == nil && spent[i] < allowance/float64(len(walkers)); {
				slice := min(end-w.Steps(), 50+steps/16)
				spent[i] += float64(slice) * w.StepCost()
				w.Advance(ctx, slice)
			}
		})
	}
	all.Wait()
	return floats.Sum(spent)
}

func ranAway(w *walk.Walker) bool {
	const growth = 1e10 // far beyond any tail that a run could explore
	return w.Chain().AppendEigenvalues(nil)[0] > growth*w.Job.Typical[0]
}

func settled(s walk.Series) bool { return s.ESS >= usableESS && s.RHat <= usableRHat }

// leastSettled returns the observable on which the chains agree least.
func leastSettled(t walk.Tally) walk.Series {
	all := t.All()
	worst := all[0]
	for _, s := range all[1:] {
		if !s.Constant && !settled(s) && (settled(worst) || s.RHat > worst.RHat) {
			worst = s
		}
	}
	return worst
}

func lawOfTally(t walk.Tally, leftOut float64) Law {
	law := sampledLaw(t.ECDF.At, t.Noise+leftOut)
	law.Others = map[observable.Name]Law{}
	for _, s := range t.Others {
		if s.Constant {
			law.Others[s.Observable] = Law{Missing: errors.New("it is constant apart from rounding")}
		} else {
			law.Others[s.Observable] = sampledLaw(s.ECDF.At, s.Noise+leftOut)
		}
	}
	return law
}

func referenceWalkers(job plan.Job, minima []trait.Minimum) []*walk.Walker {
	walkers := make([]*walk.Walker, max(len(minima), referenceChains))
	for i := range walkers {
		options := walk.Options{Purpose: plan.ForReference, Index: i, Chains: len(walkers), BurnIn: warmUpOf(len(walkers))}
		walkers[i] = walk.New(job.At(minima[i%len(minima)]), options)
	}
	return walkers
}

// LowBarrier is a fall in log density that chains cross with ease.
const LowBarrier = 2.5

// CrossingBeta returns a β at which chains cross a barrier that has that height at the given one.
func CrossingBeta(beta, barrier float64) float64 { return beta * min(LowBarrier/barrier, 0.5) }

// UnsettledError says that the reference chains did not come to agree.
type UnsettledError struct {
	Evidence string
	// Split says that they keep to separate modes. Otherwise they are only slow.
	Split bool
	// Barrier is the rise of βE on the straight way between split chains.
	Barrier float64
}

func (e UnsettledError) Error() string {
	if e.Split {
		return "the law has separate modes: " + e.Evidence
	}
	return "the reference run is too slow to give a law: " + e.Evidence
}

// isSplit tells chains in separate modes from slow ones. Both have a high R-hat, but
// a slow chain also has few independent draws of its own, and a trapped one has many.
func isSplit(walkers []*walk.Walker, worst walk.Series) bool {
	mixesAlone := func(w *walk.Walker) bool {
		return slices.ContainsFunc(walk.Pool(w).All(), func(s walk.Series) bool {
			return s.Observable == worst.Observable && s.ESS >= stats.MinESS
		})
	}
	return worst.RHat > roughRHat && !slices.ContainsFunc(walkers, func(w *walk.Walker) bool { return !mixesAlone(w) })
}

// unsettled explains why the chains gave no law.
func unsettled(walkers []*walk.Walker, worst walk.Series) error {
	name := worst.Observable.Symbol()
	if !isSplit(walkers, worst) {
		return UnsettledError{Evidence: fmt.Sprintf("its ESS for %s is only %s", name, number.Count(math.Max(worst.Effective(), 1)))}
	}
	evidence := fmt.Sprintf("reference chains that started apart disagree on %s, with R-hat %s", name, number.Fixed(worst.RHat, 2))
	job, first, barrier := walkers[0].Job, walkers[0].Chain().Factor(), 0.0
	for _, w := range walkers[1:] {
		barrier = max(barrier, descent.Barrier(job.Energy.Eval, first, w.Chain().Factor()))
	}
	return UnsettledError{evidence, true, job.Beta * barrier}
}

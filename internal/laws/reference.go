package laws

import (
	"context"
	"errors"
	"fmt"
	"math"

	"conewalk/energy"
	"conewalk/internal/gauss"
	"conewalk/internal/number"
	"conewalk/internal/plan"
	"conewalk/internal/task"
	"conewalk/internal/walk"
	"conewalk/sampler"
	"conewalk/theory"
)

const (
	referenceChains = 4
	firstStage      = 500 // draws a chain
	usualLeapfrogs  = 20
	usableESS       = 400
	usableRHat      = 1.01
	wantedBand      = 0.003
	// A usable law is refined for this much work, and sought for that much, in nanoseconds.
	refineBudget = 3e9
	searchBudget = 20e9
)

// referenceLaw runs HMC from scattered starts, in stages. It depends on the
// Gibbs law alone, not on the job's seed or method.
func referenceLaw(ctx context.Context, job plan.Job, improved func(Law)) (Law, error) {
	walkers, err := referenceWalkers(job.Gibbs)
	if err != nil {
		return Law{}, err
	}
	spent := 0.0
	for steps := int64(walk.OpenWarmUp + firstStage); ; steps = walkers[0].Steps() / 2 {
		for _, w := range walkers {
			// In slices, because the warm-up can make a step much dearer.
			for end := w.Steps() + steps; w.Steps() < end && w.Err() == nil && ctx.Err() == nil && spent < 2*searchBudget; {
				slice := min(end-w.Steps(), 50+steps/16)
				spent += float64(slice) * w.StepCost()
				w.Advance(ctx, slice)
			}
		}
		if err := ctx.Err(); err != nil {
			return Law{}, err
		}
		r := walk.Pool(walkers...)
		switch usable := r.ESS >= usableESS && r.RHat <= usableRHat; {
		case errors.Is(r.Err, task.ErrPanic):
			return Law{}, r.Err
		case r.Err != nil:
			return Law{}, fmt.Errorf("the reference run failed (%w): the energy may have no Gibbs law", r.Err)
		case usable:
			law := knownLaw(theory.Law{Kind: theory.Reference, CDF: r.ECDF.At, Error: r.Noise}, r.Noise <= wantedBand || spent > refineBudget)
			if law.Final {
				return law, nil
			}
			if improved != nil {
				improved(law)
			}
		case spent > searchBudget || r.Draws > 2e5 && !(r.RHat < 1.5):
			return Law{}, fmt.Errorf("the reference run did not converge (R-hat %s, ESS %s): the law has separate modes or very different scales, or does not exist",
				number.Fixed(r.RHat, 2), number.Count(r.ESS))
		}
	}
}

func referenceWalkers(g energy.Gibbs) ([]*walk.Walker, error) {
	job, err := plan.New(sampler.Config{Gibbs: g, Method: sampler.HMC}, true, nil)
	if err != nil {
		return nil, err
	}
	if usualLeapfrogs*job.StepCost()*referenceChains*(walk.OpenWarmUp+firstStage) > searchBudget {
		return nil, errors.New("the problem is too large for a reference run: compare with the method hmc by eye")
	}
	// A target has one basin. Other energies may have several, and chains that
	// start apart give that away by disagreeing.
	scatter := 0.7
	if energy.TraitsOf(g.Energy).Nearest != nil {
		scatter = 0
	}
	random := gauss.New(0, uint64(plan.ForReference))
	walkers := make([]*walk.Walker, referenceChains)
	for i := range walkers {
		job.Start = make([]float64, g.P)
		random.Fill(job.Start, scatter/3)
		for k, l := range job.Typical {
			job.Start[k] = l * math.Exp(job.Start[k]+scatter*(float64(i)-1.5))
		}
		course := walk.Course{Purpose: plan.ForReference, Index: i, Chains: referenceChains, BurnIn: walk.OpenWarmUp}
		walkers[i] = walk.New(job, course)
		if walkers[i].Err() != nil { // it started beyond a wall
			job.Start = nil
			walkers[i] = walk.New(job, course)
		}
	}
	return walkers, nil
}

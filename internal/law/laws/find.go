package laws

import (
	"context"
	"errors"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/law/observable"
	"conewalk/internal/law/spectrum"
	"conewalk/internal/run/plan"
	"conewalk/theory"
)

var errInterrupted = errors.New("interrupted before the law was known")

// Find returns the best law that there is for the job. A sampled law gets better
// as its run goes on; improved, unless nil, sees each stage before the last. If
// the context ends first, the law is not Final.
func Find(ctx context.Context, job plan.Job, improved func(Law)) Law {
	return Search(ctx, job, func(law Law) bool {
		if improved != nil {
			improved(law)
		}
		return true
	})
}

// Within returns the first stage of the law whose errors are all within the
// bound, or else the best.
func Within(ctx context.Context, job plan.Job, bound float64) Law {
	return Search(ctx, job, func(law Law) bool { return !law.Within(bound) })
}

// Search shows each stage before the last to wantsMore, and returns the one at
// which that, the work or the context ended. The stages depend on the Gibbs law
// alone, not on the job's seed or method.
func Search(ctx context.Context, job plan.Job, wantsMore func(Law) bool) Law {
	ctx, enough := context.WithCancel(ctx)
	defer enough()
	latest, open := Law{Missing: errInterrupted}, true
	last, err := search(ctx, job, func(law Law) {
		if open {
			latest, open = law, wantsMore(law)
		}
		if !open {
			enough()
		}
	})
	switch {
	case !open || err != nil && ctx.Err() != nil:
		return latest
	case err != nil:
		last = Law{Missing: err}
	}
	last.Final = true
	return last
}

// search takes D from a formula if there is one, and all else from sampling.
func search(ctx context.Context, job plan.Job, improved func(Law)) (law Law, err error) {
	defer task.Recover(&err)
	names := observable.Of(job.Gibbs)
	formula, err := theory.LawOf(ctx, job.Gibbs)
	if err != nil && !errors.Is(err, theory.ErrNoFormula) {
		return Law{}, err
	}
	var exact Law
	if err == nil {
		exact = knownLaw(formula)
		if len(names) == 1 && energy.QuadraticRate(job.Energy) > 0 { // it has one well, so sampling would add nothing
			return exact, nil
		}
		improved(exact.with(names, nil))
	}
	withExact := func(sampled Law) Law {
		if exact.Known() {
			sampled.Law, sampled.Low, sampled.High, sampled.Moments = exact.Law, exact.Low, exact.High, exact.Moments
		}
		return sampled
	}
	sample := referenceLaw
	if energy.TraitsOf(job.Energy).Phi != nil {
		sample = recalledEigenvalueLaw
	}
	law, err = sample(ctx, job.Gibbs, func(stage Law) { improved(withExact(stage)) })
	if err != nil && exact.Known() && ctx.Err() == nil && !errors.Is(err, task.ErrPanic) {
		return exact.with(names, err), nil
	}
	return withExact(law), err
}

// with returns the law of D alone. The others are missing for that reason, or
// pending if there is none.
func (l Law) with(names []observable.Name, missing error) Law {
	l.Others, l.Early = map[observable.Name]Law{}, missing == nil
	for _, name := range names[1:] {
		l.Others[name] = Law{Missing: missing}
	}
	return l
}

func eigenvalueLaw(ctx context.Context, g energy.Gibbs, improved func(Law)) (Law, error) {
	convert := func(found spectrum.Laws) Law {
		law := sampledLaw(found.D.CDF, found.D.Error)
		law.Layout = found.Layout
		if g.P > 1 {
			law.Others = map[observable.Name]Law{
				observable.Largest:  sampledLaw(found.Largest.CDF, found.Largest.Error),
				observable.Smallest: sampledLaw(found.Smallest.CDF, found.Smallest.Error),
			}
		}
		return law
	}
	found, err := spectrum.Sample(ctx, g, func(stage spectrum.Laws) { improved(convert(stage)) })
	if err != nil {
		return Law{}, err
	}
	return convert(found), nil
}

// Within reports whether every law that will be found has been, with an error
// within the bound.
func (l Law) Within(bound float64) bool {
	for _, other := range l.Others {
		if !other.Within(bound) {
			return false
		}
	}
	return !l.Pending() && !l.Early && !(l.Error > bound)
}

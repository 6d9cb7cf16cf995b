package laws

import (
	"context"
	"errors"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/law/observable"
	"conewalk/internal/run/plan"
	"conewalk/theory"
)

// FindOne returns the best law of one observable, and spares the work that only
// the others need: the sampling if a formula gives it, and the quadrature of D if
// it is an eigenvalue.
func FindOne(ctx context.Context, job plan.Job, name observable.Name) (law Law) {
	if job.Metric == energy.Flat && name != observable.D {
		return Law{Missing: errors.New("the flat baseline has no real eigenvalues: use the metrics e,bw"), Final: true}
	}
	name = name.Distinct(job.Gibbs)
	if name != observable.D && energy.TraitsOf(job.Energy).Phi != nil && !job.Descends() {
		law = bestEigenvalueLaw(ctx, job.Gibbs)
	} else {
		law = Search(ctx, job, func(stage Law) bool {
			wanted := stage.Of(name)
			return !wanted.Known() || wanted.Kind == theory.Reference
		})
	}
	law = law.Of(name)
	if law.Pending() {
		law.Missing = errInterrupted
	}
	return law
}

// bestEigenvalueLaw returns the last stage that the context allows.
func bestEigenvalueLaw(ctx context.Context, g energy.Gibbs) (latest Law) {
	defer task.Recover(&latest.Missing)
	last, err := eigenvalueLaw(ctx, g, func(stage Law) { latest = stage })
	if err != nil && ctx.Err() != nil {
		return latest
	}
	last.Missing, last.Final = err, true
	return last
}

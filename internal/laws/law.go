// Package laws finds what a job should converge to: by a formula where there is
// one, and by a reference run where there is not.
package laws

import (
	"context"
	"errors"
	"math"

	"conewalk/internal/plan"
	"conewalk/internal/task"
	"conewalk/theory"
)

// Law is the law of D as far as it is known. The zero value is still pending.
type Law struct {
	theory.Law
	// Low and High enclose all but a thousandth of it.
	Low, High float64
	// Missing says why there is no law.
	Missing error
	// Final says that no better law will follow.
	Final bool
}

func knownLaw(law theory.Law, final bool) Law {
	return Law{Law: law, Low: law.Quantile(0.0005), High: law.Quantile(0.9995), Final: final}
}

// Known reports whether there is a CDF.
func (l Law) Known() bool { return l.CDF != nil }

// Reason says why there is no CDF.
func (l Law) Reason() string {
	if l.Missing == nil {
		return "working out the law…"
	}
	return l.Missing.Error()
}

// Name says in words how far the law can be trusted.
func (l Law) Name() string {
	switch l.Kind {
	case theory.Approximate:
		return "approximate law"
	case theory.Reference:
		return "reference law"
	default:
		return "exact law"
	}
}

// Widen adds the law's own error to a noise band.
func (l Law) Widen(band float64) float64 {
	switch {
	case l.Kind == theory.Reference: // independent noise at the same level
		return math.Hypot(band, l.Error)
	case l.Error > 0:
		return band + l.Error
	}
	return band
}

// Find returns the best law that there is for the job. A reference law gets
// better as its run goes on; improved, unless nil, sees each stage before the last.
// If the context ends first, the law is not Final.
func Find(ctx context.Context, job plan.Job, improved func(Law)) Law {
	law, err := findLaw(ctx, job, improved)
	switch {
	case err == nil:
		return law
	case ctx.Err() != nil:
		return Law{Missing: errors.New("interrupted before the law was known")}
	}
	return Law{Missing: err, Final: true}
}

func findLaw(ctx context.Context, job plan.Job, improved func(Law)) (law Law, err error) {
	defer task.Recover(&err)
	formula, err := theory.LawOf(ctx, job.Gibbs)
	switch {
	case errors.Is(err, theory.ErrNoFormula):
		return referenceLaw(ctx, job, improved)
	case err != nil:
		return Law{}, err
	}
	return knownLaw(formula, true), nil
}

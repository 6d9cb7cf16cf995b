package anneal

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/law/spectrum"
	"conewalk/internal/numeric/descent"
)

// hop returns the factor after Metropolis jumps of single eigenvalues, or nil if
// none was taken. The volume favours large eigenvalues until long after the heat
// has stopped carrying them over a barrier, so diffusion alone freezes in the
// roomiest well and not the lowest. A jump lands anywhere among the wells,
// uniformly in log λ, and is weighed by the Gibbs density.
func (w wells) hop(ctx context.Context, g energy.Gibbs, y *mat.Dense, sweeps int64, random *rand.Rand) *mat.Dense {
	u, lambda, _ := descent.Axes(y)
	density, before := spectrum.New(g), slices.Clone(lambda)
	// A well at zero is found where the heat holds it.
	low, high := max(w.low, 1e-6*w.high), w.high
	for ; sweeps > 0 && ctx.Err() == nil; sweeps-- {
		for i, l := range lambda {
			tried := low * math.Pow(high/low, random.Float64())
			if density.LogConditional(lambda, i, tried)-density.LogConditional(lambda, i, l) > -random.ExpFloat64() {
				lambda[i] = tried
			}
		}
	}
	if slices.Equal(lambda, before) {
		return nil
	}
	return descent.Factor(u, lambda)
}

package energy

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/number"
)

const (
	// exactFit is the share of E(0) under which a residual is only rounding.
	exactFit = 1e-22
	// fallbackNoise is the noise, in typical entries, where the residual says nothing.
	fallbackNoise = 0.01
)

// leastSquares is an energy that is half a sum of squared residuals.
type leastSquares interface {
	Energy
	trait.Data
	// residuals returns the number ν of known cells that a fit of rank p leaves
	// free. It may be negative.
	residuals(p int) int
	minima(p int) []trait.Minimum
	cost(n, p int) float64
}

// fitTraits adds to t what all least-squares fits have in common.
func fitTraits(e leastSquares, t trait.Energy) trait.Energy {
	t.Size, t.Data, t.Minima, t.Cost = e.Size(), e, e.minima, e.cost
	t.AutoBeta = func(p int) trait.ImpliedBeta { return impliedBeta(e, p) }
	return t
}

// impliedBeta returns β = ν/2E for the best fit, at which each of its ν free
// residuals has the variance that the law gives it.
func impliedBeta(e leastSquares, p int) trait.ImpliedBeta {
	free, least := e.residuals(p), e.minima(p)[0].Energy
	atZero := e.Eval(mat.NewDense(e.Size(), 1, nil), mat.NewDense(e.Size(), 1, nil))
	n := trait.ImpliedBeta{DataNorm: math.Sqrt(2 * atZero)}
	switch {
	case free > 0 && least > exactFit*atZero:
		n.Beta = float64(free) / (2 * least)
		n.Rule = fmt.Sprintf("the noise that the best fit of rank %d leaves in its %d free residuals", p, free)
		return n
	case free > 0:
		n.Rule = fmt.Sprintf("rank %d fits exactly", p)
	default:
		n.Rule = fmt.Sprintf("rank %d leaves no free residual", p)
	}
	squares, cells, isMap := 0.0, 0.0, TraitsOf(e).Map
	for i := range e.Size() {
		for j := range e.Size() {
			if v := e.At(i, j); !math.IsNaN(v) && (i != j || !isMap) {
				squares, cells = squares+v*v, cells+1
			}
		}
	}
	n.Beta = 1 / (fallbackNoise * fallbackNoise * cmp.Or(squares/cells, 1))
	n.Rule += ", so the noise is set to " + number.Percent(fallbackNoise) + " of a typical entry"
	return n
}

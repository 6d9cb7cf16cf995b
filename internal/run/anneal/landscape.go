package anneal

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/gauss"
)

// ErrNoMinimum marks an energy that has no lowest value to find.
var ErrNoMinimum = errors.New("the energy has no minimum")

var errRunaway = fmt.Errorf("%w: it falls without end as X grows; add a term that rises, such as ‖X‖²", ErrNoMinimum)

// landscape is what a first look at an energy tells.
type landscape struct {
	heat       float64 // the temperature 1/β that carries a chain over its barriers
	barrier    bool    // the heat is the height of one
	attainable float64
	phi        profile // nil unless the energy is spectral
	wells      *wells  // nil unless φ has several
}

// melting is the heat that melts a fit, in units of the energy that each of its
// dimensions has gained from it.
const melting = 1.5

func survey(ctx context.Context, g energy.Gibbs) (land landscape, err error) {
	switch e := energy.TraitsOf(g.Energy); {
	case e.Phi != nil:
		land, err = surveyWells(e.Phi, g.P)
	case e.DIsResidual() && e.Minima != nil:
		land.attainable = e.Minima(g.P)[0].Energy
		land.heat = melting * g.Energy.Eval(mat.NewDense(g.N, 1, nil), mat.NewDense(g.N, 1, nil)) / float64(g.Dimension())
	default:
		land, err = surveyByDescent(ctx, g)
	}
	if !(land.heat > 0) || math.IsInf(land.heat, 1) {
		land.heat = 1
	}
	return land, err
}

// surveyByDescent learns about a program's own energy from a few descents.
func surveyByDescent(ctx context.Context, g energy.Gibbs) (landscape, error) {
	const descents, evals = 6, 400
	land, random, eval := landscape{attainable: math.Inf(1)}, gauss.New(0, 0), untilDone(ctx, g.Energy)
	y, grad, highest := mat.NewDense(g.N, g.P, nil), mat.NewDense(g.N, g.P, nil), math.Inf(-1)
	for range descents {
		random.Fill(y.RawMatrix().Data, 1/math.Sqrt(float64(g.N)))
		if start := eval(grad, y); math.Abs(start) <= math.MaxFloat64 {
			highest, land.attainable = max(highest, start), min(land.attainable, descent.Minimize(eval, y, evals).Energy)
		}
		if ranAway(y) {
			return land, errRunaway
		}
	}
	land.heat = melting * (highest - land.attainable) / float64(g.Dimension())
	return land, nil
}

func ranAway(y *mat.Dense) bool { return !(mat.Norm(y, 2) < 1e30) }

// untilDone makes the energy undefined once the context has ended, which ends a descent.
func untilDone(ctx context.Context, e energy.Energy) descent.Func {
	return func(grad, y *mat.Dense) float64 {
		if ctx.Err() != nil {
			return math.NaN()
		}
		return e.Eval(grad, y)
	}
}

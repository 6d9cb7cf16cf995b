package anneal

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/run/plan"
)

// ErrNoMinimum marks an energy that has no lowest value to find.
var ErrNoMinimum = errors.New("the energy has no minimum")

var errRunaway = fmt.Errorf("%w: it falls without end as X grows; add a term that rises, such as ‖X‖²", ErrNoMinimum)

// landscape is what a first look at an energy tells.
type landscape struct {
	heat       float64 // the temperature 1/β that carries a chain over its barriers
	barrier    bool    // the heat is the height of one
	attainable float64
	bottom     float64 // the eigenvalue at which φ is lowest
	phi        profile // nil unless the energy is spectral
	wells      *wells  // nil unless φ has several
}

// melting is the heat that melts a fit, in units of the energy that each of its
// dimensions has gained from it.
const melting = 1.5

// survey returns a heat of at most a quarter of that at which the energy has no Gibbs law.
func survey(g energy.Gibbs) (land landscape, err error) {
	const margin = 4
	if phi := energy.TraitsOf(g.Energy).Phi; phi != nil {
		land, err = surveyWells(phi, g.P)
	} else {
		found, err := plan.Survey(g)
		if err != nil {
			return land, err
		} else if found.Unbounded {
			return land, errRunaway
		}
		land.attainable, land.heat = found.Minima[0].Energy, melting*found.Depth/float64(g.Dimension())
		if !math.IsInf(found.LeastBeta, 1) {
			land.heat = min(land.heat, 1/(margin*found.LeastBeta))
		}
	}
	if !(land.heat > 0) || math.IsInf(land.heat, 1) {
		land.heat = 1
	}
	return land, err
}

// untilDone makes the energy undefined once the context has ended, which ends a descent.
func untilDone(ctx context.Context, e energy.Energy) descent.Func {
	return func(grad, y *mat.Dense) float64 {
		if ctx.Err() != nil {
			return math.NaN()
		}
		return e.Eval(grad, y)
	}
}

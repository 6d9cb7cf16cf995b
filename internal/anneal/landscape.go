package anneal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/descent"
	"conewalk/internal/gauss"
)

// ErrNoMinimum marks an energy that has no lowest value to find.
var ErrNoMinimum = errors.New("the energy has no minimum")

var errRunaway = fmt.Errorf("%w: it falls without end as X grows; add a term that rises, such as ‖X‖²", ErrNoMinimum)

// landscape is what a first look at an energy tells.
type landscape struct {
	heat       float64 // the temperature 1/β that carries a chain over its barriers
	barrier    bool    // the heat is the height of one
	attainable float64
}

// melting is the heat that melts a fit, in units of the energy that each of its
// dimensions has gained from it.
const melting = 1.5

func survey(ctx context.Context, g energy.Gibbs) (land landscape, err error) {
	switch e := energy.TraitsOf(g.Energy); {
	case e.Phi != nil:
		land, err = surveyWells(e.Phi, g.P)
	case e.Data != nil:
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

// surveyWells reads φ on a grid. The heat is the highest barrier between one of
// its lowest wells and the lowest, or with one well the height of its side.
func surveyWells(phi func(float64) (float64, float64), p int) (landscape, error) {
	const decades, perDecade, rivals = 30, 100, 8
	at := func(l float64) float64 {
		if value, _ := phi(l); !math.IsNaN(value) {
			return value
		}
		return math.Inf(1)
	}
	grid := floats.LogSpan(make([]float64, 2*decades*perDecade+1), math.Pow10(-decades), math.Pow10(decades))
	values := make([]float64, len(grid))
	for i, l := range grid {
		values[i] = at(l)
	}
	best := floats.MinIdx(values)
	switch least, nearZero := values[best], at(1e-150)-at(1e-300); {
	case math.IsInf(least, 1):
		return landscape{}, errors.New("the energy is undefined at every positive eigenvalue: correct the formula")
	case math.IsInf(at(1e-300), -1) || best == 0 && nearZero > 0 && nearZero >= at(1e-75)-at(1e-150):
		return landscape{}, fmt.Errorf("%w: it falls without end as an eigenvalue nears 0; add a term that rises there", ErrNoMinimum)
	case math.IsInf(least, -1) || values[len(values)-1] <= least:
		return landscape{}, fmt.Errorf("%w: it is lowest as an eigenvalue grows without end; add a term that rises, such as l^2", ErrNoMinimum)
	}
	var wells []int
	for i := range len(values) - 1 {
		if (i == 0 || values[i] < values[i-1]) && values[i] <= values[i+1] && !math.IsInf(values[i], 1) {
			wells = append(wells, i)
		}
	}
	slices.SortStableFunc(wells, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	land := landscape{attainable: float64(p) * values[best]}
	for _, well := range wells[:min(len(wells), rivals)] {
		if barrier := floats.Max(values[min(well, best):max(well, best)+1]) - values[well]; !math.IsInf(barrier, 1) {
			land.heat = max(land.heat, barrier)
		}
	}
	side := at(2*grid[best]) - values[best]
	if best == 0 {
		side = at(1) - values[best]
	}
	// Only rounding makes a barrier that is far lower than that.
	if land.barrier = land.heat > 0 && (land.heat > 1e-9*side || math.IsInf(side, 1)); !land.barrier {
		land.heat = side
	}
	return land, nil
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

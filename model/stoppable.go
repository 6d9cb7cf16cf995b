package model

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
)

// stoppable returns an energy that calls none of the program's code once the
// context has ended. That code may be slow, and a single step of HMC or a single
// plan can call it hundreds of times.
func stoppable(ctx context.Context, e energy.Energy) energy.Energy {
	check := func() {
		if ctx.Err() != nil {
			panic(task.ErrStopped)
		}
	}
	switch traits := energy.TraitsOf(e); {
	case traits.Custom:
		return &trait.Described{Traits: traits, Func: func(grad, y *mat.Dense) float64 {
			check()
			return e.Eval(grad, y)
		}}
	case traits.Phi != nil && traits.Rate == 0:
		spectral, _ := energy.NewSpectral(traits.Title, func(lambda float64) (value, slope float64) { // it is not nil
			check()
			return traits.Phi(lambda)
		})
		return spectral
	}
	return e
}

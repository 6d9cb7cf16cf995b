package laws

import (
	"context"
	"sync"

	"conewalk/energy"
	"conewalk/internal/base/trait"
)

const mostRemembered = 64

// memory holds the stages of the laws that were sought lately, since presets,
// lessons and runs with another seed, step or method return to the same few.
var memory = struct {
	sync.Mutex
	of map[question]answer
}{of: map[question]answer{}}

// question is a Gibbs law whose energy is given by its equation.
type question struct {
	equation string
	energy.Gibbs
}

// answer is as far as a search has come. If it is whole, the last stage is the best.
type answer struct {
	stages []Law
	whole  bool
}

// recalledEigenvalueLaw is [eigenvalueLaw], with the same stages, but it does no
// work unless it is asked for more than it has found before.
func recalledEigenvalueLaw(ctx context.Context, g energy.Gibbs, improved func(Law)) (Law, error) {
	q := question{energy.TraitsOf(g.Energy).Equation, g}
	q.Energy = nil
	if q.equation == trait.OwnEquation { // such a φ may change between runs
		return eigenvalueLaw(ctx, g, improved)
	}
	memory.Lock()
	known := memory.of[q]
	memory.Unlock()
	for i := 0; i < len(known.stages) && ctx.Err() == nil; i++ {
		if known.whole && i == len(known.stages)-1 {
			return known.stages[i], nil
		}
		improved(known.stages[i])
	}
	if err := ctx.Err(); err != nil {
		return Law{}, err
	}
	var stages []Law
	law, err := eigenvalueLaw(ctx, g, func(stage Law) {
		stages = append(stages, stage)
		if len(stages) > len(known.stages) {
			remember(q, answer{stages, false})
			improved(stage)
		}
	})
	if err == nil {
		remember(q, answer{append(stages, law), true})
	}
	return law, err
}

func remember(q question, a answer) {
	memory.Lock()
	defer memory.Unlock()
	before, listed := memory.of[q]
	if !listed && len(memory.of) >= mostRemembered {
		clear(memory.of)
	}
	if len(a.stages) > len(before.stages) {
		memory.of[q] = a
	}
}

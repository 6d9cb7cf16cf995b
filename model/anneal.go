package model

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/run/anneal"
)

// AnnealOptions says how hard to search.
type AnnealOptions struct {
	// Chains defaults to 100 for each metric.
	Chains int
	// Steps is the length of each chain, and defaults to 10,000.
	Steps int64
}

// Minimum is the lowest state that the chains of one metric found.
type Minimum struct {
	Metric energy.Metric
	// Energy is NaN, and Factor nil, if no chain finished.
	Energy float64
	Factor *mat.Dense // n×p, with X = YYᵀ
	// Reached counts the chains that ended as low, to six digits, and
	// DescentsReached the plain descents from the same starts that did.
	Reached, DescentsReached int
	// Energies holds the final energy of each chain that finished.
	Energies []float64
}

// Anneal looks for the lowest energy. Each chain starts at random, is cooled
// through values of β that suit the energy, and ends in descent. Of the
// experiment it uses only Energy, N, P, Metrics and Seed. The same seed gives
// the same results on any number of cores. If the context ends, Anneal returns
// what the finished chains found, with the error.
func Anneal(ctx context.Context, c Config, o AnnealOptions) ([]Minimum, error) {
	c.Energy = stoppable(ctx, c.Energy)
	var laws []energy.Gibbs
	for _, metric := range c.metrics() {
		laws = append(laws, energy.Gibbs{Energy: c.Energy, N: c.N, P: c.P, Metric: metric})
	}
	effort := anneal.Options{Chains: cmp.Or(o.Chains, anneal.DefaultChains), Steps: cmp.Or(o.Steps, anneal.DefaultSteps), Seed: c.Seed}
	results, err := anneal.Run(ctx, laws, effort, new(task.Meter))
	var minima []Minimum
	for _, r := range results {
		minima = append(minima, Minimum{r.Metric, r.Lowest, r.Best, r.Reached, r.DescentsReached, r.Energies})
	}
	return minima, cmp.Or(ctx.Err(), err)
}

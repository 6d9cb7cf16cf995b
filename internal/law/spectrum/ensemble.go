package spectrum

import (
	"context"
	"math"
	"runtime"
)

const chainCount = 8

// ensemble is several chains that started in different wells and share a table.
type ensemble struct {
	chains []*chain
	first  *table
	wells  Wells
	spent  float64 // in estimated nanoseconds
}

// newEnsemble returns chains that have run long enough to find the mass.
func newEnsemble(ctx context.Context, d Density, l landscape) (*ensemble, error) {
	first, basins := l.firstTable(d.p)
	if basins == 0 || !l.resolved {
		return nil, errTooSharp
	}
	e := &ensemble{first: first, wells: l.wells()}
	for i := range chainCount {
		e.chains = append(e.chains, newChain(d, first, i, i*max(basins, chainCount)/chainCount%basins, basins))
	}
	for _, sweeps := range []int{12, 12, 24} {
		if err := e.learn(ctx, sweeps); err != nil {
			return nil, err
		}
	}
	for _, c := range e.chains {
		for _, s := range c.sites {
			if math.IsInf(s.weight, 0) || math.IsNaN(s.weight) {
				return nil, errTooSharp
			}
		}
	}
	return e, nil
}

// run takes each chain through the sweeps, and calls visit after every one.
func (e *ensemble) run(ctx context.Context, sweeps int, visit func(index, sweep int, c *chain)) error {
	for index, c := range e.chains {
		for sweep := range sweeps {
			if sweep%16 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if sweep%256 == 0 {
				runtime.Gosched() // with every core busy, a key would wait for preemption
			}
			c.sweep()
			visit(index, sweep, c)
		}
		e.spent += float64(sweeps) * c.sweepCost()
	}
	return nil
}

// learn fits the table to where the chains go in the given sweeps.
func (e *ensemble) learn(ctx context.Context, sweeps int) error {
	var seen []float64
	err := e.run(ctx, sweeps, func(_, sweep int, c *chain) {
		if sweep >= sweeps/3 && sweep%2 == 0 {
			for _, s := range c.sites {
				seen = append(seen, s.u)
			}
		}
	})
	if err != nil {
		return err
	}
	fitted := e.first.fitted(seen)
	for _, c := range e.chains {
		c.adopt(fitted)
	}
	return nil
}

// sweepsFor returns the sweeps of each chain that take so many nanoseconds in all.
func (e *ensemble) sweepsFor(work float64) int {
	return int(work / (chainCount * e.chains[0].sweepCost()))
}

package spectrum

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"

	"conewalk/energy"
)

// The reasons, beside those of [Density.Support], why [Sample] returns no laws.
var (
	ErrNotSpectral = errors.New("sampling the eigenvalues alone needs a spectral energy, a finite β and the metric e or bw")
	ErrDisagree    = errors.New("chains of eigenvalues that started in different wells did not converge to the same law: lower β or p")
)

const (
	observables = 3
	// Sampling ends at wantedError, or at fairError after fairWork, or after
	// mostWork. Work is in estimated nanoseconds.
	wantedError = 0.003
	fairError   = 0.008
	fairWork    = 0.5e9
	mostWork    = 1.6e9
	// Above usableError the batches are too short to measure their own error.
	usableError = 0.06
	// A stage is shown once it has cut the error to this share.
	worthShowing = 0.7
	learnWork    = 4e6
	firstWork    = 12e6
)

// Laws holds the laws of D = ‖λ‖, of λ₁ and of λ_p under a spectral energy.
type Laws struct {
	D, Largest, Smallest Marginal
	Layout
}

// Sample finds the laws by sampling the eigenvalues alone, at a cost that does
// not depend on n. The result depends on g and nothing else. If improved is not
// nil, it sees the rougher stages before the last, each with its own error.
func Sample(ctx context.Context, g energy.Gibbs, improved func(Laws)) (Laws, error) {
	if err := g.Validate(); err != nil {
		return Laws{}, err
	}
	if energy.TraitsOf(g.Energy).Phi == nil || g.Metric == energy.Flat || math.IsInf(g.Beta, 1) {
		return Laws{}, ErrNotSpectral
	}
	d := New(g)
	support, err := d.Support()
	if err != nil {
		return Laws{}, err
	}
	e, err := newEnsemble(ctx, d, support.landscape)
	if err != nil {
		return Laws{}, err
	}
	// A first batch must outlast the autocorrelation, and each round adds a share to the run.
	const warmUp, shortestBatch, longestBatch, growth = 100, 32, 256, 6
	e.learn(ctx, max(e.sweepsFor(learnWork), warmUp))
	counted, sweeps := newCensus(e.wells), batches*min(max(e.sweepsFor(firstWork)/batches, shortestBatch), longestBatch)
	var pilot [observables][]float64
	e.run(ctx, sweeps, func(_, _ int, c *chain) {
		counted.add(c.sites)
		for k, x := range c.observe() {
			pilot[k] = append(pilot[k], x)
		}
	})
	if err := ctx.Err(); err != nil {
		return Laws{}, err
	}
	tallies := [observables]*tally{newTally(pilot[0]), newTally(pilot[1]), newTally(pilot[2])}
	extend := func(index, sweep int, c *chain) {
		for k, x := range c.observe() {
			tallies[k].add(index, x)
		}
		if sweep%4 == 0 { // neighbouring sweeps say little more
			counted.add(c.sites)
		}
	}
	for shown := math.Inf(1); ctx.Err() == nil; e.run(ctx, len(tallies[0].history[0])/growth, extend) {
		laws, agreed, gap := Laws{Layout: counted.layout()}, true, 0.0
		for k, m := range []*Marginal{&laws.D, &laws.Largest, &laws.Smallest} {
			var alike bool
			*m, alike = tallies[k].marginal()
			agreed, gap = agreed && alike, max(gap, m.Error)
		}
		switch usable := agreed && gap < usableError; {
		case usable && (gap <= wantedError || gap <= fairError && e.spent > fairWork || e.spent > mostWork):
			return laws, nil
		case e.spent > mostWork:
			return Laws{}, ErrDisagree
		case usable && improved != nil && gap < worthShowing*shown:
			shown = gap
			improved(laws)
		}
	}
	return Laws{}, ctx.Err()
}

// Survey returns a rough layout in a few milliseconds: its probabilities are
// good to about 0.05.
func (d Density) Survey(s Support) (Layout, error) {
	const work, leastSweeps = 1e6, 24
	e, err := newEnsemble(context.Background(), d, s.landscape)
	if err != nil {
		return Layout{}, err
	}
	counted := newCensus(e.wells)
	e.run(context.Background(), max(e.sweepsFor(work), leastSweeps), func(_, _ int, c *chain) { counted.add(c.sites) })
	return counted.layout(), nil
}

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
		e.learn(ctx, sweeps)
	}
	for _, c := range e.chains {
		if slices.ContainsFunc(c.sites, func(s site) bool { return math.IsInf(s.weight, 0) || math.IsNaN(s.weight) }) {
			return nil, cmp.Or(ctx.Err(), errTooSharp)
		}
	}
	return e, nil
}

// run takes each chain through the sweeps, and calls visit after every one.
// It stops short if the context ends.
func (e *ensemble) run(ctx context.Context, sweeps int, visit func(index, sweep int, c *chain)) {
	for index, c := range e.chains {
		for sweep := range sweeps {
			if sweep%16 == 0 && ctx.Err() != nil {
				return
			}
			if sweep%256 == 0 {
				runtime.Gosched() // with every core busy, a key would wait for preemption
			}
			c.sweep()
			visit(index, sweep, c)
		}
		e.spent += float64(sweeps) * c.sweepCost()
	}
}

// learn fits the table to where the chains go in the given sweeps.
func (e *ensemble) learn(ctx context.Context, sweeps int) {
	var seen []float64
	e.run(ctx, sweeps, func(_, sweep int, c *chain) {
		if sweep >= sweeps/3 && sweep%2 == 0 {
			for _, s := range c.sites {
				seen = append(seen, s.u)
			}
		}
	})
	fitted := e.first.fitted(seen)
	for _, c := range e.chains {
		c.adopt(fitted)
	}
}

// sweepsFor returns the sweeps of each chain that take so many nanoseconds in all.
func (e *ensemble) sweepsFor(work float64) int {
	return int(work / (chainCount * e.chains[0].sweepCost()))
}

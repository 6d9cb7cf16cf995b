package spectrum

import (
	"context"
	"errors"
	"math"

	"conewalk/energy"
)

// The reasons, beside those of [Density.Support], why [Sample] returns no laws.
var (
	ErrNotSpectral = errors.New("the eigenvalues have no law of their own: it needs a spectral energy, a finite β and the metric e or bw")
	ErrDisagree    = errors.New("chains of eigenvalues that started in different wells did not come to agree: lower β or p")
)

const (
	observables = 3
	// A chain holds from leastBatches to twice as many.
	leastBatches = 8
	// Sampling ends at wantedError, or at fairError after fairWork, or after
	// mostWork. Work is in estimated nanoseconds.
	wantedError = 0.003
	fairError   = 0.008
	fairWork    = 0.5e9
	mostWork    = 1.6e9
	// Above usableError the batches are too short to measure their own error.
	usableError = 0.06
	learnWork   = 4e6
	firstWork   = 12e6
)

// Laws holds the laws of D = ‖λ‖, of λ₁ and of λ_p under a spectral energy.
type Laws struct {
	D, Largest, Smallest Marginal
	Layout
}

// Error returns the largest error of the three CDFs.
func (l Laws) Error() float64 { return max(l.D.Error, l.Largest.Error, l.Smallest.Error) }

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
	return e.sample(ctx, improved)
}

func (e *ensemble) sample(ctx context.Context, improved func(Laws)) (Laws, error) {
	r, err := e.firstRecord(ctx)
	for shown := math.Inf(1); err == nil; err = r.extend(ctx, e) {
		laws, agreed := r.laws()
		gap := laws.Error()
		switch usable := agreed && gap < usableError; {
		case usable && (gap <= wantedError || gap <= fairError && e.spent > fairWork || e.spent > mostWork):
			return laws, nil
		case e.spent > mostWork:
			return Laws{}, ErrDisagree
		case usable && improved != nil && gap < 0.7*shown:
			shown = gap
			improved(laws)
		}
	}
	return Laws{}, err
}

// record is what the chains have seen since their table was fixed.
type record struct {
	tallies [observables]*tally
	counted *census
	draws   [][]float64
	length  int // of a batch, in sweeps
}

// firstRecord ends the warm-up, and runs the batches whose values set the bins.
func (e *ensemble) firstRecord(ctx context.Context) (r *record, err error) {
	if err := e.learn(ctx, max(e.sweepsFor(learnWork), 100)); err != nil {
		return nil, err
	}
	r = &record{counted: newCensus(e.wells), length: min(max(e.sweepsFor(firstWork)/leastBatches, 32), 256)}
	var pilot [observables][]float64
	sweeps := r.length * leastBatches
	r.draws, err = e.survey(ctx, sweeps, r.counted, func(_ int, c *chain) {
		for k, x := range c.observe() {
			pilot[k] = append(pilot[k], x)
		}
	})
	if err != nil {
		return nil, err
	}
	for k, values := range pilot {
		r.tallies[k] = newTally(values)
		for range leastBatches {
			r.tallies[k].open()
		}
		for i, x := range values {
			r.tallies[k].add(i/sweeps, i%sweeps/r.length, x)
		}
	}
	return r, nil
}

// extend adds two batches to each chain.
func (r *record) extend(ctx context.Context, e *ensemble) error {
	next := len(r.tallies[0].batches[0])
	for _, t := range r.tallies {
		t.open()
		t.open()
	}
	err := e.run(ctx, 2*r.length, func(index, sweep int, c *chain) {
		for k, x := range c.observe() {
			r.tallies[k].add(index, next+sweep/r.length, x)
		}
		if sweep%4 == 0 {
			r.counted.add(c.sites)
		}
	})
	if next+2 == 2*leastBatches {
		r.length *= 2
		for _, t := range r.tallies {
			t.halve()
		}
	}
	return err
}

func (r *record) laws() (laws Laws, agreed bool) {
	laws.Layout, agreed = Layout{r.counted.wells, r.counted.arrangements(), r.draws}, true
	for k, m := range []*Marginal{&laws.D, &laws.Largest, &laws.Smallest} {
		var alike bool
		*m, alike = r.tallies[k].marginal()
		agreed = agreed && alike
	}
	return laws, agreed
}

package anneal

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/minima"
	"conewalk/internal/run/plan"
)

// The defaults and limits of a search.
const (
	DefaultChains = 100
	DefaultSteps  = 10_000
	MaxChains     = 100_000
	MaxSteps      = 1e12
	MaxEntries    = 2_000_000 // of a factor
	// Fewer chains run at once than there are cores if they would pass maxMemory.
	maxMemory    = 2 << 30
	factorCopies = 4*descent.History + 24
)

// Options says how hard to search.
type Options struct {
	Chains int
	Steps  int64 // of each chain
	Seed   uint64
}

// Check refuses a search that makes no sense or would take too much memory.
func (o Options) Check(n, p int) error {
	switch {
	case o.Chains < 1 || o.Chains > MaxChains:
		return fmt.Errorf("the number of chains must be from 1 to %d, not %d", MaxChains, o.Chains)
	case o.Steps < 1 || o.Steps > MaxSteps:
		return fmt.Errorf("the number of steps must be from 1 to 1e12, not %d", o.Steps)
	case float64(n)*float64(p) > MaxEntries:
		return fmt.Errorf("annealing keeps the n×p factor of X, and n·p is limited to %d: lower n or p", MaxEntries)
	}
	return nil
}

// work estimates the nanoseconds that the chains of a job take, with their descents.
func (o Options) work(job plan.Job) float64 {
	return 2 * float64(o.Chains) * float64(o.Steps) * job.StepCost()
}

// Result is what the chains of one metric found.
type Result struct {
	Metric    energy.Metric
	Hot, Cold float64
	// Energies holds the final energy of each chain that finished, and Descents
	// that of plain descent from the same start.
	Energies, Descents []float64
	// Lowest is the least energy that is known, from these chains, those of the other
	// metrics or the search for minima. It is NaN if no chain finished. Best is its
	// factor, with orthogonal columns, the longest first.
	Lowest float64
	Best   *mat.Dense
	// Settled says that the last descent to Best could go no lower.
	Settled bool
	// Reached and DescentsReached count the ends that are as low, to six digits.
	Reached, DescentsReached int
	// Retries counts the stages that blew up, and were taken again with a shorter step.
	Retries int
}

// Run anneals each law in turn, whatever its β. The same seed gives the same
// results on any number of cores. If the context ends, the results are of the
// chains that had finished.
func Run(ctx context.Context, laws []energy.Gibbs, o Options, meter *task.Meter) ([]Result, error) {
	var coolings []cooling
	for _, g := range laws {
		if err := o.Check(g.N, g.P); err != nil {
			return nil, err
		}
		s, err := newSchedule(ctx, g, true)
		if err != nil {
			return nil, err
		}
		c := cooling{Schedule: s, job: s.rungs[0], steps: o.Steps, meter: meter}
		c.job.Seed = o.Seed
		coolings = append(coolings, c)
		meter.Expect(o.work(c.job))
	}
	var results []Result
	for _, c := range coolings {
		r, err := c.run(ctx, o.Chains)
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	for i, c := range coolings {
		if r := &results[i]; r.Best != nil {
			for _, other := range results {
				r.adopt(trait.Minimum{Factor: other.Best, Energy: other.Lowest}, c.slack())
			}
			r.conclude(c.slack())
		}
	}
	return results, nil
}

func (c cooling) run(ctx context.Context, chains int) (Result, error) {
	annealed, descended := slices.Repeat([]float64{math.NaN()}, chains), slices.Repeat([]float64{math.NaN()}, chains)
	r, bestIndex := Result{Metric: c.job.Metric, Hot: c.Hot, Cold: c.Cold, Lowest: math.NaN()}, 0
	var mu sync.Mutex
	all, ctx := errgroup.WithContext(ctx)
	all.SetLimit(min(runtime.GOMAXPROCS(0), max(1, maxMemory/(8*factorCopies*c.job.N*c.job.P))))
	for i := 0; i < chains && ctx.Err() == nil; i++ {
		all.Go(func() (err error) {
			defer task.Recover(&err)
			cooled, plain := c.follow(ctx, i, c.Beta), c.follow(ctx, i, func(float64) float64 { return math.Inf(1) })
			if ctx.Err() != nil {
				return nil //nolint:nilerr // an unfinished chain is left out
			}
			mu.Lock()
			defer mu.Unlock()
			annealed[i], descended[i], r.Retries = cooled.Energy, plain.Energy, r.Retries+cooled.retries
			for _, e := range []end{cooled, plain} {
				if minima.RanAway(e.factor) {
					return errRunaway
				}
				if r.Best == nil || e.Energy < r.Lowest || e.Energy == r.Lowest && i < bestIndex {
					r.Lowest, r.Best, r.Settled, bestIndex = e.Energy, e.factor, e.Converged, i
				}
			}
			return nil
		})
	}
	if err := all.Wait(); err != nil && !errors.Is(err, task.ErrStopped) {
		return r, err
	}
	if r.Best == nil {
		return r, nil
	}
	r.Energies, r.Descents = slices.DeleteFunc(annealed, math.IsNaN), slices.DeleteFunc(descended, math.IsNaN)
	r.adopt(c.known(r.Best), c.slack())
	return r, nil
}

// slack returns how far above the lowest energy an end still counts as reaching
// it. A residual is compared by its digits, unless the fit is exact. Any other
// energy has no natural zero, so the problem's scale serves.
func (c cooling) slack() float64 {
	switch {
	case !energy.TraitsOf(c.job.Energy).DIsResidual():
		return 1e-6/c.Hot + 1e-12*math.Abs(c.Attainable)
	case c.Attainable*c.Hot < 1e-22:
		return 1e-12 / c.Hot
	}
	return 1e-6 * c.Attainable
}

// known returns the lowest minimum that was known before the chains ran. A spectral
// energy leaves the eigenvectors open, and gets those of y.
func (c cooling) known(y *mat.Dense) trait.Minimum {
	if c.phi == nil {
		return c.job.Minima[0]
	}
	u, _, _ := descent.Axes(y)
	return trait.Minimum{Factor: descent.Factor(u, slices.Repeat([]float64{c.bottom}, c.job.P)), Energy: c.Attainable}
}

// adopt takes m as the best if it is clearly lower.
func (r *Result) adopt(m trait.Minimum, slack float64) {
	if m.Energy < r.Lowest-slack {
		r.Lowest, r.Best, r.Settled = m.Energy, m.Factor, true
	}
}

func (r *Result) conclude(slack float64) {
	for i, e := range r.Energies {
		if e <= r.Lowest+slack {
			r.Reached++
		}
		if r.Descents[i] <= r.Lowest+slack {
			r.DescentsReached++
		}
	}
	_, _, axes := descent.Axes(r.Best)
	var turned mat.Dense
	turned.Mul(r.Best, axes)
	r.Best = &turned
}

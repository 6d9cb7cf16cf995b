package live

import (
	"errors"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/run/anneal"
	"conewalk/internal/run/walk"
)

const (
	// β is raised at least this many times, and the path notes at most three times as many.
	coolingStages = 100
	// The draws of this share of a cooling are near enough in β to be shown together.
	recentShare = 0.03
	// A cooling that blows up begins again with half the step, this many times.
	maxReheatings = 5
)

var errCooling = errors.New("cooling: there is no verdict until β stops changing")

// Cooler says how to cool a chain.
type Cooler struct {
	Schedule *anneal.Schedule
	Steps    int64
}

// Rounded returns 0 for an energy that is nothing beside the heat of the cold β.
func (c Cooler) Rounded(e float64) float64 {
	if math.Abs(e)*c.Schedule.Cold < 1e-6 {
		return 0
	}
	return e
}

// Cooling is how far a chain has come from the hot β to the cold one.
type Cooling struct {
	Cooler
	Share float64
	Path  []CoolingPoint
	// Minimum is the energy to which descent leads from the end, or NaN.
	Minimum float64
	// Over says that β is still again. The path stays until the next change.
	Over bool
}

// CoolingPoint is a point of a cooling.
type CoolingPoint struct{ Beta, Energy float64 }

func (w *worker) isCooling() bool { return w.cooling.Schedule != nil && !w.cooling.Over }

// cool sets β and Δt for the next steps, and returns how many of them to take.
func (w *worker) cool(steps int64) int64 {
	c := &w.cooling
	if w.walker.Chain() == nil && w.reheatings < maxReheatings {
		job := w.order.job
		job.Start, c.Path = nil, nil
		w.walker, w.reheatings = walk.New(job, w.options()), w.reheatings+1
		w.record = newRecord(w.walker, nil)
	}
	chain, job := w.walker.Chain(), &w.walker.Job
	if chain == nil {
		return steps
	}
	share := min(float64(w.walker.Steps())/float64(c.Steps), 1)
	if share == 1 && c.Share < 1 {
		c.Minimum = localMinimum(w.walker)
	}
	c.Share = share
	if last := len(c.Path) - 1; w.walker.Steps() > 0 && (last < 0 || job.Beta > c.Path[last].Beta && c.Share*3*coolingStages > float64(last)) {
		c.Path = append(c.Path, CoolingPoint{job.Beta, chain.Energy()})
	}
	beta, dt := c.Schedule.Beta(c.Share), w.order.job.Dt
	if job.Metric != energy.Flat { // whose step does not depend on β
		dt = math.Ldexp(c.Schedule.Dt(beta), -w.reheatings)
	}
	if chain.Retune(beta, dt, job.Curvature) == nil {
		job.Beta, job.Dt = beta, dt
	}
	return min(steps, max(c.Steps/coolingStages, 1))
}

// localMinimum descends from a copy of the state, if that is quick.
func localMinimum(w *walk.Walker) float64 {
	const budget, leastEvals, mostEvals = 3e8, 50, 2000 // nanoseconds, and evaluations
	evals := budget / (w.Job.StepCost() + w.Job.CarryCost())
	if !w.Job.HasFactor() || evals < leastEvals {
		return math.NaN()
	}
	return descent.Minimize(w.Job.Energy.Eval, w.Chain().Factor(), int(min(evals, mostEvals))).Energy
}

// addCooling notes the path, and while it lasts drops the factors of hotter times.
func (s *Snapshot) addCooling(c Cooling) {
	if c.Schedule == nil {
		return
	}
	if s.Cooling = &c; !c.Over {
		s.Kept = slices.Clone(s.Kept)
		s.Kept[0].Factors = s.Kept[0].Factors.After(s.Steps - int64(recentShare*float64(c.Steps)))
	}
}

// Cooling reports whether the last order was to cool.
func (s *Session) Cooling() bool { return len(s.workers) > 0 && s.workers[0].cooler.Schedule != nil }

// LowestMinimum returns the lowest energy that is known, or that one of the cooled chains has reached.
func LowestMinimum(chains []*Snapshot) float64 {
	lowest := math.Inf(1)
	for _, c := range chains {
		if c != nil && c.Cooling != nil {
			lowest = min(lowest, c.Cooling.Schedule.Attainable)
			if c.Cooling.Minimum < lowest {
				lowest = c.Cooling.Minimum
			}
		}
	}
	return lowest
}

// FrozeAbove reports whether a cooling left the chain in a minimum that is higher
// than the given one by more than its thermal energy, N/2β.
func (s *Snapshot) FrozeAbove(lowest float64) bool {
	return s.Cooling != nil && (s.Cooling.Minimum-lowest)*s.Cooling.Schedule.Cold > float64(s.Job.Dimension())/2
}

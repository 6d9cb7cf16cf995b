// Package anneal looks for the lowest energy by cooling Langevin chains.
package anneal

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
)

const (
	// The cold β is this many times the hot one. A barrier of known height is
	// closed much sooner, and the steps are better spent while it is open.
	coolingRatio, barrierRatio = 3000, 30
	// The lowest well outweighs the volume of the others once β is sorting·n over
	// the gap between them, which is followed up to maxRatio times the hot β.
	sorting, maxRatio = 30, 1e6
	// The step is planned at this many values of β to a decade.
	rungsPerDecade = 2
)

// Schedule says how to cool one problem under one metric. It is safe for concurrent use.
type Schedule struct {
	// At the β Hot a chain roams among the minima, and at Cold it is frozen in one.
	Hot, Cold float64
	// Attainable is an energy that the problem is known to reach, or NaN.
	Attainable float64

	gibbs  energy.Gibbs
	phi    profile
	bottom float64 // the eigenvalue at which φ is lowest
	wells  *wells  // set if the chains jump among them
	mu     sync.Mutex
	rungs  map[int]plan.Job
}

// NewSchedule ignores the law's β. It plans the problem at about eight others,
// so it takes as long as eight changes of β do.
func NewSchedule(ctx context.Context, g energy.Gibbs) (*Schedule, error) {
	return newSchedule(ctx, g, false)
}

// newSchedule cools further for chains that can jump, which no barrier freezes.
func newSchedule(ctx context.Context, g energy.Gibbs, jumping bool) (s *Schedule, err error) {
	defer task.Recover(&err)
	g.Beta = 1
	if err := cmp.Or(g.Validate(), plan.CheckSize(g.N, g.P)); err != nil {
		return nil, err
	}
	if g.Metric == energy.Flat {
		return nil, errors.New("the flat baseline leaves the PSD matrices, so it cannot be annealed: use the metrics e,bw")
	}
	land, err := survey(g)
	if err != nil {
		return nil, err
	}
	const hottest, coldest = 1e-45, 1e40
	s = &Schedule{Hot: min(max(1/land.heat, hottest), coldest), Attainable: land.attainable, gibbs: g, phi: land.phi, bottom: land.bottom, rungs: map[int]plan.Job{}}
	s.Cold = coolingRatio * s.Hot
	if land.barrier {
		s.Cold = barrierRatio * s.Hot
	}
	if jumping && land.wells != nil {
		s.wells = land.wells
		s.Cold = min(max(s.Cold, sorting*float64(g.N)/s.wells.gap), maxRatio*s.Hot)
	}
	for k := 0; k <= s.rungOf(s.Cold)+1; k++ {
		if _, err := s.rung(k); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
	}
	return s, nil
}

// Beta returns β when the given share of the cooling is done. It rises geometrically.
func (s *Schedule) Beta(share float64) float64 { return s.Hot * math.Pow(s.Cold/s.Hot, share) }

// Dt returns a stable step for the metric's Langevin scheme at β. From Hot to
// Cold it only looks the step up, and beyond them it plans one and remembers it.
func (s *Schedule) Dt(beta float64) float64 {
	if math.IsInf(beta, 1) { // descent may begin anywhere
		return min(s.Dt(s.Hot), s.Dt(s.Cold))
	}
	dt, k := math.Inf(1), s.rungOf(beta)
	for _, k := range []int{k, k + 1} {
		job, err := s.rung(k)
		if err != nil {
			job, _ = s.rung(min(max(k, 0), s.rungOf(s.Cold))) // NewSchedule has planned it
		}
		dt = min(dt, job.Dt)
	}
	return dt
}

func (s *Schedule) rungOf(beta float64) int {
	return int(math.Floor(rungsPerDecade * math.Log10(beta/s.Hot)))
}

// rung returns the job at the k-th planned β, with the step for a search.
func (s *Schedule) rung(k int) (plan.Job, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if job, known := s.rungs[k]; known {
		return job, nil
	}
	g := s.gibbs
	g.Beta = s.Hot * math.Pow(10, float64(k)/rungsPerDecade)
	job, err := plan.New(sampler.Config{Gibbs: g}, true, nil)
	if err == nil {
		job.Dt = job.SearchDt()
		s.rungs[k] = job
	}
	return job, err
}

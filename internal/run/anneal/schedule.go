// Package anneal looks for the lowest energy by cooling Langevin chains.
package anneal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/numeric/descent"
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
	// Attainable is an energy that the problem is known to reach.
	Attainable float64

	landscape
	gibbs energy.Gibbs
	mu    sync.Mutex
	rungs map[int]plan.Job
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
	s = &Schedule{Hot: min(max(1/land.heat, hottest), coldest), Attainable: land.attainable, landscape: land, gibbs: g, rungs: map[int]plan.Job{}}
	s.Cold = coolingRatio * s.Hot
	if land.barrier {
		s.Cold = barrierRatio * s.Hot
	}
	if jumping && land.wells != nil {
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

// ErrNoMinimum marks an energy that has no lowest value to find.
var ErrNoMinimum = errors.New("the energy has no minimum")

var errRunaway = fmt.Errorf("%w: it decreases without bound as X grows; add a term that increases, such as ‖X‖²", ErrNoMinimum)

// landscape is what a first look at an energy tells.
type landscape struct {
	heat       float64 // the temperature 1/β that carries a chain over its barriers
	barrier    bool    // the heat is the height of one
	attainable float64
	bottom     float64 // the eigenvalue at which φ is lowest
	phi        profile // nil unless the energy is spectral
	wells      *wells  // nil unless φ has several
}

// melting is the heat that melts a fit, in units of the energy that each of its
// dimensions has gained from it.
const melting = 1.5

// survey returns a heat of at most a quarter of that at which the energy has no Gibbs law.
func survey(g energy.Gibbs) (land landscape, err error) {
	const margin = 4
	if phi := energy.TraitsOf(g.Energy).Phi; phi != nil {
		land, err = surveyWells(phi, g.P)
	} else if found, err := plan.Survey(g); err != nil || found.Unbounded {
		return land, cmp.Or(err, errRunaway)
	} else {
		land.attainable, land.heat = found.Minima[0].Energy, melting*found.Depth/float64(g.Dimension())
		if !math.IsInf(found.LeastBeta, 1) {
			land.heat = min(land.heat, 1/(margin*found.LeastBeta))
		}
	}
	if !(land.heat > 0) || math.IsInf(land.heat, 1) {
		land.heat = 1
	}
	return land, err
}

// untilDone makes the energy undefined once the context has ended, which ends a descent.
func untilDone(ctx context.Context, e energy.Energy) descent.Func {
	return func(grad, y *mat.Dense) float64 {
		if ctx.Err() != nil {
			return math.NaN()
		}
		return e.Eval(grad, y)
	}
}

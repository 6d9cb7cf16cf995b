package laws

import (
	"context"
	"errors"
	"maps"
	"math"
	"sync"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/base/trait"
	"conewalk/internal/law/observable"
	"conewalk/internal/law/spectrum"
	"conewalk/internal/run/plan"
	"conewalk/theory"
)

// ErrInterrupted says that the context ended before the first stage.
var ErrInterrupted = errors.New("interrupted before the law was known")

// Goal says when [Find] may stop. The zero value asks for the best law of every observable.
type Goal struct {
	// Enough sees each stage before the last, and ends the search by returning true.
	Enough func(Law) bool
	// skipFormula spares the quadrature of D, which can take longer than the sampling.
	skipFormula bool
}

// Within asks for the first stage whose errors are all within the bound.
func Within(bound float64) Goal {
	return Goal{Enough: func(law Law) bool { return law.Within(bound) }}
}

// BestOf asks for the best law of one observable, and for no work that only the others need.
func BestOf(name observable.Name) Goal {
	exact := func(law Law) bool { return law.Of(name).Known() && law.Of(name).Kind != theory.Reference }
	return Goal{Enough: exact, skipFormula: name != observable.D}
}

// Find returns the law of a job. A sampled law improves in stages, which depend on
// the Gibbs law alone and not on a seed or a method. The result is the stage at which
// the goal was met or the context ended, or else the best, which is Final.
func Find(ctx context.Context, g energy.Gibbs, goal Goal) Law {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	latest, done := Law{Missing: ErrInterrupted}, false
	show := func(stage Law) {
		if !done {
			latest, done = stage, stage.Final || goal.Enough != nil && goal.Enough(stage)
		}
		if done {
			stop()
		}
	}
	key := keyOf(g)
	cached := key.stages()
	for _, stage := range cached {
		show(stage)
	}
	if done {
		return latest
	}
	// The search begins again, and passes in silence through the stages that were cached.
	var stages []Law
	add := func(stage Law) {
		if stages = append(stages, stage); !goal.skipFormula {
			key.store(stages)
		}
		if len(stages) > len(cached) || stage.Final {
			show(stage)
		}
	}
	last, err := search(ctx, g, goal.skipFormula, add)
	if err != nil {
		last = Law{Missing: err, Fits: last.Fits}
	}
	if last.Final = true; err == nil || ctx.Err() == nil {
		add(last)
	}
	return latest
}

// search takes D from a formula if there is one, and all else from sampling.
func search(ctx context.Context, g energy.Gibbs, skipFormula bool, improved func(Law)) (law Law, err error) {
	defer task.Recover(&err)
	sample := referenceLaw
	if energy.TraitsOf(g.Energy).Phi != nil {
		sample = eigenvalueLaw
		if skipFormula && !math.IsInf(g.Beta, 1) {
			return sample(ctx, g, improved)
		}
	}
	names := observable.Of(g)
	formula, err := theory.LawOf(ctx, g)
	if err != nil && !errors.Is(err, theory.ErrNoFormula) {
		return Law{}, err
	}
	var exact Law
	if err == nil {
		exact = knownLaw(formula)
		if len(names) == 1 && energy.QuadraticRate(g.Energy) > 0 { // it has one well, so sampling would add nothing
			return exact, nil
		}
		improved(exact.alone(names, nil))
	}
	withExact := func(sampled Law) Law {
		if exact.Known() {
			sampled.Law, sampled.Low, sampled.High, sampled.Moments = exact.Law, exact.Low, exact.High, exact.Moments
		}
		return sampled
	}
	law, err = sample(ctx, g, func(stage Law) { improved(withExact(stage)) })
	if err != nil && exact.Known() && ctx.Err() == nil && !errors.Is(err, task.ErrPanic) {
		return exact.alone(names, err), nil
	}
	return withExact(law), err
}

// alone returns the law of D alone. The others are missing for that reason, or
// pending if there is none.
func (l Law) alone(names []observable.Name, missing error) Law {
	l.Others, l.Early = map[observable.Name]Law{}, missing == nil
	for _, name := range names[1:] {
		l.Others[name] = Law{Missing: missing}
	}
	return l
}

func eigenvalueLaw(ctx context.Context, g energy.Gibbs, improved func(Law)) (Law, error) {
	convert := func(found spectrum.Laws) Law {
		law := sampledLaw(found.D.CDF, found.D.Error)
		law.Layout = found.Layout
		if g.P > 1 {
			law.Others = map[observable.Name]Law{
				observable.Largest:  sampledLaw(found.Largest.CDF, found.Largest.Error),
				observable.Smallest: sampledLaw(found.Smallest.CDF, found.Smallest.Error),
			}
		}
		return law
	}
	found, err := spectrum.Sample(ctx, g, func(stage spectrum.Laws) { improved(convert(stage)) })
	if err != nil {
		return Law{}, err
	}
	return convert(found), nil
}

// Within reports whether every law that will be found has been, with an error
// within the bound.
func (l Law) Within(bound float64) bool {
	for _, other := range l.Others {
		if !other.Within(bound) {
			return false
		}
	}
	return !l.Pending() && !l.Early && !(l.Error > bound)
}

// cacheSize is more laws than a session of presets, lessons and changes of β visits.
const cacheSize = 64

// cache holds the stages of recent laws, as far as each was worked out.
var cache = struct {
	sync.Mutex
	stages map[cacheKey][]Law
}{stages: map[cacheKey][]Law{}}

// cacheKey names a spectral energy by its equation, so that a formula that is typed
// again is recognized. Any other goes by its identity and by its lowest known minimum,
// which a user's start can lower.
type cacheKey struct {
	equation string
	lowest   float64
	energy.Gibbs
}

// keyOf returns zero for a program's own energy, which may change between runs.
func keyOf(g energy.Gibbs) cacheKey {
	e := energy.TraitsOf(g.Energy)
	if e.Equation == "" || e.Equation == trait.OwnEquation {
		return cacheKey{}
	}
	key := cacheKey{equation: e.Equation, Gibbs: g}
	if e.Phi != nil {
		key.Energy = nil
	} else if land, err := plan.Survey(g); err == nil {
		key.lowest = land.Minima[0].Energy
	}
	return key
}

func (key cacheKey) stages() []Law {
	cache.Lock()
	defer cache.Unlock()
	return cache.stages[key]
}

func (key cacheKey) store(stages []Law) {
	cache.Lock()
	defer cache.Unlock()
	if key.equation == "" || len(stages) <= len(cache.stages[key]) {
		return
	}
	// A key keeps its energy's data alive, so only the latest such energy is kept.
	full := len(cache.stages) >= cacheSize
	maps.DeleteFunc(cache.stages, func(old cacheKey, _ []Law) bool {
		return full || old.Energy != nil && old.Energy != key.Energy
	})
	cache.stages[key] = stages
}

package laws

import (
	"maps"
	"sync"

	"conewalk/energy"
	"conewalk/internal/base/trait"
)

// cacheSize is more laws than a session of presets, lessons and changes of β visits.
const cacheSize = 64

// cache holds the stages of recent laws, as far as each was worked out.
var cache = struct {
	sync.Mutex
	stages map[cacheKey][]Law
}{stages: map[cacheKey][]Law{}}

// cacheKey names a spectral energy by its equation, so that a formula that is
// typed again is recognized, and any other energy by its identity.
type cacheKey struct {
	equation string
	energy.Gibbs
}

// keyOf reports false for a program's own energy, which may change between runs.
func keyOf(g energy.Gibbs) (key cacheKey, ok bool) {
	e := energy.TraitsOf(g.Energy)
	if e.Equation == "" || e.Equation == trait.OwnEquation {
		return cacheKey{}, false
	}
	if e.Phi != nil {
		g.Energy = nil
	}
	return cacheKey{e.Equation, g}, true
}

func cachedStages(g energy.Gibbs) []Law {
	key, _ := keyOf(g)
	cache.Lock()
	defer cache.Unlock()
	return cache.stages[key]
}

func cacheStages(g energy.Gibbs, stages []Law) {
	key, ok := keyOf(g)
	cache.Lock()
	defer cache.Unlock()
	if !ok || len(stages) <= len(cache.stages[key]) {
		return
	}
	// A key keeps its energy's data alive, so only the latest such energy is kept.
	full := len(cache.stages) >= cacheSize
	maps.DeleteFunc(cache.stages, func(old cacheKey, _ []Law) bool {
		return full || old.Energy != nil && old.Energy != key.Energy
	})
	cache.stages[key] = stages
}

package trait

import (
	"slices"
	"sync"
)

// KnownMinima remembers the minima of one energy at each size and rank. Its zero
// value is ready, and a nil one remembers nothing.
type KnownMinima struct {
	mu      sync.Mutex
	byShape map[[2]int][]Minimum
}

// Get returns the minima, lowest first. It searches for them only the first time.
func (k *KnownMinima) Get(n, p int, search func() []Minimum) []Minimum {
	if k == nil {
		return search()
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.byShape == nil {
		k.byShape = map[[2]int][]Minimum{}
	}
	shape := [2]int{n, p}
	if k.byShape[shape] == nil {
		k.byShape[shape] = search()
	}
	return k.byShape[shape]
}

// AddLowest puts a minimum before those that Get has returned.
func (k *KnownMinima) AddLowest(m Minimum) {
	k.mu.Lock()
	defer k.mu.Unlock()
	n, p := m.Factor.Dims()
	k.byShape[[2]int{n, p}] = slices.Concat([]Minimum{m}, k.byShape[[2]int{n, p}])
}

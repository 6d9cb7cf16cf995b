package ui

import (
	"math"
	"slices"
)

// pacing holds the speed of the chains. The Geometry view has its own, because
// a walk that can be followed is far too slow for a histogram.
type pacing struct {
	paces            []float64
	general, walking int // indices of paces
}

func newPacing() pacing {
	paces := []float64{1, 3, 10, 30, 100, 300, 500, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, math.Inf(1)}
	return pacing{paces: paces, general: slices.Index(paces, 1e5), walking: slices.Index(paces, 500)}
}

func (a *app) gear() *int {
	if a.view == geometryView {
		return &a.walking
	}
	return &a.general
}

// pace returns the steps a second that the chains should take.
func (a *app) pace() float64 {
	if a.Paused {
		return 0
	}
	return a.paces[*a.gear()]
}

func (a *app) shiftPace(by int) {
	*a.gear(), a.Paused = min(max(*a.gear()+by, 0), len(a.paces)-1), false
}

func (a *app) setPace(pace float64) {
	i, _ := slices.BinarySearch(a.paces, pace)
	a.shiftPace(i - *a.gear())
}

func (a *app) singleStep() {
	a.Paused = true
	a.reconcile()
	a.session.Step(1)
}

package ui

import (
	"math"
	"slices"
)

const generalPace = 1e5

// paces are the speeds that the chains can be given, in steps a second.
var paces = []float64{1, 3, 10, 30, 100, 300, 500, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, math.Inf(1)}

func paceIndexOf(pace float64) *int {
	paceIndex, _ := slices.BinarySearch(paces, pace)
	return &paceIndex
}

// pace returns the steps a second that the chains should take.
func (a *app) pace() float64 {
	if a.Paused {
		return 0
	}
	return a.paces[*a.shown.paceIndex]
}

func (a *app) shiftPace(by int) {
	*a.shown.paceIndex, a.Paused = min(max(*a.shown.paceIndex+by, 0), len(paces)-1), false
}

func (a *app) setPace(pace float64) { a.shiftPace(*paceIndexOf(pace) - *a.shown.paceIndex) }

func (a *app) Step() {
	a.Paused = true
	a.reconcile(0)
	a.session.Step(1)
}

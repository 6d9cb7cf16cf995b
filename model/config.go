// Package model describes an experiment and runs it without a screen: it picks
// the start and the step size, runs the chains on all cores, finds the law that
// they should follow, and says whether they do.
package model

import (
	"conewalk/energy"
	"conewalk/sampler"
)

// Config is an experiment. Energy, N, P and Beta are required; the zero value
// of every other field is a good default. Fields may be added, so name them in
// literals.
type Config struct {
	Energy energy.Energy
	// N and P are the size and the rank of the matrices.
	N, P int
	// Beta is the inverse temperature. +Inf gives gradient descent.
	Beta float64
	// Metrics defaults to the embedded and the Bures-Wasserstein metric.
	Metrics []energy.Metric
	// Dt holds the step of each metric. One that is left out gets a stable step
	// with a small bias.
	Dt        map[energy.Metric]float64
	Method    sampler.Method
	Curvature sampler.Curvature
	// Start holds the eigenvalues to start from: P of them, or one for all. It
	// defaults to a typical state.
	Start []float64
	Seed  uint64
}

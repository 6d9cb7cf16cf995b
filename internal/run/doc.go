// Package run holds the work of one experiment: planning a chain, running it,
// judging its draws, averaging them, annealing and tuning.
package run

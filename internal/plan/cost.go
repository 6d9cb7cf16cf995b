package plan

import (
	"math"

	"conewalk/energy"
)

// StepCost estimates the nanoseconds of a step, or of one leapfrog step. Work
// is budgeted by it and not by the clock, so that results repeat.
func (j Job) StepCost() float64 {
	n, p := float64(j.N), float64(j.P)
	if j.Metric == energy.Flat {
		return 30 + 4*n*n
	}
	cost := 100 + n*p*(3+p/3)
	if e := energy.TraitsOf(j.Energy); e.Phi == nil {
		cost += 30*n + n*n*(1+p)
	} else if e.Rate == 0 {
		cost += 12 * p * p * min(p, 3)
	}
	if !j.OnFactor() {
		cost += 250 + n*p*p
		p *= 2
	}
	if j.P > 3 {
		cost += p * p * (80 + p)
	}
	return cost
}

// Memory estimates the autocorrelation time of the slowest mode, in steps.
func (j Job) Memory() float64 {
	const ofTunedPaths = 3
	slowest := math.Inf(1)
	for _, l := range j.Typical {
		slowest = min(slowest, j.rate(l, true))
	}
	if steps := 2 / (slowest * j.Dt); steps > ofTunedPaths && steps < 1e300 && !j.Method.Traits().TunesItself {
		return steps
	}
	return ofTunedPaths
}

// TransitionCost is StepCost for a whole transition, before its length is known.
func (j Job) TransitionCost() float64 {
	const usualLeapfrogs = 8
	if j.Method.Traits().TunesItself {
		return usualLeapfrogs * j.StepCost()
	}
	return j.StepCost()
}

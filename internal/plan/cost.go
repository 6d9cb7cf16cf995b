package plan

import "conewalk/energy"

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

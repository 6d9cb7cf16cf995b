package plan

import (
	"math"

	"conewalk/internal/base/trait"
)

// rareThrow is the chance in one step of being thrown by a barrier that is
// tolerated. No step rules it out, since the noise can land anywhere.
const rareThrow = 1e-8

// besideBarrier shortens a step until a barrier of the energy at zero seldom
// throws the smallest eigenvalue past the largest that the law allows.
func (j Job) besideBarrier(dt, least float64) float64 {
	const cut, maxCuts = 0.75, 100 // finer than the round steps, over twelve decades
	for cuts := 0; cuts < maxCuts && j.throwChance(dt, least) > rareThrow; cuts++ {
		dt *= cut
	}
	return dt
}

// throwChance estimates how often a step lands so near zero that the next is a throw.
func (j Job) throwChance(dt, least float64) (chance float64) {
	const stride, strides = 0.5, 100 // in log λ
	const normalPeak = 0.4           // 1/√(2π)
	law, noise := j.eigenvalues, math.Sqrt(2*dt/j.Beta)
	// place returns the coordinate that the chain moves in, before and after its drift.
	place := func(l float64) (before, after float64) {
		_, slope := law.phi(l)
		if j.OnFactor() {
			return math.Sqrt(l), math.Sqrt(l) * (1 - 2*dt*slope)
		}
		return l, l - dt*slope
	}
	far, _ := place(j.highest)
	danger := 0.0
	for i := 0.0; i < strides && danger == 0; i++ {
		if before, after := place(least * math.Exp(-stride*i)); after > far {
			danger = before
		}
	}
	if danger == 0 {
		return 0
	}
	// The noise has to be small in each direction that leads away from zero.
	aim := math.Pow(min(danger/noise, 1), float64(j.N-j.P+1))
	for i := range strides {
		l := least * math.Exp(-stride*float64(i))
		if j.Scheme() == trait.SchemeE && j.N > j.P && dt/(j.Beta*l) > danger && noise > danger {
			break // the curvature term holds it clear
		}
		_, after := place(l)
		miss := max(after-danger, 0) / noise
		odds := law.LogBoltzmann(l) - law.LogBoltzmann(least) - law.Power*stride*float64(i)
		if term := math.Exp(min(odds, 0) - miss*miss/2); term > 0 {
			chance += normalPeak * stride * term
		}
	}
	return aim * chance
}

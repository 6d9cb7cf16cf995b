package ui

import (
	"math"
	"strings"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/sampler"
)

// coldestBeta is the last stop of the B key before ∞.
const coldestBeta = 1e12

// dial is a setting that keys turn up and down. One that was automatic is so
// again when it is turned back, unless the problem has changed meanwhile.
type dial struct {
	number.Dial
	auto    float64        // the last automatic value
	problem sampler.Config // and what that was for
}

// turn returns the next value, and whether that is the automatic one.
func (d *dial) turn(value float64, isAuto bool, problem sampler.Config, by int) (float64, bool) {
	if isAuto {
		d.auto, d.problem = value, problem
	}
	next := d.Turn(value, by)
	return next, next == d.auto && problem == d.problem
}

func (a *app) stepBeta(by int) {
	a.inTurn(func() {
		s := a.Setup
		beta, isAuto := a.betaDial.turn(s.Beta, s.AutoBeta, sampler.Config{Gibbs: energy.Gibbs{Energy: s.Energy, P: s.P}}, by)
		value := number.Exact(beta)
		switch {
		case math.IsInf(s.Beta, 1) && by < 0:
			value = number.Exact(a.finiteBeta)
		case s.Beta >= coldestBeta && by > 0:
			value = "inf"
		case isAuto:
			value = "auto"
		}
		a.Change(setting.Values{setting.Beta: value})
	})
}

func (a *app) StepDt(metric energy.Metric, by int) { a.inTurn(func() { a.stepDt(metric, by) }) }

func (a *app) stepDt(metric energy.Metric, by int) {
	if a.Setup.Method.Traits().TunesItself {
		a.Say(strings.ToUpper(string(a.Setup.Method)) + " tunes its own step. Press m for a method that takes Δt.")
		return
	}
	steps := map[energy.Metric]float64{}
	var autos []string
	for _, job := range a.Setup.Jobs {
		if metric != "" && metric != job.Metric {
			continue
		}
		d := a.dtDials[job.Metric]
		dt, isAuto := d.turn(job.Dt, job.AutoDt, sampler.Config{Gibbs: job.Gibbs, Method: job.Method}, by)
		if isAuto {
			autos = append(autos, string(job.Metric)+"=auto")
		}
		a.dtDials[job.Metric], steps[job.Metric] = d, dt
	}
	if a.SetDt(steps); autos != nil {
		a.Change(setting.Values{setting.Dt: strings.Join(autos, ",")})
	}
}

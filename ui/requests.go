package ui

import (
	"context"
	"math"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/ui/internal/kit"
)

// The app is the views' kit.Shell, which documents these requests.

func (a *app) SetFocus(metric energy.Metric) { a.Focus = metric }
func (a *app) SetPaused(paused bool)         { a.Paused = paused }
func (a *app) Say(text string)               { a.message = message{text: text} }
func (a *app) Watch(what kit.Watch)          { a.watched |= what }
func (a *app) Redraw()                       { a.session.Notify() }

func (a *app) Go(task func(context.Context)) context.CancelFunc { return a.session.Go(task) }

func (a *app) Change(values setting.Values) { a.change(values, a.complain) }

func (a *app) SetDt(steps map[energy.Metric]float64) {
	a.inTurn(func() { a.adopt(a.Setup.WithDt(steps)) })
}

func (a *app) StepDt(metric energy.Metric, by int) { a.inTurn(func() { a.stepDt(metric, by) }) }

func (a *app) stepDt(metric energy.Metric, by int) {
	if a.Setup.Method.Traits().TunesItself {
		a.Say(strings.ToUpper(string(a.Setup.Method)) + " tunes its own step. Press m for a method that takes Δt.")
		return
	}
	steps := map[energy.Metric]float64{}
	for _, job := range a.Setup.Jobs {
		if metric == "" || metric == job.Metric {
			steps[job.Metric] = number.Step(job.Dt, by)
		}
	}
	a.SetDt(steps)
}

// adopt moves the chains to a new setup.
func (a *app) adopt(setup setting.Setup) {
	if len(setup.Notes) > 0 && !slices.Equal(setup.Notes, a.Setup.Notes) {
		a.Say("Note: " + strings.Join(setup.Notes, "\nNote: "))
	}
	if !math.IsInf(setup.Beta, 1) {
		a.finiteBeta = setup.Beta
	}
	if !slices.Contains(setup.Metrics, a.Focus) {
		a.Focus = ""
	}
	a.Setup = setup
	a.session.Configure(setup.Jobs)
	a.Chains = a.session.Snapshots()
}

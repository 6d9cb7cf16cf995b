package ui

import (
	"context"
	"math"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/run/plan"
	"conewalk/ui/internal/kit"
)

// The app is the views' kit.Shell, which documents these requests.

func (a *app) SetFocus(metric energy.Metric) { a.Focus = metric }
func (a *app) SetPaused(paused bool)         { a.Paused = paused }
func (a *app) Say(text string)               { a.message = message{text: kit.Respell(text)} }
func (a *app) WatchSteps()                   { a.watched = true }
func (a *app) Redraw()                       { a.session.Notify() }

func (a *app) Go(task func(context.Context)) context.CancelFunc { return a.session.Go(task) }

func (a *app) SetObservable(name observable.Name) { a.Observable = name }

func (a *app) Change(values setting.Values) { a.change(values, a.showError) }

func (a *app) SetDt(steps map[energy.Metric]float64) {
	a.inTurn(func() { a.adopt(a.Setup.WithDt(steps)) })
}

func (a *app) SetTolerance(tolerance float64) {
	a.Tolerance = tolerance
	a.adopt(a.Setup)
}

// runs reports whether a snapshot's job is still one of the setup's.
func (a *app) runs(job plan.Job) bool {
	return slices.ContainsFunc(a.Setup.Jobs, func(wanted plan.Job) bool {
		wanted.Stream, wanted.WarmUp = job.Stream, job.WarmUp // which a walker fills in
		return wanted.SameChain(job)
	})
}

// newNotes leaves out the notes that were given before, and those on the same
// energy that differ only in a figure in brackets.
func newNotes(old, setup setting.Setup) []string {
	return slices.DeleteFunc(slices.Clone(setup.Notes), func(note string) bool {
		gist, _, _ := strings.Cut(note, " (")
		return slices.ContainsFunc(old.Notes, func(given string) bool {
			return given == note || old.Energy == setup.Energy && strings.HasPrefix(given, gist+" (")
		})
	})
}

// adopt moves the chains to a new setup.
func (a *app) adopt(setup setting.Setup) {
	if unseen := newNotes(a.Setup, setup); len(unseen) > 0 {
		a.Say("Note: " + strings.Join(unseen, "\nNote: "))
	}
	if !math.IsInf(setup.Beta, 1) {
		a.finiteBeta = setup.Beta
	}
	if !slices.Contains(setup.Metrics, a.Focus) {
		a.Focus = ""
	}
	setup.Jobs = slices.Clone(setup.Jobs)
	for i := range setup.Jobs {
		setup.Jobs[i].Tolerance = a.Tolerance
	}
	a.Setup = setup
	a.session.Configure(setup.Jobs)
	a.Chains = a.session.Snapshots()
}

package ui

import (
	"context"
	"math"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/run/judge"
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

// togglePin keeps the present snapshots, for the views to draw beside later ones,
// or lets them go if they are the pinned ones.
func (a *app) togglePin() {
	drawn := slices.DeleteFunc(a.Started(), func(c *live.Snapshot) bool { return c.ECDF.Empty() || c.Err != nil })
	switch {
	case len(a.Pinned) > 0 && (len(drawn) == 0 || !slices.ContainsFunc(a.Pinned, func(c *live.Snapshot) bool { return !a.runs(c.Job) })):
		a.Pinned = nil
	case len(drawn) == 0:
		a.Say("There are no draws to pin.")
	default:
		a.Pinned = drawn
	}
}

func (a *app) nextObservable() {
	names := []observable.Name{observable.D}
	for _, job := range a.Setup.Jobs {
		if own := observable.Of(job.Gibbs); len(own) > len(names) {
			names = own
		}
	}
	if len(names) == 1 {
		a.Say("D is the only observable here.")
	}
	a.Observable = names[(max(slices.Index(names, a.Observable), 0)+1)%len(names)]
}

func (a *app) followRemedies() {
	var results []judge.Result
	for _, c := range a.Started() {
		// A snapshot of earlier settings has a remedy for those.
		if c.Remedy != (judge.Remedy{}) && a.runs(c.Job) {
			results = append(results, c.Result)
		}
	}
	values := setting.Remedies(results...)
	if len(values) == 0 {
		a.Say("No verdict asks for a change of settings.")
		return
	}
	a.Change(a.DropFlat(values))
	// A diverged chain restarts with any change of its own, and leaves the others running.
	a.inTurn(func() {
		if slices.ContainsFunc(results, func(r judge.Result) bool {
			return r.Remedy.AutoStart || r.Verdict == judge.Diverged && a.runs(r.Job)
		}) {
			a.session.Restart()
		}
	})
}

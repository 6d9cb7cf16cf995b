package ui

import (
	"slices"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/run/judge"
)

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

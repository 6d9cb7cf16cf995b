package ui

import (
	"slices"

	"conewalk/internal/input/lesson"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/plan"
)

// invitation is a line under the first screen that points to the first lesson. It takes
// no keys, and goes as soon as the user does anything else.
type invitation struct{ jobs []plan.Job }

func (a *app) openFirstLesson() { a.openLesson(&lesson.All()[0]) }

// offerLesson leaves alone a user who came with settings.
func (a *app) offerLesson() {
	if plain, err := setting.Build(nil); err == nil && slices.Equal(plain.Flags(), a.Setup.Flags()) {
		a.invitation.jobs = a.Setup.Jobs
	}
}

func (o *invitation) follow(a *app) {
	if a.overlay != nil || a.lesson != nil || a.shown != a.tabs[0] || a.expanded > 0 || !slices.EqualFunc(o.jobs, a.Setup.Jobs, plan.Job.SameChain) {
		o.jobs = nil
	}
}

func (a *app) drawOffer(area chart.Area) chart.Area {
	if a.invitation.jobs == nil {
		return area
	}
	rest, row := area.CutBottom(1)
	line := row.Write(1, 0, a.Good.Strong().Text("New here? "), a.Plain.Text("Press "), a.Key.Text("0"), a.Plain.Text(" for a first lesson on what this shows."))
	a.Mouse.OnClick(line, a.openFirstLesson)
	return rest
}

package ui

// features are the parts of the shell that keep state of their own, each in its file.
type features struct {
	author     author
	cooling    cooling
	invitation invitation
	problems   problems
}

// followFeatures comes after every event, before the views follow it.
func (a *app) followFeatures() {
	a.author.follow(a)
	a.cooling.follow(a)
	a.invitation.follow(a)
	a.problems.follow(a)
}

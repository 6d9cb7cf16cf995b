package ui

import (
	"slices"

	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/ui/internal/kit"
)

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

func (a *app) pinStatus() kit.Item {
	if len(a.Pinned) == 0 {
		return kit.Item{}
	}
	return kit.Item{Rank: 2, Spans: kit.Spans(a.Accent.Ink().Text("pinned β " + number.Short(a.Pinned[0].Job.Beta, 3))), Click: func() { a.Pinned = nil }}
}

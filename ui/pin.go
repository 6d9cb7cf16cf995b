package ui

import (
	"slices"

	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/ui/internal/kit"
)

func init() { addFeature(func() pin { return pin{} }) }

// pin keeps a setting's snapshots, for the views to draw beside later ones.
type pin struct{}

func (pin) hotkeys() []hotkey {
	return []hotkey{{key: "k", hint: "pin", rank: 6, help: "pin these curves, to compare later settings with; again to unpin", press: (*app).togglePin}}
}

// togglePin pins the present setting, or lets it go if it is the pinned one.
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

func (pin) status(a *app) kit.Item {
	if len(a.Pinned) == 0 {
		return kit.Item{}
	}
	return kit.Item{Rank: 2, Spans: kit.Spans(a.Accent.Ink().Text("pinned β " + number.Short(a.Pinned[0].Job.Beta, 3))), Click: func() { a.Pinned = nil }}
}

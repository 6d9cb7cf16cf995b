package ui

import (
	"cmp"
	"slices"

	"conewalk/ui/internal/kit"
)

// hints lists the keys that apply here and now: the view's own, and then the
// general ones that it has not taken. Higher ranks give way in a narrow window.
func (a *app) hints() []kit.Hint {
	hints := slices.Clone(a.shown.Hints)
	if view, ok := a.shown.view.(kit.Hinter); ok {
		hints = append(hints, view.Hints(a.Scene)...)
	}
	add := func(applies bool, rank int, key, does string) {
		hint := kit.Key(rank, key, does)
		if applies && !slices.ContainsFunc(hints, func(own kit.Hint) bool { return own.Shadows(hint) }) {
			hints = append(hints, hint)
		}
	}
	add(a.cooling.coolers != nil, 0, "a", "stop cooling")
	add(a.Paused, 0, "space", "resume")
	add(a.Pinned != nil, 3, "k", "unpin")
	add(true, 1, "b/B", "β")
	add(!a.Setup.Method.Traits().TunesItself, 1, "d/D", "Δt")
	if next := a.nextChart(); next > 0 {
		add(true, 1, "e", cmp.Or(a.shown.Charts[next-1].Title, a.shown.Charts[next-1].Name))
	}
	add(a.expanded > 0, 1, "esc", "back")
	add(true, 2, "p", "problem")
	add(true, 2, "m", "method")
	add(true, 1, "s", "save")
	add(true, 1, ":", "set")
	add(true, 4, "space", "pause")
	add(a.Setup.HasMatrix(), 4, "a", "cool")
	add(a.lesson == nil, 5, "l", "lessons")
	add(len(a.Setup.Jobs) > 1, 6, "tab", "chain")
	add(true, 7, "</>", "pace")
	add(true, 0, "?", "help")
	add(true, 0, "q", "quit")
	if a.lesson != nil { // its own frame says what esc does
		return slices.DeleteFunc(hints, kit.Key(0, "esc", "").Shadows)
	}
	return hints
}

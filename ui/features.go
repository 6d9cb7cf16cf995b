package ui

import (
	"slices"

	"conewalk/ui/internal/kit"
)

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

// hotkey is a general key. A view's own keys come before it.
type hotkey struct {
	key string
	// hint is a word for the bottom row, or empty. Higher ranks give way there.
	hint  string
	rank  int
	help  string
	press func(a *app)
}

func featureKeys() []hotkey {
	return []hotkey{
		{key: "w", press: (*app).writePage, help: "write this setup, view and pace as a new page of your own lesson"},
		{key: "a", press: (*app).toggleCooling, hint: "cool", rank: 6, help: "anneal: heat the chains, then cool them slowly; a, esc or any change stops it"},
		{key: "0", press: (*app).openFirstLesson, help: "the first lesson, which assumes nothing"},
		{key: "k", press: (*app).togglePin, hint: "pin", rank: 6, help: "pin these curves, to compare later settings with; again to unpin"},
		{key: "p", press: func(a *app) { a.overlay = a.problems.picker(a) }},
		{key: "o", press: (*app).nextObservable, help: "the observable that is drawn: D, λ1, λp, direction"},
		{key: "f", press: func(a *app) { a.inTurn(a.followRemedies) }, help: "follow the remedy that the verdict gives"},
	}
}

// pressFeature reports whether a feature took the key.
func (a *app) pressFeature(key string) bool {
	i := slices.IndexFunc(a.hotkeys, func(b hotkey) bool { return b.key == key })
	if i >= 0 {
		a.hotkeys[i].press(a)
	}
	return i >= 0
}

func (a *app) featureHints() (hints []kit.Hint) {
	for _, b := range a.hotkeys {
		if b.hint != "" {
			hints = append(hints, kit.Key(b.rank, b.key, b.hint))
		}
	}
	return hints
}

// featureHelp returns the features' lines of the list of keys.
func (a *app) featureHelp() (topics []kit.Topic) {
	for _, b := range a.hotkeys {
		if b.help != "" {
			topics = append(topics, kit.Topic{Term: b.key, Meaning: b.help})
		}
	}
	return topics
}

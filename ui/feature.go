package ui

import (
	"slices"
	"time"

	"conewalk/ui/internal/kit"
)

// feature is a part of the shell that lives in a file of its own, with its state
// and its general keys. It may also be a [follower] or a [reporter].
type feature interface{ hotkeys() []hotkey }

// follower is a feature that acts after every event, before the views do.
// Elapsed is the time since the last frame if the event is a frame, and else 0.
type follower interface {
	follow(a *app, elapsed time.Duration)
}

// reporter is a feature with something to say in the status bar.
type reporter interface{ status(a *app) kit.Item }

// hotkey is a general key. A view's own keys come before it.
type hotkey struct {
	key string
	// hint is a word for the bottom row, or empty. Higher ranks give way there.
	hint  string
	rank  int
	help  string
	press func(a *app)
}

// featureMakers is filled by the init function of each feature's file.
var featureMakers []func() feature

func addFeature[F feature](maker func() F) {
	featureMakers = append(featureMakers, func() feature { return maker() })
}

func (a *app) installFeatures() {
	for _, maker := range featureMakers {
		f := maker()
		a.features, a.hotkeys = append(a.features, f), append(a.hotkeys, f.hotkeys()...)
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

func (a *app) followFeatures(elapsed time.Duration) {
	for _, f := range a.features {
		if f, ok := f.(follower); ok {
			f.follow(a, elapsed)
		}
	}
}

func (a *app) featureStatus() (items []kit.Item) {
	for _, f := range a.features {
		if f, ok := f.(reporter); ok {
			items = append(items, f.status(a))
		}
	}
	return items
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

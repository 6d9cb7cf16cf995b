// Package kit is what the explorer's shell and its views share: the scene, the
// theme, and the panels, legends and lines of text that views are made of.
package kit

import (
	"slices"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
)

// Scene is the explorer at one moment. It is passed by value, and nobody writes
// to its slices.
type Scene struct {
	Theme
	Setup  setting.Setup
	Chains []*live.Snapshot // one for each job, and nil until its first
	// Focus is the metric whose Δt the keys change, or "" for all.
	Focus  energy.Metric
	Paused bool
	// Chart names the chart that fills the view, or is "".
	Chart string
	// Pace is the steps a second that the user asked for in this view, or 0 while paused.
	Pace float64
	// Observable is the one that the user chose to look at. A job without it shows D.
	Observable observable.Name
	// Tolerance is the bias that the user accepts, as a KS distance.
	Tolerance float64
	// Pinned holds the chains of a setting that the user keeps for comparison.
	Pinned []*live.Snapshot

	// OnSlide says that the picture is being saved, so that it should name no keys.
	OnSlide bool

	Mouse *Mouse
	Shell Shell
}

// Started returns the chains that have a snapshot.
func (s Scene) Started() []*live.Snapshot {
	return slices.DeleteFunc(slices.Clone(s.Chains), func(c *live.Snapshot) bool { return c == nil })
}

// PinnedFor returns the pinned chain that a chain is compared with, or nil.
func (s Scene) PinnedFor(c *live.Snapshot) *live.Snapshot {
	for _, pinned := range s.Pinned {
		if pinned.Job.Metric == c.Job.Metric {
			return pinned
		}
	}
	return nil
}

// Package kit is what the explorer's shell and its views share: the scene, the
// theme, and the panels, legends and lines of text that views are made of.
package kit

import (
	"cmp"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/sampler"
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

// Featured returns the index of the chain that a view shows when it has room for
// only one: that in focus, or else the first, but not the flat baseline if there is another.
func (s Scene) Featured() int {
	first := -1
	for i, job := range s.Setup.Jobs {
		if job.Metric != energy.Flat && (first < 0 || job.Metric == s.Focus) {
			first = i
		}
	}
	return max(first, 0)
}

// FeaturedChain returns that chain's snapshot, or nil while it has none of the present problem.
func (s Scene) FeaturedChain() *live.Snapshot {
	if i := s.Featured(); i < len(s.Chains) {
		if c := s.Chains[i]; c != nil && c.Job.Energy == s.Setup.Energy && c.Job.N == s.Setup.N && c.Job.P == s.Setup.P {
			return c
		}
	}
	return nil
}

// VerdictItem is a chain's finding in a few words, for a picture that rests on its draws.
func (s Scene) VerdictItem(rank int, c *live.Snapshot) Item {
	sign, colour := s.Verdict(c.Verdict, c.Urgency)
	return Item{Rank: rank, Spans: Spans(colour.Strong().Text(sign + " " + cmp.Or(c.Headline, c.Reason)))}
}

// DropFlat makes values that change the method also leave out the flat baseline, if that method cannot serve it.
func (s Scene) DropFlat(values setting.Values) setting.Values {
	if method := sampler.Method(values[setting.Method]); !method.Traits().Geometric {
		var names []string
		for _, m := range s.Setup.Metrics {
			if m != energy.Flat {
				names = append(names, string(m))
			}
		}
		values[setting.Metric] = strings.Join(names, ",")
	}
	return values
}

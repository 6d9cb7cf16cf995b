package kit

import (
	"cmp"

	"conewalk/energy"
	"conewalk/internal/live"
)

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
	i := s.Featured()
	if i >= len(s.Chains) || s.Chains[i] == nil {
		return nil
	}
	if job := s.Chains[i].Job; job.Energy != s.Setup.Energy || job.N != s.Setup.N || job.P != s.Setup.P {
		return nil
	}
	return s.Chains[i]
}

// VerdictItem is a chain's finding in a few words, for a picture that rests on its draws.
func (s Scene) VerdictItem(rank int, c *live.Snapshot) Item {
	sign, colour := s.Verdict(c.Verdict, c.Urgency)
	return Item{Rank: rank, Spans: Spans(colour.Strong().Text(sign + " " + cmp.Or(c.Headline, c.Reason)))}
}

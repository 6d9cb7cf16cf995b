package liveview

import (
	"fmt"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
)

// subject is what a panel draws: one observable of a chain, and what it is compared with.
type subject struct {
	judge.Check
	chain *live.Snapshot
	// otherLaws are the other metrics' laws, and past holds the previous law or the pinned draws.
	otherLaws, past []curve
	pinned          *judge.Check
	kit.Window
	// unlabelled leaves out the horizontal axis, where a chart shares another's.
	unlabelled bool
}

// curve is a distribution that is drawn for comparison.
type curve struct {
	name      string
	rank      int // in the legend
	colour    chart.Color
	lineStyle chart.LineStyle
	kit.Distribution
}

func ofDraws(check judge.Check) kit.Distribution {
	d := kit.Distribution{CDF: check.ECDF.At, Range: chart.Range{Low: check.ECDF.Quantile(0.0005), High: check.ECDF.Quantile(0.9995)}}
	d.Grain = d.Width() / 20
	return d
}

// subjects prepares every panel, for charts that are that many cells wide.
func (v *View) subjects(s kit.Scene, cells int) map[*live.Snapshot]*subject {
	byChain := map[*live.Snapshot]*subject{}
	var all []*subject
	for _, c := range s.Started() {
		if c.Verdict == judge.Diverged {
			continue
		}
		sub := &subject{Check: s.Shown(c), chain: c}
		v.addPast(s, sub)
		byChain[c], all = sub, append(all, sub)
	}
	for _, sub := range all {
		for _, other := range all {
			if metric := other.chain.Job.Metric; other != sub && other.Observable == sub.Observable && other.Law.Known() {
				sub.otherLaws = append(sub.otherLaws, curve{setting.ShortName(metric) + "'s law", 2, s.Fade(s.Metric(metric), 0.75), chart.Sparse, kit.OfLaw(other.Law)})
			}
		}
	}
	v.axes.place(all, max(cells, 8))
	return byChain
}

// addPast adds the pinned draws, or else the law before the last change.
func (v *View) addPast(s kit.Scene, sub *subject) {
	if c := s.PinnedFor(sub.chain); c != nil && s.Shown(c).Observable == sub.Observable && !s.Shown(c).ECDF.Empty() {
		check := s.Shown(c)
		sub.pinned, sub.past = &check, []curve{{"pinned", 1, s.Accent, s.PinnedLineStyle(), ofDraws(check)}}
		return
	}
	job := sub.chain.Job
	previous, ok := v.lawHistory.before(job.Gibbs)
	law := previous.law.Of(sub.Observable)
	if !ok || !law.Known() {
		return
	}
	name, lineStyle := "β "+number.Short(previous.Beta, 3), chart.Thin
	if previous.N != job.N || previous.P != job.P {
		name = fmt.Sprintf("n=%s p=%d", number.Whole(previous.N), previous.P)
	}
	if s.Paper == 0 { // it cannot be faint
		lineStyle = chart.Broken
	}
	sub.past = []curve{{name, 1, s.Fade(s.Label, 0.7), lineStyle, kit.OfLaw(law)}}
}

// lawHistory holds each metric's latest two laws.
type lawHistory map[energy.Metric][2]seenLaw

type seenLaw struct {
	energy.Gibbs
	law laws.Law
}

func (g lawHistory) note(c *live.Snapshot) {
	if !c.Law.Known() {
		return
	}
	seen := g[c.Job.Metric]
	if seen[0].Gibbs != c.Job.Gibbs {
		seen[1] = seen[0]
	}
	seen[0] = seenLaw{c.Job.Gibbs, c.Law}
	g[c.Job.Metric] = seen
}

// before returns the law that came before the present one, if it is of the same energy.
func (g lawHistory) before(present energy.Gibbs) (seenLaw, bool) {
	for _, seen := range g[present.Metric] {
		if seen.Gibbs != present {
			return seen, seen.Energy == present.Energy
		}
	}
	return seenLaw{}, false
}

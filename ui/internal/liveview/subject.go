package liveview

import (
	"fmt"
	"maps"
	"math"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
)

// subject is what a panel draws: one observable of a chain, and what it is compared with.
type subject struct {
	judge.Check
	chain *live.Snapshot
	// others are the other metrics' laws, and then the previous law or the pinned draws.
	others []curve
	pinned *judge.Check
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
		if c.Verdict != judge.Diverged {
			byChain[c] = &subject{Check: s.Shown(c), chain: c}
			all = append(all, byChain[c])
		}
	}
	for _, sub := range all {
		for _, other := range all {
			if metric := other.chain.Job.Metric; other != sub && other.Observable == sub.Observable && other.Law.Known() {
				sub.others = append(sub.others, curve{setting.ShortName(metric) + "'s law", 2, s.Fade(s.Metric(metric), 0.75), chart.Sparse, kit.OfLaw(other.Law)})
			}
		}
		v.addPast(s, sub)
	}
	v.axes.place(all, max(cells, 8))
	return byChain
}

// addPast adds the pinned draws, or else the law before the last change.
func (v *View) addPast(s kit.Scene, sub *subject) {
	if c := s.PinnedFor(sub.chain); c != nil && s.Shown(c).Observable == sub.Observable && !s.Shown(c).ECDF.Empty() {
		check := s.Shown(c)
		sub.pinned, sub.others = &check, append(sub.others, curve{"pinned", 1, s.Accent, s.PinnedLineStyle(), ofDraws(check)})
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
	sub.others = append(sub.others, curve{name, 1, s.Fade(s.Label, 0.7), lineStyle, kit.OfLaw(law)})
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

// axes remembers each panel's window. Another energy starts afresh.
type axes map[panel]kit.Window

type panel struct {
	metric     energy.Metric
	observable observable.Name
	energy     energy.Energy
}

func (sub *subject) panel() panel {
	return panel{sub.chain.Job.Metric, sub.Observable, sub.chain.Job.Energy}
}

// place gives each subject its window: one for all, if none is then too narrow to see.
func (a axes) place(all []*subject, cells int) {
	needs, alike := make([]chart.Range, len(all)), len(all) > 0
	for i, sub := range all {
		maps.DeleteFunc(a, func(p panel, _ kit.Window) bool {
			return p.metric == sub.chain.Job.Metric && p.energy != sub.chain.Job.Energy
		})
		needs[i], alike = a.need(sub), alike && sub.Observable == all[0].Observable
	}
	if whole, shared := chart.Common(needs); shared && alike {
		a.share(all, whole, cells)
		return
	}
	for i := range all {
		a.share(all[i:i+1], needs[i], cells)
	}
}

// need returns what a panel must show. While a law is worked out, that is what it showed.
func (a axes) need(sub *subject) chart.Range {
	held, ok := a[sub.panel()]
	switch {
	case sub.Law.Known():
		return kit.OfLaw(sub.Law).Range
	case ok && (sub.Law.Pending() || sub.Effective() < stats.MinESS/10):
		return kit.Bulk(held.Range)
	case sub.ECDF.Empty():
		return chart.Range{Low: 0, High: 1}
	}
	return ofDraws(sub.Check).Range
}

func (a axes) share(group []*subject, need chart.Range, cells int) {
	held := a[group[0].panel()]
	held.Cover(need)
	shown := held.Range
	for _, sub := range group {
		if wider := sub.withOutliers(shown); wider.Width() <= kit.Loosest*held.Width() {
			shown = wider
		}
	}
	peak, guessed := 0.0, false
	for _, sub := range group {
		guessed = guessed || sub.Law.Pending() && held.Top == 0
		if sub.Law.Known() {
			peak = max(peak, kit.OfLaw(sub.Law).Peak(shown, cells))
		} else if sub.Law.Final || held.Top == 0 {
			peak = max(peak, sub.drawnPeak(shown, cells))
		}
	}
	held.Reach(peak)
	kept := held
	if guessed { // a top read from the first few draws would dwarf the law for good
		kept.Top = 0
	}
	for _, sub := range group {
		a[sub.panel()], sub.Window = kept, kit.Window{Range: sub.withOutliers(shown), Top: held.Top}
		// The first few draws tower over any law, and are cut off instead.
		drawn := sub.drawnPeak(sub.Range, cells)
		if sub.Range != shown && sub.Law.Known() {
			sub.Top = number.Step(max(drawn, kit.OfLaw(sub.Law).Peak(sub.Range, cells)), 1)
		} else if drawn > sub.Top && (sub.Effective() >= stats.MinESS || !sub.Law.Known()) {
			sub.Top = number.Step(drawn, 1)
		}
	}
}

// withOutliers widens a range, by quarters so that it does not jitter, to the bulk of the draws.
func (sub *subject) withOutliers(s chart.Range) chart.Range {
	if sub.ECDF.Empty() {
		return s
	}
	quarter := s.Width() / 4
	beyond := func(gap float64) float64 { return quarter * math.Ceil(max(gap, 0)/quarter) }
	return chart.Range{Low: max(s.Low-beyond(s.Low-sub.ECDF.Quantile(0.01)), 0), High: s.High + beyond(sub.ECDF.Quantile(0.99)-s.High)}
}

func (sub *subject) drawnPeak(over chart.Range, cells int) float64 {
	if sub.ECDF.Empty() {
		return 0
	}
	return kit.Distribution{CDF: sub.ECDF.At}.Peak(over, cells)
}

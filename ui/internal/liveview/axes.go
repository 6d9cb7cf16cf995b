package liveview

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
)

const (
	// Laws share an axis unless it would be this many times as wide as one of them.
	widestShared = 4
	// An axis holds still until it is this many times as long as its data need.
	loosest = 2.4
	// headroom leaves a new density axis room for a colder law, and for the mean's label.
	headroom = 1.2
)

type span struct{ low, high float64 }

func (s span) width() float64     { return s.high - s.low }
func (s span) with(t span) span   { return span{min(s.low, t.low), max(s.high, t.high)} }
func (s span) covers(t span) bool { return s.low <= t.low && t.high <= s.high }

// bulk leaves out the far tails of a law: about 1% of a normal one.
func (s span) bulk() span { return span{s.low + s.width()/10, s.high - s.width()/10} }

// padded leaves room for a warmer law, and starts at zero if that is near.
func (s span) padded() span {
	width := max(s.width(), 1e-9*s.high, 1e-290)
	if s.low < width/4 {
		return span{0, s.high + width/12}
	}
	return span{s.low - width/12, s.high + width/12}
}

// window is the range of a panel's values, and the top of its densities.
type window struct {
	span
	top float64
}

// axes remembers each panel's window, so that a change moves the curves and not the labels.
type axes map[panel]window

type panel struct {
	metric     energy.Metric
	observable observable.Name
}

func (sub *subject) panel() panel { return panel{sub.chain.Job.Metric, sub.Observable} }

// place gives each subject its window: one for all, if none is then too narrow to see.
func (a axes) place(all []*subject, cells int) {
	needs := make([]span, len(all))
	whole, narrowest, alike := span{math.Inf(1), math.Inf(-1)}, math.Inf(1), true
	for i, sub := range all {
		needs[i] = a.need(sub)
		whole, narrowest = whole.with(needs[i]), min(narrowest, needs[i].width())
		alike = alike && sub.Observable == all[0].Observable
	}
	if len(all) > 0 && alike && whole.width() <= widestShared*narrowest {
		a.share(all, whole, cells)
		return
	}
	for i := range all {
		a.share(all[i:i+1], needs[i], cells)
	}
}

// need returns what a panel must show. While a law is worked out, that is what it showed.
func (a axes) need(sub *subject) span {
	held, ok := a[sub.panel()]
	switch {
	case sub.Law.Known():
		return ofLaw(sub.Law).span
	case ok && (sub.Law.Pending() || sub.Effective() < stats.MinESS/10):
		return held.bulk()
	case sub.ECDF.Empty():
		return span{0, 1}
	}
	return ofDraws(sub.Check).span
}

func (a axes) share(group []*subject, need span, cells int) {
	held := a[group[0].panel()]
	if !held.covers(need.bulk()) || held.width() > loosest*need.padded().width() {
		held.span = withPast(group, need).padded()
	}
	shown := held.span
	for _, sub := range group {
		if wider := sub.withOutliers(shown); wider.width() <= loosest*held.width() {
			shown = wider
		}
	}
	peak, guessed := 0.0, false
	for _, sub := range group {
		guessed = guessed || sub.Law.Pending() && held.top == 0
		if sub.Law.Known() {
			peak = max(peak, ofLaw(sub.Law).peak(shown, cells))
		} else if sub.Law.Final || held.top == 0 {
			peak = max(peak, sub.drawnPeak(shown, cells))
		}
	}
	if peak > 0 && (peak > held.top || held.top > loosest*peak) {
		held.top = headroom * peak
	}
	kept := held
	if guessed { // a top read from the first few draws would dwarf the law for good
		kept.top = 0
	}
	for _, sub := range group {
		a[sub.panel()], sub.window = kept, window{sub.withOutliers(shown), held.top}
		// The first few draws tower over any law, and are cut off instead.
		drawn := sub.drawnPeak(sub.span, cells)
		if sub.span != shown && sub.Law.Known() {
			sub.top = number.Step(max(drawn, ofLaw(sub.Law).peak(sub.span, cells)), 1)
		} else if drawn > sub.top && (sub.Effective() >= stats.MinESS || !sub.Law.Known()) {
			sub.top = number.Step(drawn, 1)
		}
	}
}

// withPast widens a range to the previous laws and the pinned draws that are near it.
func withPast(group []*subject, need span) span {
	wide := need
	for _, sub := range group {
		for _, c := range sub.past {
			if wider := wide.with(c.span); wider.padded().width() <= loosest*need.padded().width() {
				wide = wider
			}
		}
	}
	return wide
}

// withOutliers widens a range, by quarters so that it does not jitter, to the bulk of the draws.
func (sub *subject) withOutliers(s span) span {
	if sub.ECDF.Empty() {
		return s
	}
	quarter := s.width() / 4
	beyond := func(gap float64) float64 { return quarter * math.Ceil(max(gap, 0)/quarter) }
	return span{max(s.low-beyond(s.low-sub.ECDF.Quantile(0.01)), 0), s.high + beyond(sub.ECDF.Quantile(0.99)-s.high)}
}

func (sub *subject) drawnPeak(over span, cells int) float64 {
	if sub.ECDF.Empty() {
		return 0
	}
	return distribution{cdf: sub.ECDF.At}.peak(over, cells)
}

// peak returns the highest density of the cells that a range is cut into.
func (d distribution) peak(over span, cells int) (peak float64) {
	cells = max(min(cells, int(over.width()/max(d.grain, over.width()/60))), 1)
	width, below := over.width()/float64(cells), d.cdf(over.low)
	for i := range cells {
		upTo := d.cdf(over.low + width*float64(i+1))
		peak, below = max(peak, (upTo-below)/width), upTo
	}
	return peak
}

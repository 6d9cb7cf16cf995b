package liveview

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/report/chart"
)

const (
	// An axis holds still until it is this many times as long as its data need.
	loosest = 2.4
	// headroom leaves a new density axis room for a colder law, and for the mean's label.
	headroom = 1.2
)

// bulk leaves out the far tails of a law: about 1% of a normal one.
func bulk(r chart.Range) chart.Range {
	return chart.Range{Low: r.Low + r.Width()/10, High: r.High - r.Width()/10}
}

// padded leaves room for a warmer law, and starts at zero if that is near.
func padded(r chart.Range) chart.Range {
	width := max(r.Width(), 1e-9*r.High, 1e-290)
	if r.Low < width/4 {
		return chart.Range{High: r.High + width/12}
	}
	return chart.Range{Low: r.Low - width/12, High: r.High + width/12}
}

// window is the range of a panel's values, and the top of its densities.
type window struct {
	chart.Range
	top float64
	// energy is what it was chosen for. Another energy starts afresh.
	energy energy.Energy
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
	needs, alike := make([]chart.Range, len(all)), len(all) > 0
	for i, sub := range all {
		if a[sub.panel()].energy != sub.chain.Job.Energy {
			delete(a, sub.panel())
		}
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
		return ofLaw(sub.Law).Range
	case ok && (sub.Law.Pending() || sub.Effective() < stats.MinESS/10):
		return bulk(held.Range)
	case sub.ECDF.Empty():
		return chart.Range{Low: 0, High: 1}
	}
	return ofDraws(sub.Check).Range
}

func (a axes) share(group []*subject, need chart.Range, cells int) {
	held := a[group[0].panel()]
	if held.With(bulk(need)) != held.Range || held.Width() > loosest*padded(need).Width() {
		held.Range = padded(need)
	}
	shown := held.Range
	for _, sub := range group {
		if wider := sub.withOutliers(shown); wider.Width() <= loosest*held.Width() {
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
	kept := window{held.Range, held.top, group[0].chain.Job.Energy}
	if guessed { // a top read from the first few draws would dwarf the law for good
		kept.top = 0
	}
	for _, sub := range group {
		a[sub.panel()], sub.window = kept, window{Range: sub.withOutliers(shown), top: held.top}
		// The first few draws tower over any law, and are cut off instead.
		drawn := sub.drawnPeak(sub.Range, cells)
		if sub.Range != shown && sub.Law.Known() {
			sub.top = number.Step(max(drawn, ofLaw(sub.Law).peak(sub.Range, cells)), 1)
		} else if drawn > sub.top && (sub.Effective() >= stats.MinESS || !sub.Law.Known()) {
			sub.top = number.Step(drawn, 1)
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
	return distribution{cdf: sub.ECDF.At}.peak(over, cells)
}

// peak returns the highest density of the cells that a range is cut into.
func (d distribution) peak(over chart.Range, cells int) (peak float64) {
	cells = max(min(cells, int(over.Width()/max(d.grain, over.Width()/60))), 1)
	width, below := over.Width()/float64(cells), d.cdf(over.Low)
	for i := range cells {
		upTo := d.cdf(over.Low + width*float64(i+1))
		peak, below = max(peak, (upTo-below)/width), upTo
	}
	return peak
}

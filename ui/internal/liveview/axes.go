package liveview

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/number"
	"conewalk/internal/numeric/stats"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

// window knows the energy that it was chosen for. Another energy starts afresh.
type window struct {
	kit.Window
	energy energy.Energy
}

// axes remembers each panel's window.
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
	kept := window{held.Window, group[0].chain.Job.Energy}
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

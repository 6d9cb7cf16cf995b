package relax

import (
	"cmp"
	"slices"

	"conewalk/internal/live/cloud"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
)

const (
	// An axis holds still until it is this many times as long as it need be.
	loosest  = 3
	headroom = 1.3
)

// window is a panel's range of D, and the top of its densities.
type window struct {
	chart.Range
	top float64
}

// need returns the range of a cloud and its law.
func need(c cloud.State) chart.Range {
	var ends []float64
	if c.Law.Known() {
		ends = append(ends, c.Law.Low, c.Law.High)
	}
	if len(c.D) > 0 {
		ends = append(ends, c.Quantile(0.05), c.Quantile(0.95))
	}
	if ends == nil {
		return chart.Range{High: 1}
	}
	return chart.Range{Low: slices.Min(ends), High: slices.Max(ends)}
}

// place moves each panel's window, as seldom as it can.
func (c *clouds) place() {
	states := c.frame.Clouds
	if len(c.windows) != len(states) {
		c.windows = make([]window, len(states))
	}
	needs := make([]chart.Range, len(states))
	for i, state := range states {
		needs[i] = need(state)
	}
	if whole, shared := chart.Common(needs); shared {
		c.windows = slices.Repeat([]window{c.windows[0].over(whole, states)}, len(states))
		return
	}
	for i := range states {
		c.windows[i] = c.windows[i].over(needs[i], states[i:i+1])
	}
}

func (w window) over(wanted chart.Range, states []cloud.State) window {
	pending := slices.ContainsFunc(states, func(c cloud.State) bool { return c.Law.Pending() })
	width := max(wanted.Width(), 1e-9*wanted.High, 1e-290)
	if wanted.Low < w.Low || wanted.High > w.High || !pending && w.Width() > loosest*width {
		if wanted.Width() == 0 {
			width = max(wanted.High, 1e-290)
		}
		w = window{Range: chart.Range{Low: wanted.Low - width/10, High: wanted.High + width/10}}
		if w.Low < width/4 {
			w.Low = 0
		}
	}
	const bins = 30
	peak, bin := 0.0, w.Width()/bins
	for _, c := range states {
		for i := 0.5; i < bins && c.Law.Known(); i++ {
			peak = max(peak, judge.Density(c.Law.CDF, w.Low+i*bin, bin))
		}
	}
	if peak = cmp.Or(peak, 4/w.Width()); w.top == 0 || !pending && (peak > w.top || w.top > loosest*peak) {
		w.top = headroom * peak
	}
	return w
}

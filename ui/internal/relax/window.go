package relax

import (
	"math"
	"slices"

	"conewalk/internal/law/laws"
	"conewalk/internal/live/cloud"
)

const (
	// An axis holds still until it is this many times as long as it need be.
	loosest = 3
	// Clouds share an axis unless it would be this many times as wide as one of theirs.
	widestShared = 3
	headroom     = 1.3
)

// window is a panel's range of D, and the top of its densities.
type window struct{ low, high, top float64 }

func (w window) width() float64 { return w.high - w.low }

func (w window) with(low, high float64) window {
	if low <= high {
		w.low, w.high = min(w.low, low), max(w.high, high)
	}
	return w
}

// need returns the range of a cloud and its law.
func need(c cloud.State) window {
	w := window{low: math.Inf(1), high: math.Inf(-1)}
	if c.Law.Known() {
		w = w.with(c.Law.Low, c.Law.High)
	}
	w = w.with(c.Quantile(0.05), c.Quantile(0.95))
	if w.low > w.high {
		return window{high: 1}
	}
	return w
}

// place moves each panel's window, as seldom as it can.
func (c *clouds) place() {
	states := c.frame.Clouds
	if len(c.windows) != len(states) {
		c.windows = make([]window, len(states))
	}
	whole, narrowest := need(states[0]), math.Inf(1)
	for _, state := range states {
		own := need(state)
		whole, narrowest = whole.with(own.low, own.high), min(narrowest, own.width())
	}
	if whole.width() <= widestShared*narrowest {
		w := c.windows[0].over(whole, states)
		c.windows = slices.Repeat([]window{w}, len(states))
		return
	}
	for i := range states {
		c.windows[i] = c.windows[i].over(need(states[i]), states[i:i+1])
	}
}

func (w window) over(wanted window, states []cloud.State) window {
	pending := slices.ContainsFunc(states, func(c cloud.State) bool { return c.Law.Pending() })
	width := max(wanted.width(), 1e-9*wanted.high, 1e-290)
	if wanted.low < w.low || wanted.high > w.high || !pending && w.width() > loosest*width {
		if wanted.width() == 0 {
			width = max(wanted.high, 1e-290)
		}
		w = window{low: wanted.low - width/10, high: wanted.high + width/10}
		if w.low < width/4 {
			w.low = 0
		}
	}
	peak := 0.0
	for _, c := range states {
		if c.Law.Known() {
			peak = max(peak, w.peak(c.Law))
		}
	}
	if peak == 0 {
		peak = 4 / w.width()
	}
	if w.top == 0 || !pending && (peak > w.top || w.top > loosest*peak) {
		w.top = headroom * peak
	}
	return w
}

func (w window) peak(law laws.Law) (peak float64) {
	const bins = 30
	below := law.CDF(w.low)
	for i := range bins {
		upTo := law.CDF(w.low + w.width()*float64(i+1)/bins)
		peak, below = max(peak, (upTo-below)*bins/w.width()), upTo
	}
	return peak
}

package chart

import (
	"math"

	"conewalk/internal/numeric/number"
)

// Axis maps values to a side of a plot.
type Axis struct {
	Min, Max float64
	Log      bool
	// Label, if set, spells the ticks.
	Label func(float64) string
	// Ticks, if set, replaces the round ones. A plot may lengthen the axis a
	// little, so that each label stands at its value.
	Ticks []number.Tick
	// Baseline keeps Min on the bottom edge, for bars to stand on.
	Baseline bool
}

// Extent gathers the range of some data. The zero value is empty.
type Extent struct {
	low, high float64
	positive  float64 // the least value above zero
	any       bool
}

// Add includes the finite values.
func (e *Extent) Add(values ...float64) {
	for _, v := range values {
		if !(math.Abs(v) < 1e300) {
			continue
		}
		if !e.any {
			e.low, e.high, e.any = v, v, true
		}
		e.low, e.high = min(e.low, v), max(e.high, v)
		if v > 0 && (e.positive == 0 || v < e.positive) {
			e.positive = v
		}
	}
}

// Linear returns an axis that covers the data with round ends, which hold still
// while the data change a little.
func (e Extent) Linear() Axis {
	if !e.any {
		return Axis{Max: 1}
	}
	step := number.Floor(max(e.high-e.low, 1e-9*math.Abs(e.high), 1e-200) / 8)
	return Axis{Min: step * math.Floor(e.low/step), Max: step * (math.Floor(e.high/step) + 1)}
}

// Log is Linear for a logarithmic axis of the positive data.
func (e Extent) Log() Axis {
	if e.positive == 0 {
		return Axis{Min: 1, Max: 10, Log: true}
	}
	return Axis{Min: number.Step(e.positive, -1), Max: number.Step(e.high, 1), Log: true}
}

// scale is an axis laid on a length.
type scale struct {
	log            bool
	origin, factor float64
}

func (a Axis) on(length float64) scale {
	low, high := a.Min, a.Max
	if a.Log {
		low, high = math.Log(low), math.Log(high)
	}
	return scale{a.Log, low, length / (high - low)}
}

func (s scale) place(v float64) float64 {
	if s.log {
		v = math.Log(v)
	}
	return (v - s.origin) * s.factor
}

func (s scale) value(place float64) float64 {
	v := s.origin + place/s.factor
	if s.log {
		return math.Exp(v)
	}
	return v
}

// widestShared is how many times as wide as one of its ranges a shared axis may be.
const widestShared = 4

// Range is an interval of values.
type Range struct{ Low, High float64 }

// Width returns the length of the interval.
func (r Range) Width() float64 { return r.High - r.Low }

// With returns the range that covers both.
func (r Range) With(other Range) Range { return Range{min(r.Low, other.Low), max(r.High, other.High)} }

// Common returns the range that covers all, and whether they can share it as an
// axis without one becoming too narrow to see.
func Common(ranges []Range) (whole Range, shared bool) {
	whole, narrowest := Range{math.Inf(1), math.Inf(-1)}, math.Inf(1)
	for _, r := range ranges {
		whole, narrowest = whole.With(r), min(narrowest, r.Width())
	}
	return whole, whole.Width() <= widestShared*narrowest
}

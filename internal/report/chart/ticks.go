package chart

import (
	"math"

	"conewalk/internal/numeric/number"
)

const (
	// Labels sit in whole cells, so an axis is lengthened until a whole number of
	// them lies between its ticks. It gives up at most this share of its length.
	rowStretch, columnStretch = 0.25, 0.17
	// longestTick is the width beyond which even a long horizontal axis counts from an origin.
	longestTick = 6
	// mostNudge is how far from its place a label may move to stay inside.
	mostNudge = 2
)

func (a Axis) ticks(most int) []number.Tick {
	ticks := number.Ticks(a.Min, a.Max, most, a.Log)
	for i := 0; a.Label != nil && i < len(ticks); i++ {
		ticks[i].Label = a.Label(ticks[i].Value)
	}
	return ticks
}

// spacing returns the mean distance between ticks, in the units of a scale.
func spacing(s scale, ticks []number.Tick) float64 {
	return (s.place(ticks[len(ticks)-1].Value) - s.place(ticks[0].Value)) / float64(len(ticks)-1)
}

// stretched returns the axis made longer by a factor. An end at zero stays there.
func (a Axis) stretched(factor float64) Axis {
	unit, extra := a.on(1), factor-1
	switch {
	case a.Min == 0:
		a.Max *= factor
	case a.Max == 0:
		a.Min *= factor
	default:
		a.Min, a.Max = unit.value(-extra/2), unit.value(1+extra/2)
	}
	return a
}

// evenlySpaced lengthens an axis of that many cells until its ticks are a whole number
// of them apart, and reports whether that took no more than the allowed share.
func (a Axis) evenlySpaced(ticks []number.Tick, cells, dotsPerCell int, allowed float64) (Axis, bool) {
	if alreadyEven(a.on(float64(cells*dotsPerCell-1)), ticks, dotsPerCell) {
		a.Ticks = ticks
		return a, true
	}
	length := float64(cells*dotsPerCell-1) / float64(dotsPerCell)
	exact := spacing(a.on(length), ticks)
	whole := math.Floor(exact + 1e-9)
	if !(whole >= (1-allowed)*exact) || !alike(a.on(1), ticks) {
		return a, false
	}
	a = a.stretched(exact / whole)
	a.Ticks = ticks
	for most := len(ticks) + 1; most <= len(ticks)+2; most++ { // the new ends may hold ticks too
		if more := a.ticks(most); len(more) > len(ticks) && math.Abs(spacing(a.on(length), more)-whole) < 0.1 {
			a.Ticks = more
		}
	}
	return a, true
}

func alreadyEven(dots scale, ticks []number.Tick, dotsPerCell int) bool {
	cell := func(i int) int { return int(dots.place(ticks[i].Value)+0.5+1e-6) / dotsPerCell }
	for i := 2; i < len(ticks); i++ {
		if cell(i)-cell(i-1) != cell(1)-cell(0) {
			return false
		}
	}
	return true
}

// alike reports whether the gaps are nearly equal, as those of 1, 3, 10 are on a
// logarithmic axis, and those of 1, 2, 5 are not.
func alike(s scale, ticks []number.Tick) bool {
	mean := spacing(s, ticks)
	for i := range len(ticks) - 1 {
		if math.Abs(spacing(s, ticks[i:i+2])/mean-1) > 0.07 {
			return false
		}
	}
	return true
}

// vertical returns the axis with its ticks, for that many rows.
func (a Axis) vertical(rows int) Axis {
	if a.Ticks != nil {
		return a
	}
	var ends []number.Tick
	for most := min(max((rows+1)/2+1, 3), 4+rows/5); most >= 2; most-- {
		ticks := a.ticks(most)
		if len(ticks) < 2 && ends != nil {
			break
		}
		for more := most + 1; len(ticks) < 2 && more < most+4; more++ { // one tick gives no scale
			ticks = a.ticks(more)
		}
		if even, ok := a.evenlySpaced(ticks, rows, DotsDown, rowStretch); ok {
			return even
		}
		ends = []number.Tick{ticks[0], ticks[len(ticks)-1]}
	}
	a.Ticks = ends
	return a
}

// horizontal returns the axis with its ticks, for that many columns. Where they
// would need many digits, they count from the origin that it returns.
func (a Axis) horizontal(columns int) (_ Axis, origin float64) {
	if a.Ticks != nil {
		return a, 0
	}
	most := min(columns/6+1, 4+columns/14)
	ticks := a.ticks(most)
	if a.Label == nil && !a.Log && a.Min > 50*(a.Max-a.Min) && widest(ticks) > min(longestTick, columns/7) {
		origin = number.Roundest(a.Min, a.Max)
		a.Min, a.Max = a.Min-origin, a.Max-origin
		a, _ = a.horizontal(columns)
		a.Min, a.Max = a.Min+origin, a.Max+origin
		for i := range a.Ticks {
			a.Ticks[i].Value += origin
		}
		return a, origin
	}
	for ; most > 2 && crowded(a.on(float64(columns)), ticks); ticks = a.ticks(most) {
		most--
	}
	if even, ok := a.evenlySpaced(ticks, columns, DotsAcross, columnStretch); ok && !a.Log {
		return even, 0
	}
	a.Ticks = ticks
	return a, 0
}

func crowded(cells scale, ticks []number.Tick) bool {
	for i := range len(ticks) - 1 {
		if spacing(cells, ticks[i:i+2]) < float64(len(ticks[i].Label)+len(ticks[i+1].Label))/2+3 {
			return true
		}
	}
	return false
}

func widest(ticks []number.Tick) (width int) {
	for _, tick := range ticks {
		width = max(width, Width(Span{Text: tick.Label}))
	}
	return width
}

// labelVertical writes the ticks beside the plot. Of two in a row, the first stays.
func (p Plot) labelVertical(labels Area, ticks []number.Tick, even bool) {
	for i := len(ticks) - 1; i >= 0; i-- {
		row, label := p.row(ticks[i].Value), p.look.Label.Ink().Text(ticks[i].Label)
		if first := p.row(ticks[0].Value); even && len(ticks) > 2 && first >= 0 && alike(p.y, ticks) { // rounding must not move one by a row
			row = first - i*int(spacing(p.y, ticks)/DotsDown+0.5)
		}
		if row >= 0 && Width(label) < labels.W {
			labels.Row(row).Fill(' ', Style{})
			labels.WriteRight(row, label, p.look.Axis.Ink().Text("┤"))
		}
	}
}

// labelHorizontal writes the ticks into the axis line, which saves a row.
func (p Plot) labelHorizontal(axis Area, ticks []number.Tick, name string, origin float64) {
	end, free := axis.W, 0
	if origin != 0 {
		name += " − " + number.Exact(origin)
	}
	if text := p.look.Label.Ink().Text(" " + name); name != "" && (origin != 0 || 3*Width(text) < axis.W) {
		end -= axis.WriteRight(0, text).W + 1
	}
	for _, tick := range ticks {
		label := p.look.Label.Ink().Text(tick.Label)
		centred := p.column(tick.Value) - Width(label)/2
		left := min(max(centred, 0), axis.W-Width(label))
		if left >= free && left+Width(label) <= end && left-centred <= mostNudge && centred-left <= mostNudge {
			free = left + axis.Write(left, 0, label).W + 1
		}
	}
}

package chart

import (
	"math"
	"slices"

	"conewalk/internal/numeric/number"
)

const (
	// Labels sit in whole cells, so an axis is lengthened until a whole number of them lies
	// between its ticks. A horizontal one gives up at most columnStretch of its length,
	// and a vertical one tickWorth for each of its first usefulTicks.
	columnStretch, tickWorth, usefulTicks = 0.17, 0.12, 4
	// longestTick is the width beyond which even a long horizontal axis counts from an origin.
	longestTick = 6
	// A tick lies on the third of its row's four dots, which leaves this much of the row below and above it.
	belowTick, aboveTick = 1.0 / DotsDown, 2.0 / DotsDown
	// slack absorbs rounding, so that a value on a border always falls to one side.
	slack = 1e-6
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

// onColumns lengthens an axis until its ticks are a whole number of columns apart,
// unless that would take too much of it.
func (a Axis) onColumns(ticks []number.Tick, columns int) Axis {
	a.Ticks = ticks
	if a.Log || len(ticks) < 3 {
		return a
	}
	exact := spacing(a.on(float64(columns)-1.0/DotsAcross), ticks)
	if whole := math.Floor(exact + slack); whole >= (1-columnStretch)*exact {
		return a.stretched(exact / whole)
	}
	return a
}

// onRows lengthens an axis until each tick lies level with the mark in its row, and returns
// the share of the rows that its data then take, or 0 if it cannot.
func (a Axis) onRows(ticks []number.Tick, rows int) (_ Axis, share float64) {
	unit, height := a.on(1), float64(rows-1)+belowTick+aboveTick
	if a.Ticks = ticks; len(ticks) < 2 || !alike(unit, ticks) {
		return a, 0
	}
	first, gap := unit.place(ticks[0].Value), spacing(unit, ticks)
	if a.Baseline { // the first tick is on an edge, so the others can only be near the middle
		drift := 1 / float64(len(ticks))
		share = max(math.Floor(gap*height-drift)+drift, 0) / gap / height
		return a.stretched(1 / share), share
	}
	for apart := min(math.Floor(gap*height+slack), float64(rows)); apart >= 1; apart-- {
		length := apart / gap
		lowest, highest := math.Ceil(first*length-belowTick-slack), math.Floor(height-belowTick-(1-first)*length+slack)
		if lowest <= highest {
			below := math.Floor((lowest+highest)/2) + belowTick
			if a.Min == 0 {
				below = lowest + belowTick
			}
			a.Min, a.Max = unit.value(first-below/length), unit.value(first+(height-below)/length)
			return a, length / height
		}
	}
	return a, 0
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

// vertical returns the axis with its ticks, for that many rows. It takes as many
// as it can without giving up much of its length.
func (a Axis) vertical(rows int) Axis {
	best, bestScore := a.onRows(a.Ticks, rows)
	if a.Ticks != nil {
		return best
	}
	most := min(max((rows+1)/2+1, 3), 4+rows/5)
	var candidates [][]number.Tick
	for count := most; count >= 2; count-- {
		candidates = append(candidates, a.ticks(count))
	}
	for count := most; count < most+4; count++ { // any two ticks are evenly spaced
		if ticks := a.ticks(count); len(ticks) >= 2 {
			candidates = append(candidates, []number.Tick{ticks[0], ticks[len(ticks)-1]})
		}
	}
	for _, ticks := range candidates {
		fitted, score := a.onRows(ticks, rows)
		if score > 0 {
			score += tickWorth * float64(min(len(ticks), usefulTicks))
		}
		if score > bestScore || bestScore == 0 {
			best, bestScore = fitted, score
		}
	}
	return best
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
	return a.onColumns(ticks, columns), 0
}

func crowded(cells scale, ticks []number.Tick) bool {
	for i := range len(ticks) - 1 {
		if spacing(cells, ticks[i:i+2]) < float64(len(ticks[i].Label)+4) {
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

// labelVertical draws the axis beside the plot. Of two ticks in a row, the first stays.
func (p Plot) labelVertical(labels Area, ticks []number.Tick) {
	labels.Sub(labels.W-1, 0, 1, labels.H).Fill('│', p.look.Axis.Ink())
	for _, tick := range slices.Backward(ticks) {
		if row, label := p.row(tick.Value), p.look.Label.Ink().Text(tick.Label); row >= 0 && Width(label) < labels.W {
			labels.Row(row).Fill(' ', Style{})
			labels.WriteRight(row, label, p.look.Axis.Ink().Text("┤"))
		}
	}
}

// labelHorizontal draws the axis from its corner on. Each label follows its mark
// in the line itself, which saves a row.
func (p Plot) labelHorizontal(axis Area, ticks []number.Tick) {
	axis.Fill('─', p.look.Axis.Ink())
	axis.Set(0, 0, '╰', p.look.Axis.Ink())
	free := 1
	for _, tick := range ticks {
		mark, label := p.column(tick.Value)+1, p.look.Label.Ink().Text(tick.Label)
		left := mark + 1
		if left+Width(label) > axis.W {
			left, free = mark-Width(label), free+2 // far enough from the last label to tell whose it is
		}
		if min(left, mark) >= free && mark < axis.W {
			axis.Set(mark, 0, '┴', p.look.Axis.Ink())
			free = max(left+axis.Write(left, 0, label).W, mark+1) + 1
		}
	}
}

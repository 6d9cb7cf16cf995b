package matrix

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
	"conewalk/ui/internal/kit"
)

// readout is the entry under the cursor.
type readout struct {
	name                       string
	given, mean, sd, low, high float64
	figures                    []kit.Item
}

func read(s kit.Scene, sum *summary, at entry) readout {
	i, j := sum.Rows[at.row], sum.Columns[at.column]
	r := readout{name: sum.label(i) + ", " + sum.label(j), mean: sum.Mean.Values.At(at.row, at.column), sd: sum.SD.Values.At(at.row, at.column)}
	r.low, r.high = sum.sample.Interval(average.Fitted(sum.energy), i, j)
	mean, data := "mean", "A"
	if energy.TraitsOf(sum.energy).Map {
		data = "given"
	}
	var first, residual kit.Item
	switch {
	case sum.Data.Values == nil:
		r.given = sum.latest.Values.At(at.row, at.column)
		first = s.Figure(1, "now", r.spell(r.given))
	case sum.Unknown(at.row, at.column):
		r.given, mean, first = math.NaN(), "filled in", s.Figure(1, data, "unknown")
	default:
		r.given = sum.Data.Values.At(at.row, at.column)
		first, residual = s.Figure(1, data, r.spell(r.given)), s.Figure(3, data+" − mean", number.Short(r.given-r.mean, 2))
	}
	interval := number.Unknown
	if !math.IsNaN(r.low) {
		interval = r.spell(r.low) + " to " + r.spell(r.high)
	}
	r.figures = []kit.Item{
		s.Figure(0, mean, r.spell(r.mean)+" ± "+number.Short(r.sd, 2)), s.Figure(2, "middle 95%", interval), first, residual,
		s.Figure(2, "MC error", number.Short(sum.MeanError.At(at.row, at.column), 1)), s.Figure(4, "of SD", number.Short(sum.SDError.At(at.row, at.column), 1)),
	}
	return r
}

// spell gives a value down to the second digit of the SD.
func (r readout) spell(v float64) string {
	digits := math.Floor(math.Log10(math.Abs(v))) - math.Floor(math.Log10(r.sd)) + 2
	if !(digits < 10) {
		digits = 6
	}
	return number.Short(v, int(max(digits, 2)))
}

func (v *View) drawEntryLine(s kit.Scene, row chart.Area, sum *summary, at entry) {
	r := read(s, sum, at)
	s.DrawItems(row.Inset(1, 0), 2, append([]kit.Item{{Rank: 1, Spans: kit.Spans(s.Key.Text(clip(r.name, row.W/3)))}}, r.figures...)...)
}

func (v *View) drawEntry(s kit.Scene, area chart.Area, sum *summary, at entry) {
	r := read(s, sum, at)
	inside := area.Box(s.Axis.Ink(), s.Key.Text("◆ "+r.name)).Inset(1, 0)
	if sum.Data.Values != nil {
		area.Row(area.H-1).Inset(1, 0).Write(0, 0, s.Dim.Text(" SD: noise, not sampling error "))
	}
	rows := [][]kit.Item{r.figures[:1], r.figures[1:2], r.figures[2:4], r.figures[4:]}
	if inside.H < len(rows) {
		rows = append(rows[:2], r.figures[2:])
	}
	for y, figures := range rows {
		s.DrawItems(inside.Row(y), 2, figures...)
	}
	if _, below := inside.CutTop(len(rows) + 1); below.H >= 2 {
		r.drawInterval(s, below, sum.Data.Values != nil)
	}
}

// drawInterval shows where the given value lies against the draws.
func (r readout) drawInterval(s kit.Scene, area chart.Area, hasData bool) {
	low, high := r.mean-4*r.sd, r.mean+4*r.sd
	if !math.IsNaN(r.given) {
		low, high = min(low, r.given), max(high, r.given)
	}
	if !(high > low) || math.IsNaN(r.low) {
		return
	}
	column := func(v float64) int { return int(math.Round(min(max((v-low)/(high-low), 0), 1) * float64(area.W-1))) }
	colour := huesOf(s).Positive
	area.Row(0).Fill('─', s.Axis.Ink())
	area.Sub(column(r.low), 0, column(r.high)-column(r.low)+1, 1).Fill('━', colour.Ink())
	area.Set(column(r.mean), 0, '●', colour.Strong())
	if !math.IsNaN(r.given) {
		name := s.Dim.Text("now")
		if hasData {
			name.Text = "given"
		}
		x := column(r.given)
		area.Set(x, 1, '▴', s.Strong)
		if x > area.W/2 {
			x -= chart.Width(name) + 3
		}
		area.Write(x+2, 1, name)
	}
}

package matrix

import (
	"math"

	"github.com/charmbracelet/x/ansi"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
	"conewalk/ui/internal/kit"
)

const (
	// blockSide is the most rows that are worked out, which is more than any window shows.
	blockSide = 128
	// A zoomed block moves by this many rows at a time.
	blockStep = 32
	// The draws of a summary are limited to about this many multiplications.
	summaryCost           = 4e7
	leastDraws, mostDraws = 128, 4096
)

// problem is what a picture is of.
type problem struct {
	energy energy.Energy
	n, p   int
}

func problemOf(s kit.Scene) problem { return problem{s.Setup.Energy, s.Setup.N, s.Setup.P} }

// request names a block of a chain's X: evenly spaced rows, or if zoomed those from a corner on.
type request struct {
	chain  *live.Snapshot
	zoomed bool
	corner entry
}

func newRequest(c *live.Snapshot, cursor entry, zoomed bool) request {
	if !zoomed || c.Job.N <= blockSide {
		return request{chain: c}
	}
	first := func(at int) int {
		return min(max(at-at%blockStep-(blockSide-blockStep)/2, 0), c.Job.N-blockSide)
	}
	return request{c, true, entry{first(cursor.row), first(cursor.column)}}
}

// summary is all that the view shows of one snapshot.
type summary struct {
	problem
	average.Picture
	sample average.Sample
	// latest is the last state, for an energy without data.
	latest      average.Layer
	eigenvalues []float64
	traits      trait.Energy
}

func (r request) summarize() *summary {
	c, job, traits := r.chain, r.chain.Job, energy.TraitsOf(r.chain.Job.Energy)
	rows, columns := choose(job.N, blockSide, r.corner.row, r.zoomed), choose(job.N, blockSide, r.corner.column, r.zoomed)
	draws := min(max(int(summaryCost/float64(len(rows)*len(columns)*(job.P+2))), leastDraws), mostDraws)
	s := &summary{problem: problem{job.Energy, job.N, job.P}, sample: average.Of(c.Tally, draws), eigenvalues: c.Eigenvalues, traits: traits}
	s.Picture = s.sample.Picture(job.Energy, rows, columns)
	if traits.Data != nil {
		return s
	}
	x := mat.NewDense(len(rows), len(columns), nil)
	x.Apply(func(i, j int, _ float64) float64 {
		if c.Rows == nil {
			return math.NaN()
		}
		return average.Product(c.Rows[rows[i]], c.Rows[columns[j]])
	}, x)
	// One scale serves X and its mean, and it comes from the law so that it holds still.
	var reach mat.Dense
	reach.Apply(func(i, j int, mean float64) float64 { return math.Abs(mean) + 1.5*s.SD.Values.At(i, j) }, s.Mean.Values)
	s.latest = average.Layer{Name: "X now", Values: x, Scale: average.LinearScale(&reach)}
	if len(s.sample.Draws) < leastDraws/2 {
		s.latest.Scale = average.LinearScale(x)
	}
	s.latest.Scale.Signed = true
	s.Mean.Scale = s.latest.Scale
	return s
}

// label names a row by the file's word for it, or else by its number.
func (s *summary) label(i int) string {
	const longest = 200 // no more could be shown
	return s.traits.RowName(i, longest)
}

type layerKind int

const (
	dataLayer layerKind = iota
	latestLayer
	meanLayer
	sdLayer
	residualLayer
)

type layer struct {
	average.Layer
	kind layerKind
}

func (s *summary) layers() []layer {
	if s.Data.Values == nil {
		return []layer{{s.latest, latestLayer}, {s.Mean, meanLayer}, {s.SD, sdLayer}}
	}
	return []layer{{s.Data, dataLayer}, {s.Mean, meanLayer}, {s.SD, sdLayer}, {s.Residual, residualLayer}}
}

// readout is the entry under the cursor.
type readout struct {
	name, givenName            string
	given, mean, sd, low, high float64
	figures                    []kit.Item
}

func read(s kit.Scene, sum *summary, at entry) readout {
	i, j := sum.Rows[at.row], sum.Columns[at.column]
	r := readout{name: sum.label(i) + ", " + sum.label(j), givenName: "given", mean: sum.Mean.Values.At(at.row, at.column), sd: sum.SD.Values.At(at.row, at.column)}
	r.low, r.high = sum.sample.Interval(average.Fitted(sum.energy), i, j)
	mean, data := "mean", "A"
	if sum.traits.Map {
		data = "given"
	}
	var first, residual kit.Item
	switch {
	case sum.Data.Values == nil:
		r.given, r.givenName = sum.latest.Values.At(at.row, at.column), "now"
		first = s.Figure(1, r.givenName, r.spell(r.given))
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

// drawInRow puts the heatmaps side by side, and the entry in a line under them.
func (v *View) drawInRow(s kit.Scene, area chart.Area, c *live.Snapshot, sum *summary, layers []layer) {
	above, row := area.CutBottom(1)
	r := read(s, sum, v.drawHeatmaps(s, above, c, sum, layers, len(layers)))
	s.DrawItems(row.Inset(1, 0), 2, append([]kit.Item{{Rank: 1, Spans: kit.Spans(s.Key.Text(ansi.Truncate(r.name, row.W/3, "")))}}, r.figures...)...)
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
		r.drawInterval(s, below)
	}
}

// drawInterval shows where the given value lies against the draws.
func (r readout) drawInterval(s kit.Scene, area chart.Area) {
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
		name, x := s.Dim.Text(r.givenName), column(r.given)
		area.Set(x, 1, '▴', s.Strong)
		if x > area.W/2 {
			x -= chart.Width(name) + 3
		}
		area.Write(x+2, 1, name)
	}
}

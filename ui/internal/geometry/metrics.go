package geometry

import (
	"fmt"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/cone"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// lowShare is the share of the cone's height that counts as near the tip. With a
// multiple of four rings, both metrics' tiles have a border there.
const lowShare = 0.25

// overlay draws one idea on the cone and on a metric's flat map, and returns a line about it.
type overlay func(s kit.Scene, atlas cone.Atlas, c *live.Snapshot) (caption string)

// inFocus returns the indices of the jobs that have a flat map: all, or the one that tab picked.
func inFocus(s kit.Scene) (jobs []int) {
	for i, job := range s.Setup.Jobs {
		if _, ok := surface.MapOf(job.Metric); ok && (job.Metric == s.Focus || s.Focus == "" || s.Focus == energy.Flat) {
			jobs = append(jobs, i)
		}
	}
	return jobs
}

// perMetric gives each metric in focus a panel with the overlay. The second
// picture is the flat map, unless another is given.
func (v *View) perMetric(draw overlay, second kit.ChainDrawing) kit.Drawing {
	panel := func(s kit.Scene, area chart.Area, c *live.Snapshot) {
		if len(c.Trail) == 0 {
			return
		}
		pictures, caption := area.CutBottom(1)
		first, rest := cone.Split(pictures)
		if second != nil {
			if rest.W == 0 {
				first, rest = rest, first
			}
			second(s, rest, c)
			rest = rest.Sub(0, 0, 0, 0)
		}
		caption.WriteCentred(0, s.Plain.Text(draw(s, cone.NewAtlas(s, first, rest, &v.camera, c.Job.Metric, rimOf(s)), c)))
	}
	return func(s kit.Scene, area chart.Area) {
		jobs := inFocus(s)
		for k, i := range jobs {
			s.DrawChain(area.Column(k, len(jobs)), i, panel)
		}
	}
}

func drawWalk(s kit.Scene, atlas cone.Atlas, c *live.Snapshot) string {
	atlas.DrawRings(s)
	atlas.DrawOutline(s)
	var trail []surface.Point
	for _, at := range trailOf(c) {
		trail = append(trail, surface.Nearest(at))
	}
	atlas.Ink(s.Metric(c.Job.Metric)).Path(trail)
	atlas.Mark(pointAt(c, 0), headOf(s, c), headStyle(s, c))
	return "X = " + blockOf(c)
}

func drawTiles(s kit.Scene, atlas cone.Atlas, c *live.Snapshot) string {
	const roomForMore = 100 // dots from the tip to the rim
	rings, colour, rim := 4, s.Metric(c.Job.Metric), atlas.Cone.Rim
	if atlas.Cone.Scale*rim > roomForMore {
		rings *= 2
	}
	tiles := atlas.Map.Tiles(rim, rings)
	low := slices.IndexFunc(tiles, func(t surface.Tile) bool { return t.To.Lambda > 1.001*lowShare*rim })
	atlas.DrawOutline(s)
	for i, part := range [][]surface.Tile{tiles[low:], tiles[:low]} {
		ink := atlas.Ink([]chart.Color{s.Fade(colour, 0.7), s.Ink}[i])
		for _, tile := range part {
			ink.Front(tile.Outline())
		}
	}
	return fmt.Sprintf("%d of %d equal tiles lie below λ = %s", low, len(tiles), number.Short(lowShare*rim, 2))
}

// drawCircles lays circles of one radius from the tip to the rim, like a row of coins.
func drawCircles(s kit.Scene, atlas cone.Atlas, c *live.Snapshot) string {
	const fewest, most = 3, 30 // circles in a row
	rim, colour := atlas.Cone.Rim, s.Metric(c.Job.Metric)
	// Both metrics get one radius, so that their circles can be compared.
	radius := min(rim, math.Sqrt(rim)) / (2 * fewest)
	atlas.DrawOutline(s)
	ink := atlas.Ink(colour)
	for k := 0.0; k < most && (2*k+2)*radius < 1.001*atlas.Map.Radius(rim); k++ {
		ink.Path(atlas.Map.Circle(surface.Point{Lambda: atlas.Map.Lambda((2*k + 1) * radius), Theta: math.Pi / 2}, radius))
	}
	atlas.Ink(s.Ink).Path(atlas.Map.Circle(pointAt(c, 0), radius))
	atlas.Mark(pointAt(c, 0), headOf(s, c), headStyle(s, c))
	return fmt.Sprintf("radius %s; from tip to rim is %s", number.Short(radius, 2), number.Short(atlas.Map.Radius(rim), 3))
}

// ends returns two points at one height, on either side of the cone's front.
func ends(rim float64) (a, b surface.Point) {
	const height, turn = 0.9, 0.2 * math.Pi
	return surface.Point{Lambda: height * rim, Theta: math.Pi/2 + turn}, surface.Point{Lambda: height * rim, Theta: math.Pi/2 - turn}
}

// paths returns the shortest path between the ends and the level one, with their lengths.
func paths(m surface.FlatMap, rim float64) (shortest, level []surface.Point, short, long float64) {
	const segments = 48
	a, b := ends(rim)
	shortest, short = m.Geodesic(a, b, segments)
	level = surface.Curve(segments, func(t float64) surface.Point { return surface.At(a.Lambda, a.Theta+t*(b.Theta-a.Theta)) })
	_, piece := m.Geodesic(level[0], level[1], 1)
	return shortest, level, short, segments * piece
}

func drawGeodesic(s kit.Scene, atlas cone.Atlas, c *live.Snapshot) string {
	shortest, level, short, long := paths(atlas.Map, atlas.Cone.Rim)
	atlas.DrawOutline(s)
	atlas.Ink(s.Ink).Dotted(level)
	atlas.Ink(s.Metric(c.Job.Metric)).Path(shortest)
	atlas.Mark(level[0], 'A', chart.Style{Fg: s.Ink, Bold: true, Reverse: true})
	atlas.Mark(level[len(level)-1], 'B', chart.Style{Fg: s.Ink, Bold: true, Reverse: true})
	atlas.Label(shortest[len(shortest)/2], sketch.Below, s.Metric(c.Job.Metric).Strong().Text("geodesic"))
	return fmt.Sprintf("length %s; the level path is %s", number.Short(short, 3), number.Short(long, 3))
}

// drawLaw shows the law of λ as the product of its two factors.
func drawLaw(s kit.Scene, area chart.Area, c *live.Snapshot) {
	phi, rim, colour := energy.TraitsOf(c.Job.Energy).Phi, rimOf(s), s.Metric(c.Job.Metric)
	if phi == nil || !c.Law.Known() {
		area.Notice("This needs the law of an energy that depends on λ alone, at a finite β.", s.Dim)
		return
	}
	flat, _ := surface.MapOf(c.Job.Metric)
	const grid = 200
	width, lowest, peak := rim/grid, math.Inf(1), 0.0
	for i := range grid {
		if value, _ := phi(width * float64(i+1)); value < lowest {
			lowest = value
		}
		peak = max(peak, judge.Density(c.Law.CDF, width*float64(i), width))
	}
	// The three curves have no common unit, so each is drawn as a share of its largest value.
	weight := func(l float64) float64 {
		value, _ := phi(max(l, width))
		return math.Exp(-c.Job.Beta * (value - lowest))
	}
	volume := func(l float64) float64 {
		return judge.Density(flat.Volume, l, width) / judge.Density(flat.Volume, rim, width)
	}
	caption, area := area.CutTop(1)
	caption.WriteCentred(0, s.Good.Ink().Text(chart.Sparse.Sample()+" exp(−βE)"), s.Dim.Text(" × "), s.Negative.Ink().Text(chart.Broken.Sample()+" volume"),
		s.Dim.Text(" = "), s.Ink.Ink().Text(chart.Thin.Sample()+" law"))
	plot := s.Plot(area, chart.Frame{X: chart.Axis{Max: rim}, Y: chart.Axis{Max: 1.1, Ticks: []number.Tick{{Label: "0"}}}, XName: "λ"})
	if c.Draws > 0 {
		plot.Bars(s.Fade(colour, 0.5), func(l, cell float64) float64 { return lawHeight * judge.Density(c.ECDF.At, l, cell) / peak })
	}
	plot.With(chart.Broken).Curve(s.Negative, volume)
	plot.With(chart.Sparse).Curve(s.Good, weight)
	plot.Curve(s.Ink, func(l float64) float64 { return lawHeight * judge.Density(c.Law.CDF, l, width) / peak })
}

// lawHeight keeps the law under its factors, which it would otherwise hide.
const lawHeight = 0.7

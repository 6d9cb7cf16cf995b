package geometry

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/input/lesson"
	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// lowShare is the share of the cone's height that counts as near the tip. With a
// multiple of four rings, both metrics' tiles have a border there.
const lowShare = 0.25

// overlay draws one idea on the cone and on a metric's flat map, and returns a line about it.
type overlay func(s kit.Scene, atlas sketch.Atlas, c *live.Snapshot) (caption string)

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
		first, rest := split(pictures)
		if second != nil {
			if rest.W == 0 {
				first, rest = rest, first
			}
			second(s, rest, c)
			rest = rest.Sub(0, 0, 0, 0)
		}
		s.Mouse.OnWheel(first, v.camera.Spin)
		caption.WriteCentred(0, s.Plain.Text(draw(s, sketch.NewAtlas(first, v.camera, rimOf(s)).WithMap(s, rest, c.Job.Metric), c)))
	}
	return func(s kit.Scene, area chart.Area) {
		jobs := inFocus(s)
		for k, i := range jobs {
			s.DrawChain(area.Column(k, len(jobs)), i, panel)
		}
	}
}

// split shares an area between the cone and a second picture, which may get nothing.
func split(area chart.Area) (first, second chart.Area) {
	// Both pictures are about four cells wide for each that they are high.
	const shape, fewestRows, fewestColumns = 4, 8, 26
	switch {
	case area.H >= 2*fewestRows && area.W < shape*area.H:
		first, second = area.CutTop(area.H / 2)
		return first.Sub(0, 0, first.W, first.H-area.H/24), second
	case area.W >= 2*fewestColumns:
		return area.CutLeft(area.W / 2)
	}
	return area.CutLeft(area.W)
}

func markWalker(s kit.Scene, atlas sketch.Atlas, c *live.Snapshot) {
	for _, p := range atlas.Pictures() {
		p.Mark(p.Place(pointAt(c, 0)), headOf(s, c), headStyle(s, c))
	}
}

func drawWalk(s kit.Scene, atlas sketch.Atlas, c *live.Snapshot) string {
	atlas.DrawBare(s)
	var trail []surface.Point
	for _, at := range trailOf(c) {
		trail = append(trail, surface.Nearest(at))
	}
	atlas.Draw(s.Metric(c.Job.Metric), sketch.Stroke{}, trail)
	markWalker(s, atlas, c)
	return "X = " + blockOf(c)
}

func drawTiles(s kit.Scene, atlas sketch.Atlas, c *live.Snapshot) string {
	const roomForMore = 5000 // dots
	rings, colour, rim := 4, s.Metric(c.Job.Metric), atlas.Rim
	if atlas.Room() > roomForMore {
		rings *= 2
	}
	var low, high [][]surface.Point
	for _, tile := range atlas.Map.Tiles(rim, rings) {
		if tile.To.Lambda < 1.001*lowShare*rim {
			low = append(low, tile.Outline())
		} else {
			high = append(high, tile.Outline())
		}
	}
	atlas.DrawOutline(s)
	atlas.Draw(s.Fade(colour, 0.7), sketch.Stroke{OnlyFront: true, Dotted: s.Colourless()}, high...)
	atlas.Draw(s.Ink, sketch.Stroke{OnlyFront: true}, low...)
	return fmt.Sprintf("%d of %d equal tiles lie below λ = %s", len(low), len(low)+len(high), number.Short(lowShare*rim, 2))
}

// drawCircles lays circles of one radius from the tip to the rim, like a row of coins.
func drawCircles(s kit.Scene, atlas sketch.Atlas, c *live.Snapshot) string {
	const fewest, most = 3, 30 // circles in a row
	rim, colour := atlas.Rim, s.Metric(c.Job.Metric)
	// Both metrics get one radius, so that their circles can be compared.
	radius := min(rim, math.Sqrt(rim)) / (2 * fewest)
	atlas.DrawOutline(s)
	var row [][]surface.Point
	for k := 0.0; k < most && (2*k+2)*radius < 1.001*atlas.Map.Radius(rim); k++ {
		row = append(row, atlas.Map.Circle(surface.Point{Lambda: atlas.Map.Lambda((2*k + 1) * radius), Theta: math.Pi / 2}, radius))
	}
	atlas.Draw(colour, sketch.Stroke{}, row...)
	atlas.Draw(s.Ink, sketch.Stroke{}, atlas.Map.Circle(pointAt(c, 0), radius))
	markWalker(s, atlas, c)
	return fmt.Sprintf("radius %s; tip-to-rim distance %s", number.Short(radius, 2), number.Short(atlas.Map.Radius(rim), 3))
}

// paths returns the shortest path and the level one between two points on either side
// of the cone's front, with their lengths.
func paths(m surface.FlatMap, rim float64) (shortest, level []surface.Point, short, long float64) {
	const segments, height, turn = 48, 0.9, 0.4 * math.Pi
	level = surface.Curve(segments, func(t float64) surface.Point { return surface.At(height*rim, math.Pi/2+turn*(0.5-t)) })
	shortest, short = m.Geodesic(level[0], level[segments], segments)
	_, piece := m.Geodesic(level[0], level[1], 1)
	return shortest, level, short, segments * piece
}

func drawGeodesic(s kit.Scene, atlas sketch.Atlas, c *live.Snapshot) string {
	shortest, level, short, long := paths(atlas.Map, atlas.Rim)
	atlas.DrawOutline(s)
	atlas.Draw(s.Ink, sketch.Stroke{Dotted: true}, level)
	atlas.Draw(s.Metric(c.Job.Metric), sketch.Stroke{}, shortest)
	for _, p := range atlas.Pictures() {
		p.Mark(p.Place(level[0]), 'A', s.Ink.Strong())
		p.Mark(p.Place(level[len(level)-1]), 'B', s.Ink.Strong())
		p.Label(p.Place(shortest[len(shortest)/2]), sketch.Below, s.Metric(c.Job.Metric).Strong().Text("geodesic"))
	}
	return fmt.Sprintf("length %s; at constant λ it is %s", number.Short(short, 3), number.Short(long, 3))
}

// drawLaw shows the law of λ as the product of its two factors.
func drawLaw(s kit.Scene, area chart.Area, c *live.Snapshot) {
	phi, rim, colour := energy.TraitsOf(c.Job.Energy).Phi, rimOf(s), s.Metric(c.Job.Metric)
	if phi == nil || !c.Law.Known() {
		area.Notice("This needs the law of an energy that depends on λ alone, at a finite β.", s.Dim)
		return
	}
	flat, _ := surface.MapOf(c.Job.Metric)
	const grid, lawHeight = 200, 0.7 // the law stays under its factors, which it would otherwise hide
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
	plot := s.Plot(area, chart.Frame{X: chart.Axis{Max: rim}, Y: chart.Axis{Max: 1.1, Baseline: true, Ticks: []number.Tick{{Label: "0"}}}, XName: "λ"})
	if c.Draws > 0 {
		plot.Bars(s.Fade(colour, 0.5), func(l, cell float64) float64 { return lawHeight * judge.Density(c.ECDF.At, l, cell) / peak })
	}
	plot.With(chart.Broken).Curve(s.Negative, volume)
	plot.With(chart.Sparse).Curve(s.Good, weight)
	plot.Curve(s.Ink, func(l float64) float64 { return lawHeight * judge.Density(c.Law.CDF, l, width) / peak })
}

// Figures returns what the picture that is shown says about a chain, for a lesson's claims.
func (v *View) Figures(s kit.Scene, c *live.Snapshot) *lesson.Figures {
	flat, ok := surface.MapOf(c.Job.Metric)
	if !ok || !onCone(s) {
		return nil
	}
	rim := rimOf(s)
	_, _, short, long := paths(flat, rim)
	figures := &lesson.Figures{
		TipVolume: flat.Volume(lowShare*rim) / flat.Volume(rim), RimDistance: flat.Radius(rim), Shortcut: short / long,
		Landing: math.NaN(), SectionRadius: math.NaN(), OrbitKS: math.NaN(),
	}
	if c.Step != nil && c.Job.Metric == energy.Embedded {
		figures.Landing = c.Step.Gap(0)
	}
	switch {
	case c.Job.Metric != schemeOf[s.Chart]:
	case s.Chart == crossSection:
		figures.SectionRadius = r2.Norm(v.models.walk.Place())
	case v.models.cloud != nil:
		figures.OrbitKS = v.models.cloud.KS(c.Job.Beta)
	}
	return figures
}

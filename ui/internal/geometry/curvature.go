package geometry

import (
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/live"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/sampler"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

const (
	// A walk round the cross-section lasts until one with no correction would have the
	// radius finalRadius, or for longestWalk steps.
	finalRadius, longestWalk = 1.5, 5000
	// shownRadius leaves room for a walk that is faster than the average.
	shownRadius = 1.7
)

// section repeats Scheme E's steps on a circle, where the retraction can be switched off.
type section struct {
	walk  surface.CircleWalk
	clock stepClock
}

// stepClock counts the steps that a chain has taken since it was last asked.
type stepClock struct{ last *live.Snapshot }

// tick also reports whether the chain is a new one, or has new settings.
func (k *stepClock) tick(c *live.Snapshot) (steps int, isNew bool) {
	last := k.last
	if k.last = c; last == nil || !last.Job.SameChain(c.Job) || c.Steps < last.Steps {
		return 0, true
	}
	return int(c.Steps - last.Steps), false
}

func (sec *section) length(job sampler.Config) int {
	perStep := math.Pow(sec.walk.Expected(job, 1), 2) - 1
	return int(max(min((finalRadius*finalRadius-1)/perStep, longestWalk), 2))
}

func (sec *section) follow(c *live.Snapshot) {
	steps, isNew := sec.clock.tick(c)
	if isNew {
		sec.walk = surface.CircleWalk{Lambda: c.Job.Typical[0], Retract: sec.walk.Retract}
	}
	for age := min(steps, len(c.Trail)-1); age > 0 && len(sec.walk.Path) < sec.length(c.Job.Config); age-- {
		sec.walk.Repeat(c.Job.Config, pointAt(c, age), pointAt(c, age-1))
	}
}

func (sec *section) draw(s kit.Scene, area chart.Area, c *live.Snapshot) {
	picture, words := besideWords(area)
	walk, colour := &sec.walk, s.Metric(energy.Embedded)
	sheet := sketch.Fit(picture, 0, 0, sketch.Circle(r2.Vec{}, shownRadius)...)
	at := walk.Place()
	tangent := r2.Scale(0.7, r2.Unit(r2.Vec{X: -at.Y, Y: at.X}))
	sheet.Dotted(sheet.Pen(s.Ink), r2.Sub(at, tangent), r2.Add(at, tangent))
	sheet.Path(sheet.Pen(s.Label), sketch.Circle(r2.Vec{}, 1)...)
	sheet.Path(sheet.Pen(colour), append([]r2.Vec{{Y: -1}}, walk.Path...)...)
	sheet.Label(r2.Vec{}, r2.Vec{}, s.Dim.Text("the cone"))
	sheet.Mark(walk.Place(), headOf(s, c), headStyle(s, c))

	sentence := "Each step along the tangent ends outside the circle, so the walk spirals outwards."
	switch {
	case walk.Retract:
		sentence = "The retraction returns every step to the circle."
	case c.Job.Curvature == sampler.CurvatureOn:
		sentence = "The curvature term cancels the outward drift, so the walk stays near the circle."
	}
	drawSwitch(s, words.Row(0), "x", "retraction", map[bool]string{true: "on", false: "off"}[walk.Retract])
	drawSwitch(s, words.Row(1), "c", "curvature term", string(c.Job.Curvature))
	below := drawSentence(s, words, 2, sentence)
	length := sec.length(c.Job.Config)
	frame := chart.Frame{X: kit.Counted(chart.Axis{Max: float64(length)}), Y: chart.Axis{Min: 0.8, Max: shownRadius}, XName: "steps"}
	plot := s.Captioned(below, frame, fmt.Sprintf("radius %.2f", r2.Norm(walk.Place())), s.Legend(1, s.Label, chart.Sparse.Sample(), "with both off"))
	plot.Dotted(s.Label, func(steps float64) float64 { return walk.Expected(c.Job.Config, steps) })
	plot.Line(colour, len(walk.Path), func(i int) (float64, float64) { return float64(i + 1), r2.Norm(walk.Path[i]) })
}

func drawSwitch(s kit.Scene, row chart.Area, key, name, state string) {
	row.Write(0, 0, s.Key.Text(key), s.Plain.Text(fmt.Sprintf(" %-15s", name)), chart.Style{Bold: true, Reverse: state == "on"}.Text(" "+state+" "))
}

// drawSentence writes from a row on, if that leaves room for a plot, and returns that room.
func drawSentence(s kit.Scene, words chart.Area, row int, sentence string) (below chart.Area) {
	const sentenceRows, plotRows, mostPlotRows = 5, 7, 20
	if _, below = words.CutTop(row); below.H >= sentenceRows+plotRows {
		below.Inset(0, 1).Paragraph(sentence, s.Plain)
		_, below = below.CutTop(sentenceRows)
	}
	return below.Sub(0, 0, below.W, mostPlotRows)
}

// orbit shows the plane modulo rotations. Its walkers keep step with a chain, whose settings they share.
type orbit struct {
	cloud *surface.Orbits
	clock stepClock
}

func (o *orbit) follow(s kit.Scene, c *live.Snapshot) {
	// The walkers move between frames, so a fast pace gets no more steps than fit there.
	const stepsInFrame, stepsWhilePaused = 40, 5000
	steps, _ := o.clock.tick(c)
	if s.Pace > 0 {
		steps = min(steps, stepsInFrame)
	}
	if math.IsInf(c.Job.Beta, 1) || c.Job.Dt >= 1 {
		o.cloud = nil
		return
	}
	if o.cloud == nil {
		o.cloud = surface.NewOrbits(c.Job.Seed, 1/math.Sqrt(c.Job.Beta))
	}
	o.cloud.Advance(c.Job.Config, min(steps, stepsWhilePaused))
}

func (o *orbit) draw(s kit.Scene, area chart.Area, c *live.Snapshot) {
	if o.cloud == nil {
		area.Notice("These walkers need a finite β, and a Δt below 1.", s.Dim)
		return
	}
	const reach, dotsPerWalker = 3, 40 // in standard deviations; and the room that keeps the others a backdrop
	sd, colour := 1/math.Sqrt(c.Job.Beta), s.Metric(energy.BuresWasserstein)
	picture, words := area.CutLeft(min(area.W/2, 2*area.H+6))
	y := o.cloud.Walkers[0]
	sheet := sketch.Fit(picture, 1, 0, sketch.Circle(r2.Vec{}, max(0.8*reach*sd, r2.Norm(y)))...)
	pen, every := sheet.Pen(s.Fade(s.Label, 0.6)), 1+dotsPerWalker*surface.OrbitWalkers/(1+16*picture.H*picture.H)
	for i := 0; i < surface.OrbitWalkers && s.Paper != 0; i += every {
		sheet.Dot(pen, o.cloud.Walkers[i])
	}
	sheet.Dotted(sheet.Pen(s.Ink), r2.Vec{}, y)
	sheet.Path(sheet.Pen(colour), sketch.Circle(r2.Vec{}, r2.Norm(y))...)
	sheet.Label(r2.Scale(-1, y), r2.Scale(-1, y), colour.Strong().Text("orbit"))
	sheet.Mark(r2.Vec{}, '+', s.Plain)
	sheet.Mark(y, '●', s.Ink.Strong())
	sheet.Label(y, y, s.Ink.Strong().Text("y"))

	words = words.Inset(1, min(area.H/16, 1))
	drawSwitch(s, words.Row(0), "c", "curvature term", string(c.Job.Curvature))
	sentence := "Longer orbits have more room, so the noise drives the walkers outwards, and their radii miss the law."
	if c.Job.Curvature == sampler.CurvatureOn {
		sentence = "The term pulls each walker inwards by Δt/(βr), which cancels the drift towards longer orbits."
	}
	radii := o.cloud.Radii()
	share := func(r float64) float64 { return float64(sort.SearchFloat64s(radii, r)) / surface.OrbitWalkers }
	law := func(r float64) float64 { return surface.RadiusCDF(c.Job.Beta, r) }
	frame := chart.Frame{X: chart.Axis{Max: reach * sd}, Y: chart.Axis{Max: 1 / sd}, XName: "r"}
	plot := s.Captioned(drawSentence(s, words, 1, sentence), frame, "radius r", s.Legend(1, s.Ink, chart.Thin.Sample(), "law exp(−βr²/2)"), s.Figure(0, "KS", number.Fixed(o.cloud.KS(c.Job.Beta), 2)))
	plot.Bars(s.Fade(colour, 0.66), func(r, cell float64) float64 { return judge.Density(share, r, max(cell, sd/5)) })
	plot.Curve(s.Ink, func(r float64) float64 { return judge.Density(law, r, sd/100) })
}

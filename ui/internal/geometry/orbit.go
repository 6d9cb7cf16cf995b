package geometry

import (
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
	sheet, y := sketch.Fit(picture, 1, 0, sketch.Circle(r2.Vec{}, 0.8*reach*sd)...), o.cloud.Walkers[surface.OrbitWalkers/8]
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

package geometry

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/live/cloud"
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
	// An orbit under smallestOrbit standard deviations looks like a dot, so a larger one is drawn instead.
	smallestOrbit = 0.5
)

// schemeOf names the scheme whose curvature term a chart explains.
var schemeOf = map[string]energy.Metric{crossSection: energy.Embedded, orbits: energy.BuresWasserstein}

// models are the two small walks that explain it. The one that is shown keeps step with
// that scheme's chain, and shares its settings.
type models struct {
	walk  surface.CircleWalk
	cloud *surface.Orbits
	shown int // the walker whose orbit is drawn
	last  *live.Snapshot
}

// modelChart draws in the panel of the chain that it follows.
func (v *View) modelChart(name string, draw kit.ChainDrawing) kit.Chart {
	job := func(s kit.Scene) int { return slices.Index(s.Setup.Metrics, schemeOf[name]) }
	offered := func(s kit.Scene) bool { return takesSchemeSteps(s) && job(s) >= 0 }
	return v.chart(name, func(s kit.Scene, area chart.Area) { s.DrawChain(area, job(s), draw) }, offered, needsCone)
}

func (m *models) follow(s kit.Scene) {
	for _, c := range s.Started() {
		if c.Job.Metric != schemeOf[s.Chart] || c.Job.N != 2 || c.Job.P != 1 { // or a snapshot of the last problem
			continue
		}
		if m.last == nil || !m.last.Job.SameChain(c.Job) || c.Steps < m.last.Steps {
			m.walk, m.last = surface.CircleWalk{Lambda: c.Job.Typical[0], Retract: m.walk.Retract}, c
		}
		steps := int(c.Steps - m.last.Steps)
		if m.last = c; s.Chart == orbits {
			m.advanceCloud(s, c.Job.Config, steps)
			return
		}
		for age := min(steps, len(c.Trail)-1); age > 0 && len(m.walk.Path) < m.walkLength(c.Job.Config); age-- {
			m.walk.Repeat(c.Job.Config, pointAt(c, age), pointAt(c, age-1))
		}
	}
}

func (m *models) advanceCloud(s kit.Scene, job sampler.Config, steps int) {
	// The walkers move between frames, so a fast pace gets no more steps than fit there.
	const stepsInFrame, stepsWhilePaused = 40, 5000
	if s.Pace > 0 {
		steps = min(steps, stepsInFrame)
	}
	if math.IsInf(job.Beta, 1) || job.Dt >= 1 {
		m.cloud = nil
		return
	}
	if m.cloud == nil {
		m.cloud = surface.NewOrbits(job.Seed, 1/math.Sqrt(job.Beta))
	}
	m.cloud.Advance(job, min(steps, stepsWhilePaused))
	if sd := 1 / math.Sqrt(job.Beta); r2.Norm(m.cloud.Walkers[m.shown]) < smallestOrbit*sd {
		m.shown = max(slices.IndexFunc(m.cloud.Walkers, func(y r2.Vec) bool { return r2.Norm(y) > sd }), 0)
	}
}

// press reports whether the key was one of the switches.
func (m *models) press(s kit.Scene, key string) bool {
	switch {
	case key == "x" && s.Chart == crossSection:
		m.walk.Retract, m.walk.Path = !m.walk.Retract, nil
		return true
	case key == "c" && schemeOf[s.Chart] != "": // a switch has no third position
		s.Shell.Change(setting.Values{setting.Curvature: onOff[s.Setup.Curvature != sampler.CurvatureOn]})
		return true
	case key == "R": // which the shell also takes, to restart the chains
		m.cloud, m.last = nil, nil
	}
	return false
}

var onOff = map[bool]string{true: "on", false: "off"}

func (m *models) walkLength(job sampler.Config) int {
	perStep := math.Pow(m.walk.Expected(job, 1), 2) - 1
	return int(max(min((finalRadius*finalRadius-1)/perStep, longestWalk), 2))
}

func (m *models) drawSection(s kit.Scene, area chart.Area, c *live.Snapshot) {
	picture, words := besideWords(area)
	walk, colour := &m.walk, s.Metric(energy.Embedded)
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
	drawSwitch(s, words.Row(0), "x", "retraction", onOff[walk.Retract])
	drawSwitch(s, words.Row(1), "c", "curvature term", string(c.Job.Curvature))
	below := drawSentence(s, words, 2, sentence)
	length := m.walkLength(c.Job.Config)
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

func (m *models) drawOrbits(s kit.Scene, area chart.Area, c *live.Snapshot) {
	if m.cloud == nil {
		area.Notice("This picture needs a finite β, and a Δt below 1.", s.Dim)
		return
	}
	const reach, dotsPerWalker = 3, 40 // in standard deviations; and the room that keeps the others a backdrop
	sd, colour := 1/math.Sqrt(c.Job.Beta), s.Metric(energy.BuresWasserstein)
	picture, words := area.CutLeft(min(area.W/2, 2*area.H+6))
	y := m.cloud.Walkers[m.shown]
	sheet := sketch.Fit(picture, 1, 0, sketch.Circle(r2.Vec{}, max(0.8*reach*sd, r2.Norm(y)))...)
	pen, every := sheet.Pen(s.Fade(s.Label, 0.6)), 1+dotsPerWalker*surface.OrbitWalkers/(1+16*picture.H*picture.H)
	for i := 0; i < surface.OrbitWalkers && s.Paper != 0; i += every {
		sheet.Dot(pen, m.cloud.Walkers[i])
	}
	sheet.Dotted(sheet.Pen(s.Ink), r2.Vec{}, y)
	sheet.Path(sheet.Pen(colour), sketch.Circle(r2.Vec{}, r2.Norm(y))...)
	sheet.Label(r2.Scale(-1, y), r2.Scale(-1, y), colour.Strong().Text("orbit"))
	sheet.Mark(r2.Vec{}, '+', s.Plain)
	sheet.Mark(y, '●', s.Ink.Strong())
	sheet.Label(y, y, s.Ink.Strong().Text("y"))

	words = words.Inset(1, min(area.H/16, 1))
	drawSwitch(s, words.Row(0), "c", "curvature term", string(c.Job.Curvature))
	sentence := "Larger orbits have more volume, so noise moves the points outwards, and their radii do not follow the law."
	if c.Job.Curvature == sampler.CurvatureOn {
		sentence = "The term moves each point inwards by Δt/(βr), which cancels the drift towards larger orbits."
	}
	share := cloud.State{D: m.cloud.Radii()}.Share
	law := func(r float64) float64 { return surface.RadiusCDF(c.Job.Beta, r) }
	frame := chart.Frame{X: chart.Axis{Max: reach * sd}, Y: chart.Axis{Max: 1 / sd, Baseline: true}, XName: "r"}
	plot := s.Captioned(drawSentence(s, words, 1, sentence), frame, "radius r", s.Legend(1, s.Ink, chart.Thin.Sample(), "law exp(−βr²/2)"), s.Figure(0, "KS", number.Fixed(m.cloud.KS(c.Job.Beta), 2)))
	plot.Bars(s.Fade(colour, 0.66), func(r, cell float64) float64 { return judge.Density(share, r, max(cell, sd/5)) })
	plot.Curve(s.Ink, func(r float64) float64 { return judge.Density(law, r, sd/100) })
}

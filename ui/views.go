package ui

import (
	"conewalk/internal/chart"
	"conewalk/internal/judge"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/internal/setting"
	"conewalk/ui/internal/kit"
)

type viewID int

const (
	liveView viewID = iota
	mixingView
	tuneView
	geometryView
	relaxView
	integralView
	viewCount
)

// drawing fills an area from the app's state.
type drawing func(a *app, area chart.Area)

type namedChart struct {
	name string
	draw drawing
}

type view struct {
	name string
	draw drawing
	// charts are what the e key expands, in turn.
	charts []namedChart
	// press, if set, may take a key before the general ones.
	press func(a *app, key string) bool
	hints []kit.Hint
}

// views is filled in init, because the views' own actions refer to it.
var views [viewCount]view

func init() {
	views = [...]view{newLiveView(), newMixingView(), newTuneView(), newGeometryView(), newRelaxView(), newIntegralView()}
}

// chainDrawing fills an area from one chain.
type chainDrawing func(a *app, area chart.Area, c *live.Snapshot)

// perChain draws a framed panel for each chain, side by side.
func perChain(draw chainDrawing) drawing {
	return func(a *app, area chart.Area) {
		for i := range a.Setup.Jobs {
			a.drawChain(area.Column(i, len(a.Setup.Jobs)), i, draw)
		}
	}
}

func (a *app) drawChain(area chart.Area, i int, draw chainDrawing) {
	switch inside, c := a.drawPanel(area, i), a.Chains[i]; {
	case c == nil:
		inside.Notice("starting…", a.Dim)
	case c.Verdict == judge.Diverged:
		_, below := inside.CutTop(max(inside.H/2-3, 0))
		title, text := below.CutTop(2)
		title.WriteCentred(0, a.Bad.Strong().Text("✗ diverged at step "+number.Count(float64(c.Steps+1))))
		reason := chart.Wrap(c.Reason, min(text.W-2, 60))
		text.Sub(1, 0, text.W-2, len(reason)).Notice(c.Reason, a.Plain)
		text.WriteCentred(len(reason)+1, a.Key.Text("d"), a.Dim.Text(" lowers Δt and restarts it"))
	default:
		draw(a, inside, c)
	}
}

// drawPanel frames the i-th job with its name and its Δt, and returns the inside.
func (a *app) drawPanel(area chart.Area, i int) chart.Area {
	job := a.Setup.Jobs[i]
	colour, label, step := a.Metric(job.Metric), "Δt "+number.Short(job.Dt, 3), a.Key
	switch c := a.Chains[i]; {
	case job.Method.Traits().TunesItself && c != nil && c.Job.Method == job.Method:
		label, step = "own Δt "+number.Short(c.Dt, 2), a.Dim
	case job.AutoDt:
		label += " auto"
	}
	if a.Focus == job.Metric {
		label, step.Reverse = "◂ "+label+" ▸", true
	} else if a.Focus != "" {
		step = a.Dim
	}
	knob := chart.Padded(kit.Spans(step.Text(label)))
	title := kit.Spans(colour.Strong().Text(setting.SchemeName(job)))
	if _, long := setting.MetricName(job.Metric); chart.Width(title...)+len(long)+chart.Width(knob...)+8 <= area.W {
		title = append(title, colour.Ink().Text(" · "+long))
	}
	inside := area.Box(a.Fade(colour, 0.55).Ink(), title...)
	area.Inset(1, 0).WriteRight(0, knob...)
	a.Mouse.OnClick(area.Row(0), func() { a.Focus = job.Metric })
	a.Mouse.OnWheel(area.Row(0), func(by int) { a.stepDt(job.Metric, by) })
	return inside
}

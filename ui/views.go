package ui

import (
	"conewalk/internal/chart"
	"conewalk/internal/judge"
	"conewalk/internal/live"
	"conewalk/internal/number"
	"conewalk/internal/setting"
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
	hints []hint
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
		for i := range a.setup.Jobs {
			a.drawChain(area.Column(i, len(a.setup.Jobs)), i, draw)
		}
	}
}

func (a *app) drawChain(area chart.Area, i int, draw chainDrawing) {
	switch inside, c := a.drawPanel(area, i), a.chains[i]; {
	case c == nil:
		inside.Notice("starting…", a.dim)
	case c.Verdict == judge.Diverged:
		_, below := inside.CutTop(max(inside.H/2-3, 0))
		title, text := below.CutTop(2)
		title.WriteCentred(0, a.bad.Strong().Text("✗ diverged at step "+number.Count(float64(c.Steps+1))))
		reason := chart.Wrap(c.Reason, min(text.W-2, 60))
		text.Sub(1, 0, text.W-2, len(reason)).Notice(c.Reason, a.plain)
		text.WriteCentred(len(reason)+1, a.key.Text("d"), a.dim.Text(" lowers Δt and restarts it"))
	default:
		draw(a, inside, c)
	}
}

// drawPanel frames the i-th job with its name and its Δt, and returns the inside.
func (a *app) drawPanel(area chart.Area, i int) chart.Area {
	job := a.setup.Jobs[i]
	colour, label, step := a.metric(job.Metric), "Δt "+number.Short(job.Dt, 3), a.key
	switch c := a.chains[i]; {
	case job.Method.Traits().TunesItself && c != nil && c.Job.Method == job.Method:
		label, step = "own Δt "+number.Short(c.Dt, 2), a.dim
	case job.AutoDt:
		label += " auto"
	}
	if a.focus == job.Metric {
		label, step.Reverse = "◂ "+label+" ▸", true
	} else if a.focus != "" {
		step = a.dim
	}
	knob := chart.Padded(spans(step.Text(label)))
	title := spans(colour.Strong().Text(setting.SchemeName(job)))
	if _, long := setting.MetricName(job.Metric); chart.Width(title...)+len(long)+chart.Width(knob...)+8 <= area.W {
		title = append(title, colour.Ink().Text(" · "+long))
	}
	inside := area.Box(a.fade(colour, 0.55).Ink(), title...)
	area.Inset(1, 0).WriteRight(0, knob...)
	a.hotspots = append(a.hotspots, hotspot{area.Row(0), func() { a.focus = job.Metric }, func(by int) { a.stepDt(job.Metric, by) }})
	return inside
}

// drawBox frames a part of a view that belongs to no one chain.
func (a *app) drawBox(area chart.Area, title string) chart.Area {
	return area.Box(a.Axis.Ink(), a.strong.Text(title))
}

// legend is one entry of a chart's key.
func (a *app) legend(rank int, c chart.Color, sample, name string) item {
	return item{rank: rank, spans: spans(c.Ink().Text(sample), a.dim.Text(" "+name))}
}

// captioned draws a chart's name and key in the top row of the area, and the
// axes under it.
func (a *app) captioned(area chart.Area, frame chart.Frame, name string, key ...item) chart.Plot {
	caption, rest := area.CutTop(1)
	a.drawItems(caption.Inset(1, 0), 2, append([]item{{spans: spans(a.plain.Text(name))}}, key...)...)
	return a.Plot(rest, frame)
}

// counted labels an axis of steps or draws.
func counted(axis chart.Axis) chart.Axis {
	axis.Label = number.Count
	return axis
}

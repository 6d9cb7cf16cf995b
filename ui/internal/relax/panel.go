package relax

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/live/cloud"
	"conewalk/internal/live/surface"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
	"conewalk/theory"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// drawClouds gives each metric's cloud a panel.
func (v *View) drawClouds(s kit.Scene, area chart.Area) {
	c := &v.clouds
	if c.frame.Err != nil {
		s.DrawBox(area, "A cloud of chains").Notice(c.frame.Err.Error(), s.Dim)
		return
	}
	c.place()
	for i := range s.Setup.Jobs {
		inside := s.DrawPanel(area.Column(i, len(s.Setup.Jobs)), i)
		if i >= len(c.frame.Clouds) {
			inside.Notice("starting the chains…", s.Dim)
			continue
		}
		state := c.frame.Clouds[i]
		body, status := inside.CutBottom(1)
		s.DrawItems(status.Inset(1, 0), 2, c.status(s, state)...)
		if rest := c.drawCone(s, body, &v.camera, i); rest.H > 0 {
			c.drawHistogram(s, rest, i)
		} else {
			body.Write(1, body.H-1, s.Dim.Text(c.size()))
		}
	}
}

// place gives the panels their windows: one for all, if none is then too narrow to see.
func (c *clouds) place() {
	states := c.frame.Clouds
	needs := make([]chart.Range, len(states))
	for i, state := range states {
		needs[i] = need(state, c.windows[i])
	}
	if whole, shared := chart.Common(needs); shared && len(states) > 0 {
		c.windows = slices.Repeat([]kit.Window{moved(c.windows[0], whole, states...)}, len(states))
		return
	}
	for i, state := range states {
		c.windows[i] = moved(c.windows[i], needs[i], state)
	}
}

// need returns the range of a cloud and its law. While that is worked out, what is shown stands in for it.
func need(c cloud.State, shown kit.Window) chart.Range {
	r := chart.Range{Low: c.Quantile(0.05), High: c.Quantile(0.95)}
	switch {
	case len(c.D) == 0:
		return chart.Range{Low: c.Law.Low, High: cmp.Or(c.Law.High, 1)}
	case c.Law.Known():
		return r.With(kit.OfLaw(c.Law).Range)
	case c.Law.Pending():
		return r.With(kit.Bulk(shown.Range))
	case r.Width() == 0:
		return chart.Range{High: r.High}
	}
	return r
}

func moved(w kit.Window, need chart.Range, states ...cloud.State) kit.Window {
	const bins, guessedPeak = 30, 4 // without a law, the peak is that many times the mean density
	w.Cover(need)
	peak := 0.0
	for _, c := range states {
		if c.Law.Known() {
			peak = max(peak, kit.OfLaw(c.Law).Peak(w.Range, bins))
		} else if c.Law.Final || w.Top == 0 {
			peak = max(peak, guessedPeak/w.Width())
		}
	}
	w.Reach(peak)
	return w
}

// size says how many chains there are, and why if they are fewer than usual.
func (c *clouds) size() string {
	if c.frame.Count < cloud.FullCount {
		return fmt.Sprintf("only %d chains: steps are expensive", c.frame.Count)
	}
	return fmt.Sprint(c.frame.Count, " chains")
}

func (c *clouds) drawHistogram(s kit.Scene, area chart.Area, i int) {
	state, w := c.frame.Clouds[i], c.windows[i]
	var key []kit.Item
	if state.Law.Known() {
		key = append(key, s.Legend(1, s.Ink, chart.Thin.Sample(), state.Law.Name()))
	}
	showsFormer := state.Former.Known() && state.FormerBeta != state.Job.Beta && state.Former.Low < w.High && state.Former.High > w.Low
	if showsFormer {
		key = append(key, s.Legend(2, s.Label, chart.Sparse.Sample(), "β "+number.Short(state.FormerBeta, 3)))
	}
	key = append(key, s.Note(3, setting.Observable(state.Job.Energy)))
	plot := s.Captioned(area, chart.Frame{X: chart.Axis{Min: w.Low, Max: w.High}, Y: chart.Axis{Max: w.Top, Baseline: true}, XName: "D"}, c.size(), key...)
	if len(state.D) > 0 {
		// Bins of a few dozen chains would flicker, so a bar may average over its neighbours.
		bin := 2 * (state.Quantile(0.75) - state.Quantile(0.25)) / math.Cbrt(float64(len(state.D)))
		plot.Bars(s.Fade(s.Metric(state.Job.Metric), 0.66), func(x, cell float64) float64 { return judge.Density(state.Share, x, max(cell, bin)) })
	}
	if state.Law.Known() {
		kit.OfLaw(state.Law).DrawDensity(plot, s.Ink)
	}
	if showsFormer {
		kit.OfLaw(state.Former).DrawDensity(plot.Behind().With(chart.Sparse), s.Label)
	}
}

// status says how far a cloud has come.
func (c *clouds) status(s kit.Scene, state cloud.State) []kit.Item {
	const tooManySteps = 3e4 // more than anyone watches a cloud take
	name, now := clock(state, c.frame.Steps)
	_, arrival := clock(state, state.Arrival)
	say := func(style chart.Style, text string) kit.Item { return kit.Item{Spans: kit.Spans(style.Text(text))} }
	items := []kit.Item{s.Figure(2, name, fmt.Sprintf("%-6s", number.Short(now, 3)))}
	switch lost := c.frame.Count - len(state.D); {
	case lost > 0:
		return append(items, say(s.Bad.Strong(), fmt.Sprintf("✗ %d diverged: %s", lost, remedy(state.Job, state.Law))))
	case !state.Law.Known():
		return append(items, s.Note(0, state.Law.Reason()))
	}
	items = append(items, s.Figure(1, "KS", number.Fixed(state.KS, 3)))
	if tau := state.Job.AutocorrelationTime(); !state.Arrived && tau > tooManySteps {
		return append(items, say(s.Warn.Ink(), "Δt is tiny: needs "+number.Count(number.Floor(tau))+" steps"))
	}
	if !state.Arrived {
		return append(items, s.Note(3, "noise "+number.Fixed(state.Noise, 3)))
	}
	outcome := "✓ converged"
	if state.KS > state.Noise {
		outcome = "≈ close    "
	}
	return append(items, say(s.Good.Strong(), outcome), s.Note(3, "since "+number.Short(arrival, 2)))
}

// remedy says what would keep a job's chains from diverging.
func remedy(job plan.Job, law laws.Law) string {
	switch {
	case errors.Is(law.Missing, theory.ErrImproper):
		return "there is no law"
	case job.Method.Traits().Geometric && job.Curvature != sampler.CurvatureOn && job.Dt < job.UnstableDt/4:
		return "turn curvature on"
	case job.Dt > 2*job.SafeDt:
		return "try Δt " + number.Exact(job.SafeDt)
	}
	return "try Δt " + number.Exact(number.Floor(job.Dt/10))
}

// clock returns diffusion time for the methods that follow a diffusion, and else the step.
func clock(c cloud.State, step int64) (name string, reading float64) {
	if c.Job.Method.Traits().Geometric {
		return "time", float64(step) * c.Job.Dt
	}
	return "step", float64(step)
}

// drawCone scatters the i-th cloud on the cone and its flat map, if it lies there,
// and returns the room that is left for its histogram.
func (c *clouds) drawCone(s kit.Scene, area chart.Area, camera *sketch.Camera, i int) (rest chart.Area) {
	const tall, wide = 15, 72 // enough rows or columns for all three
	const dotsPerChain = 2    // of room on the cone, or the chains merge into a blot
	state := c.frame.Clouds[i]
	if _, ok := surface.MapOf(state.Job.Metric); !ok || len(state.Factors) == 0 {
		return area
	}
	if area.H >= tall && area.W < 6*area.H {
		area, rest = area.CutBottom(area.H * 2 / 5)
	} else if area.W >= wide {
		area, rest = area.CutLeft(area.W * 2 / 3)
	}
	// λ is D, unless that is a distance from a target.
	rim := c.windows[i].High
	if energy.TraitsOf(state.Job.Energy).Phi == nil {
		rim += 2 * state.Job.Typical[0]
	}
	s.Mouse.OnWheel(area, camera.Spin)
	atlas := sketch.NewAtlas(area.Column(0, 2), *camera, rim).WithMap(s, area.Column(1, 2), state.Job.Metric)
	atlas.DrawOutline(s)
	for _, p := range atlas.Pictures() {
		pen := p.Pen(s.Metric(state.Job.Metric))
		for k := range min(len(state.Factors)/2, int(atlas.Room()/dotsPerChain)) {
			p.Dot(pen, p.Place(surface.OfFactor(r2.Vec{X: state.Factors[2*k], Y: state.Factors[2*k+1]})))
		}
	}
	return rest
}

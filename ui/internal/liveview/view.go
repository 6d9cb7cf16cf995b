// Package liveview is the view of each chain's draws against their law, with
// the verdict.
package liveview

import (
	"math"
	"time"

	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
)

// View remembers what makes a change visible: the axes, and the laws before it.
type View struct {
	axes       axes
	lawHistory lawHistory
}

// New returns the view.
func New() *View { return &View{axes{}, lawHistory{}} }

// Info describes the view.
func (v *View) Info() kit.Info {
	return kit.Info{
		Name: "Live",
		Charts: []kit.Chart{
			{Name: "cdf", Title: "CDFs", Draw: v.panels(drawCDF)},
			{Name: "histogram", Draw: v.panels(drawHistogram)},
			{Name: "difference", Draw: v.panels(drawDifference)},
			{Name: "convergence", Title: "running KS", Draw: v.panels(drawConvergence)},
			{Name: "earlier", Title: "earlier settings", Draw: drawEarlier, Offered: func(s kit.Scene) bool { return earlier(s) != nil }},
		},
	}
}

// Follow notes each law, even while the view is hidden.
func (v *View) Follow(s kit.Scene, _ bool, _ time.Duration) {
	for i, c := range s.Chains {
		// A snapshot of earlier settings would bring back a law that Restart forgot.
		if c != nil && i < len(s.Setup.Jobs) && c.Job.Gibbs == s.Setup.Jobs[i].Gibbs {
			v.lawHistory.note(c)
		}
	}
}

// Restart forgets the axes and the earlier laws.
func (v *View) Restart() {
	clear(v.axes)
	clear(v.lawHistory)
}

// Draw gives each chain a panel.
func (v *View) Draw(s kit.Scene, area chart.Area) { v.panels(drawLawCharts)(s, area) }

// lawChart is a chart over the values of an observable.
type lawChart func(s kit.Scene, area chart.Area, sub *subject)

// panels draws a chart for each chain, above its numbers and its verdict.
func (v *View) panels(draw lawChart) kit.Drawing {
	return func(s kit.Scene, area chart.Area) {
		subjects := v.subjects(s, area.W/len(s.Setup.Jobs)-3-kit.StackGutter)
		kit.Judged(func(s kit.Scene, area chart.Area, c *live.Snapshot) {
			above, numbers := area.CutBottom(1)
			draw(s, above, subjects[c])
			drawNumbers(s, numbers.Inset(1, 0), c)
		}, verdict)(s, area)
	}
}

// drawLawCharts stacks as many charts as leave the histogram the largest.
func drawLawCharts(s kit.Scene, area chart.Area, sub *subject) {
	const roomForDifference, roomForCDF, roomForSecondAxis, roomForRunningKS = 11, 18, 23, 38 // in rows
	if kit.IsOptimizing(sub.chain) {
		s.DrawTrace(area, sub.chain)
		return
	}
	height, compared := area.H, sub.Law.Known() || !sub.Law.Final
	stack := func(draw lawChart, rows int, withAxis bool) {
		part := *sub
		if part.unlabelled = !withAxis; withAxis {
			rows++
		}
		var below chart.Area
		area, below = area.CutBottom(1 + rows)
		draw(s, below, &part)
	}
	if compared && height >= roomForRunningKS {
		stack(drawConvergence, height/7, true)
		height = area.H
	}
	if compared && height >= roomForDifference {
		stack(drawDifference, odd(max(height/6, 3)), height >= roomForSecondAxis)
	}
	if height >= roomForCDF {
		stack(drawCDF, odd(max(height/5, 5)), !compared)
	}
	drawHistogram(s, area, sub)
}

// odd rounds a number of rows up to one that has a middle row.
func odd(rows int) int { return rows | 1 }

// verdict points to the check that fails, if the charts show another.
func verdict(s kit.Scene, c *live.Snapshot) kit.Statement {
	st, blamed := s.Finding(c), c.Worst()
	if c.Verdict == judge.TooFew {
		blamed = c.Slowest()
	}
	fails := c.Edge || blamed.Verdict == c.Verdict && (c.Verdict == judge.Biased || c.Verdict == judge.TooFew)
	if shown := s.Shown(c); fails && shown.Verdict == judge.Consistent && shown.Observable != blamed.Observable {
		st.Offers = append(st.Offers, kit.Key(0, "o", "to see "+blamed.Observable.Symbol()))
	}
	return st
}

func drawNumbers(s kit.Scene, row chart.Area, c *live.Snapshot) {
	if kit.IsOptimizing(c) && len(c.Recent) > 0 {
		s.DrawItems(row, 2, s.Figure(0, "D", number.Short(c.Recent[len(c.Recent)-1], 6)), s.Figure(1, "steps", number.Count(float64(c.Steps))))
		return
	}
	check := s.Shown(c)
	_, colour := s.CheckSign(c, check)
	ks, tails := s.Figure(0, "KS", number.Short(check.KS, 2)), kit.Item{}
	if relation := " ≤ "; !math.IsNaN(check.Band) {
		if check.KS > check.Band {
			relation = " > "
		} else if check.Verdict == judge.Biased { // by its mean or SD, which the difference does not show
			tails = kit.Item{Spans: kit.Spans(colour.Strong().Text("but wrong tails"))}
		}
		ks.Spans = append(ks.Spans, colour.Strong().Text(relation), s.Dim.Text("noise "), s.Plain.Text(number.Short(check.Band, 2)))
	}
	s.DrawItems(row, 2, ks, tails, s.Acceptance(1, c), s.Figure(2, "ESS", number.Count(check.ESS)), s.Figure(3, "draws", number.Count(float64(c.Draws))))
}

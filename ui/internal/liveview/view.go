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
			{Name: "histogram", Draw: v.panels(drawHistogram)},
			{Name: "cdf", Draw: v.panels(drawCDF)},
			{Name: "difference", Draw: v.panels(drawDifference)},
			{Name: "convergence", Draw: drawConvergence},
			{Name: "earlier", Draw: drawEarlier},
		},
		Help: []kit.Topic{
			{Term: "histogram", Meaning: "Bars are the draws, and the bright line is their law. They should meet. Faint lines are the other metric's law and, in grey, the law before your last change. The panels share an axis unless the laws are far apart."},
			{Term: "draws − law", Meaning: "The gap between the two CDFs. Its largest size is KS. Inside the band it is noise; what sticks out is bias."},
			{Term: "CDF", Meaning: "The share of draws under each value, with the law's. Where the two agree, their colours alternate."},
			{Term: "running KS", Meaning: "Noise falls as 1/√draws, with its band. Bias levels off and crosses it."},
			{Term: "verdict", Meaning: "It covers every check in the panel's lower edge: ✓ consistent, ≈ a tolerable bias, ! doubtful, ✗ wrong, … too few draws, • no law. A right sampler fails one about 1% of the time, and comes back."},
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

// Draw adds the history under the chains where there is room.
func (v *View) Draw(s kit.Scene, area chart.Area) {
	if area.H >= 30 {
		var below chart.Area
		area, below = area.CutBottom(max(8, area.H/4))
		drawConvergence(s, below.Column(0, 2))
		drawEarlier(s, below.Column(1, 2))
	}
	v.panels(drawLawCharts)(s, area)
}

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

// drawLawCharts gives the difference, which decides the verdict, two fifths of the room.
func drawLawCharts(s kit.Scene, area chart.Area, sub *subject) {
	const margins = 2 // a caption and an axis
	if kit.IsOptimizing(sub.chain) {
		s.DrawTrace(area, sub.chain)
		return
	}
	cdfRows := 0
	if area.H >= 27 {
		cdfRows = odd(area.H/6) + margins
	}
	var below chart.Area
	if area.H >= 11 && (sub.Law.Known() || !sub.Law.Final) {
		area, below = area.CutBottom(odd((area.H-cdfRows-2*margins)*2/5) + margins)
		drawDifference(s, below, sub)
	}
	if cdfRows > 0 {
		area, below = area.CutBottom(cdfRows)
		drawCDF(s, below, sub)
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
		ks.Spans = append(ks.Spans, colour.Strong().Text(relation), s.Plain.Text(number.Short(check.Band, 2)))
	}
	s.DrawItems(row, 2, ks, tails, s.Acceptance(1, c), s.Figure(2, "ESS", number.Count(check.ESS)),
		s.Figure(3, "draws", number.Count(float64(c.Draws))), s.Figure(4, "SD", number.Short(check.SD, 3)))
}

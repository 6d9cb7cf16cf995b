package kit

import (
	"math"

	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
)

// lastSteps is how many steps before a divergence are drawn.
const lastSteps = 24

// drawDiverged shows how a chain ended, above the cause and the remedy.
func (s Scene) drawDiverged(area chart.Area, c *live.Snapshot) {
	finding := s.Finding(c)
	title := "diverged at step " + number.Exact(float64(c.Steps+1)) + ": "
	finding.Long, finding.Short = title+finding.Long, title+finding.Short
	above, words := area.CutBottom(s.StatementRows(finding, area.W-2, max(area.H/2, min(area.H, 5))))
	s.DrawStatement(words.Inset(1, 0), finding)

	last := c.Recent[max(len(c.Recent)-lastSteps, 0):]
	if len(last) == 0 {
		above.Notice("It failed at its first step.", s.Dim)
	}
	if len(last) == 0 || above.H < 5 {
		return
	}
	var values chart.Extent
	values.Add(last...)
	if c.Law.Known() {
		values.Add(c.Law.Low, c.Law.High)
	}
	colour, count := s.Metric(c.Job.Metric), float64(len(last))
	frame := chart.Frame{X: chart.Axis{Min: -math.Max(count, 5)}, Y: values.Log(), Gutter: StackGutter}
	plot := s.Captioned(above, frame, "D in its last steps", s.Legend(1, s.Label, chart.Sparse.Sample(), "the law's range"))
	if c.Law.Known() {
		plot.Level(s.Label, c.Law.Low)
		plot.Level(s.Label, c.Law.High)
	}
	plot.Line(colour, len(last), func(i int) (float64, float64) { return float64(i) - count, last[i] })
	for i, d := range last {
		plot.Mark(colour, float64(i)-count, d, '•')
	}
}

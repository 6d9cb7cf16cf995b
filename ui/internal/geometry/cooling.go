package geometry

import (
	"slices"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/ui/internal/kit"
)

func cooled(s kit.Scene) []*live.Snapshot {
	return slices.DeleteFunc(s.Started(), func(c *live.Snapshot) bool { return c.Cooling == nil || c.Job.Metric == energy.Flat })
}

// drawCooling plots the energy above the lowest against β. A chain in the lowest
// basin follows N/2β down, and one that froze in another levels off above it.
func drawCooling(s kit.Scene, area chart.Area) {
	inside, chains := s.DrawBox(area, "Cooling"), cooled(s)
	if len(chains) == 0 {
		inside.Notice("Press a to heat the chains and cool them slowly.", s.Dim)
		return
	}
	schedule := chains[0].Cooling.Schedule
	heat := func(beta float64) float64 { return float64(chains[0].Job.Dimension()) / (2 * beta) }
	var excess chart.Extent
	var key []kit.Item
	excess.Add(heat(schedule.Hot), heat(schedule.Cold)/2)
	for _, c := range chains {
		key = append(key, s.Legend(1, s.Metric(c.Job.Metric), "⠒", setting.ShortName(c.Job.Metric)))
		for _, d := range c.Cooling.Path {
			excess.Add(max(d.Energy-schedule.Attainable, heat(schedule.Cold)/2))
		}
	}
	inside, legend := inside.CutBottom(1)
	s.DrawItems(legend.Inset(1, 0), 2, append(key, s.Legend(0, s.Label, "⠂⠂", "N/2β, heat alone"))...)
	frame := chart.Frame{X: chart.Axis{Min: schedule.Hot, Max: schedule.Cold, Log: true}, Y: excess.Log(), XName: "β"}
	plot := s.Captioned(inside, frame, "energy − lowest", s.Figure(1, "lowest", number.Short(chains[0].Cooling.Rounded(schedule.Attainable), 4)))
	plot.Dotted(s.Label, heat)
	for _, c := range chains {
		path := c.Cooling.Path
		point := func(i int) (float64, float64) {
			return path[i].Beta, max(path[i].Energy-schedule.Attainable, frame.Y.Min)
		}
		plot.Dashed().Line(s.Metric(c.Job.Metric), len(path), point)
		if len(path) > 0 {
			x, y := point(len(path) - 1)
			plot.Mark(s.Metric(c.Job.Metric), x, y, headOf(s, c))
		}
	}
}

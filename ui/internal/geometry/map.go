package geometry

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/report/chart"
	"conewalk/internal/report/pointmap"
	"conewalk/internal/run/atlas"
	"conewalk/internal/run/average"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

// pointMap is the state of the map of a problem of distances.
type pointMap struct {
	pointmap.Map
	past kit.Async[*live.Snapshot, past]
	law  energy.Gibbs // of the last frame
}

// past is a chain's recent maps, laid on the reference.
type past struct {
	of        energy.Gibbs
	reference atlas.Reference
	cloud     []*mat.Dense
}

func hasMap(s kit.Scene) bool { return energy.TraitsOf(s.Setup.Energy).Map }

func (m *pointMap) follow(s kit.Scene) {
	c := s.FeaturedChain()
	if c == nil {
		return
	}
	m.past.Follow(s, c, func() *past {
		job := c.Job
		p := &past{of: job.Gibbs, reference: atlas.Of(job.Energy, job.P)}
		p.cloud = p.reference.Cloud(average.Of(c.Tally, pointmap.CloudDraws(job.N)))
		return p
	})
}

// press turns a plane by any arrow, and tilts a solid by up and down.
func (m *pointMap) press(key string, p int) bool {
	by, isArrow := map[string]float64{"left": sketch.TurnStep, "right": -sketch.TurnStep, "up": sketch.TurnStep, "down": -sketch.TurnStep}[key]
	switch {
	case key == "x":
		m.Mirrored, m.Turn = !m.Mirrored, -m.Turn
	case !isArrow || p == 1:
		return false
	case p > 2 && (key == "up" || key == "down"):
		m.Tilt += by
	default:
		m.Turn += by
	}
	return true
}

func (m *pointMap) draw(s kit.Scene, area chart.Area) {
	if !hasMap(s) {
		s.DrawBox(area, "Map").Notice("A map is drawn from distances. Press p and pick the preset cities.", s.Dim)
		return
	}
	s.DrawChain(area, s.Featured(), func(s kit.Scene, inside chart.Area, c *live.Snapshot) {
		p := m.past.Latest()
		if s.FeaturedChain() == nil || c.Rows == nil || p == nil || p.of.Energy != c.Job.Energy || p.of.P != c.Job.P {
			inside.Notice("starting…", s.Dim)
			return
		}
		if m.law != p.of && (c.Cooling == nil || c.Cooling.Over) {
			m.law = p.of
			m.Forget()
		}
		s.Mouse.OnWheel(inside, func(by int) { m.Turn += float64(by) * sketch.TurnStep })
		picture, legend := inside.CutBottom(1)
		now, colour := p.reference.Align(slices.Concat(c.Rows...)), s.Metric(c.Job.Metric)
		scale, unnamed := m.Draw(picture, pointmap.Picture{
			Reference: p.reference, Points: now, Cloud: p.cloud, Fit: append([]*mat.Dense{now}, p.cloud...),
			Name: energy.TraitsOf(c.Job.Energy).RowName, Colour: colour, Faint: s.Fade(colour, 0.55), Text: s.Ink,
		})
		drawMapLegend(s, legend.Inset(1, 0), c, scale, unnamed)
	})
}

func drawMapLegend(s kit.Scene, row chart.Area, c *live.Snapshot, scale float64, unnamed int) {
	note := func(rank int, text string) kit.Item { return kit.Item{Rank: rank, Spans: kit.Spans(s.Dim.Text(text))} }
	items := []kit.Item{note(1, pointmap.ScaleBar(scale, row.W))}
	var folded []string
	lowest := live.LowestMinimum(s.Chains)
	for _, other := range s.Started() {
		if other.FrozeAbove(lowest) {
			folded = append(folded, setting.ShortName(other.Job.Metric))
		}
	}
	if folded != nil {
		items = append(items, kit.Item{Spans: kit.Spans(s.Warn.Strong().Text("! " + strings.Join(folded, ", ") + " froze folded"))}, s.Offer(0, "R", "unfolds"))
	}
	if c.Urgency != judge.Waiting && !c.FrozeAbove(lowest) {
		items = append(items, s.VerdictItem(1, c))
	}
	switch p := c.Job.P; {
	case p == 1:
		items = append(items, note(2, "a line: the rows only keep the points apart"))
	case p == 3:
		items = append(items, note(2, "↑↓ tilt it"))
	case p > 3:
		items = append(items, note(2, fmt.Sprintf("3 of its %d axes", p)))
	}
	if unnamed > 0 {
		items = append(items, note(3, fmt.Sprint(unnamed, " unnamed")))
	}
	items = append(items, s.Offer(4, "x", "mirror"), s.Legend(6, s.Fade(s.Metric(c.Job.Metric), 0.55), "⢕", "past draws"))
	if len(s.Setup.Jobs) > 1 {
		other := s.Setup.Jobs[(s.Featured()+1)%len(s.Setup.Jobs)].Metric
		items = append(items, s.Offer(5, "tab", setting.ShortName(other)))
	}
	s.DrawItems(row, 3, items...)
}

package geometry

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/report/chart"
	"conewalk/internal/report/pointmap"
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
	reference average.Reference
	cloud     []*mat.Dense
}

func hasMap(s kit.Scene) bool { return energy.TraitsOf(s.Setup.Energy).Map }

func (m *pointMap) follow(s kit.Scene) {
	if c := s.FeaturedChain(); c != nil {
		m.past.Follow(s, c, func() *past {
			reference := average.ReferenceOf(c.Job.Energy, c.Job.P)
			return &past{c.Job.Gibbs, reference, reference.Cloud(average.Of(c.Tally, pointmap.CloudDraws(c.Job.N)))}
		})
	}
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
	items := []kit.Item{s.Note(1, pointmap.ScaleBar(scale, row.W))}
	var trapped []string
	lowest := live.LowestMinimum(s.Chains)
	for _, other := range s.Started() {
		if other.FrozeAbove(lowest) {
			trapped = append(trapped, setting.ShortName(other.Job.Metric))
		}
	}
	if trapped != nil {
		items = append(items, kit.Item{Spans: kit.Spans(s.Warn.Strong().Text("! " + strings.Join(trapped, ", ") + " in a worse fit"))}, s.Offer(0, "R", "restarts"))
	}
	if c.Urgency != judge.Waiting && !c.FrozeAbove(lowest) {
		items = append(items, s.VerdictItem(1, c))
	}
	switch p := c.Job.P; {
	case p == 1:
		items = append(items, s.Note(2, "one axis: heights only separate the points"))
	case p == 3:
		items = append(items, s.Note(2, "↑↓ tilt it"))
	case p > 3:
		items = append(items, s.Note(2, fmt.Sprintf("3 of its %d axes", p)))
	}
	if unnamed > 0 {
		items = append(items, s.Note(3, fmt.Sprint(unnamed, " unlabelled")))
	}
	items = append(items, s.Offer(4, "x", "mirror"), s.Legend(6, s.Fade(s.Metric(c.Job.Metric), 0.55), "⢕", "past draws"))
	if len(s.Setup.Jobs) > 1 {
		other := s.Setup.Jobs[(s.Featured()+1)%len(s.Setup.Jobs)].Metric
		items = append(items, s.Offer(5, "tab", setting.ShortName(other)))
	}
	s.DrawItems(row, 3, items...)
}

const (
	maxLinksDrawn = 400 // about as many lines as a window can tell apart
	linkShade     = 0.7
)

// sphere shows the rows of Y, scaled to unit length, with the links of a graph between them.
type sphere struct {
	last  []r3.Vec // the points of the last frame
	of    energy.Energy
	links [][2]int
}

func hasSphere(s kit.Scene) bool { return energy.TraitsOf(s.Setup.Energy).Graph != nil }

func (sp *sphere) findLinks(e energy.Energy) {
	graph := energy.TraitsOf(e).Graph
	n, _ := graph.Dims()
	sp.of, sp.links, sp.last = e, nil, make([]r3.Vec, n)
	for i := range n {
		for j := range i {
			if graph.At(i, j) != 0 || graph.At(j, i) != 0 {
				sp.links = append(sp.links, [2]int{i, j})
			}
		}
	}
}

// place turns the points so that their longest axis lies across the screen, and the
// next one up. An axis has no sign, so each keeps that of the last frame.
func (sp *sphere) place(rows [][]float64) []r3.Vec {
	unit := mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
	for i, row := range rows {
		floats.Scale(1/floats.Norm(row, 2), unit.RawRowView(i))
	}
	u, lambda, _ := descent.Axes(unit)
	points := make([]r3.Vec, len(rows))
	for k, axis := range []r3.Vec{{X: 1}, {Z: 1}, {Y: 1}}[:min(len(lambda), 3)] {
		agreement := 0.0
		for i, before := range sp.last {
			agreement += u.At(i, k) * r3.Dot(before, axis)
		}
		for i := range points {
			points[i] = r3.Add(points[i], r3.Scale(u.At(i, k)*math.Copysign(math.Sqrt(lambda[k]), agreement), axis))
		}
	}
	sp.last = points
	return points
}

func (v *View) drawSphere(s kit.Scene, area chart.Area) {
	sp := &v.sphere
	s.DrawChain(area, s.Featured(), func(s kit.Scene, inside chart.Area, c *live.Snapshot) {
		if c.Rows == nil || c.Job.Energy != s.Setup.Energy {
			inside.Notice("starting…", s.Dim)
			return
		}
		if sp.of != c.Job.Energy {
			sp.findLinks(c.Job.Energy)
		}
		s.Mouse.OnWheel(inside, v.camera.Spin)
		picture, legend := inside.CutBottom(2)
		points := sp.place(c.Rows)
		sp.drawGraph(s, picture, v.camera, points, s.Metric(c.Job.Metric))
		sp.drawLegend(s, legend.Inset(1, 0), points, c)
	})
}

func isCut(points []r3.Vec, link [2]int) bool {
	return points[link[0]].X > 0 != (points[link[1]].X > 0)
}

func (sp *sphere) drawGraph(s kit.Scene, area chart.Area, camera sketch.Camera, points []r3.Vec, colour chart.Color) {
	outline, sideMarks := sketch.Circle(r2.Vec{}, 1), map[bool]rune{false: '○', true: '●'}
	sheet := sketch.Fit(area, 1, 0, outline...)
	var plane, equator []r2.Vec
	for _, p := range outline {
		plane, equator = append(plane, camera.Project(r3.Vec{Y: p.X, Z: p.Y})), append(equator, camera.Project(r3.Vec{X: p.X, Y: p.Y}))
	}
	sheet.Path(sheet.Pen(s.Fade(s.Label, 0.6)), outline...)
	sheet.Dotted(sheet.Pen(s.Fade(s.Label, 0.6)), equator...)
	drawLinks := func(cut bool, line func(chart.Pen, ...r2.Vec), pen chart.Pen) {
		for k := 0; k < len(sp.links); k += len(sp.links)/maxLinksDrawn + 1 {
			if link := sp.links[k]; isCut(points, link) == cut {
				line(pen, camera.Project(points[link[0]]), camera.Project(points[link[1]]))
			}
		}
	}
	drawLinks(true, sheet.Dotted, sheet.Pen(s.Fade(colour, linkShade))) // most are cut, and solid lines would be one blot
	drawLinks(false, sheet.Path, sheet.Pen(s.Negative))
	sheet.Path(sheet.Pen(s.Ink), plane...)
	for _, p := range points {
		sheet.Mark(camera.Project(p), sideMarks[p.X > 0], s.Ink.Strong())
	}
}

func (sp *sphere) drawLegend(s kit.Scene, rows chart.Area, points []r3.Vec, c *live.Snapshot) {
	cut, angle := 0, 0.0
	for _, link := range sp.links {
		if isCut(points, link) {
			cut++
		}
		a, b := c.Rows[link[0]], c.Rows[link[1]]
		angle += math.Acos(min(max(floats.Dot(a, b)/floats.Norm(a, 2)/floats.Norm(b, 2), -1), 1))
	}
	first, second := rows.CutTop(1)
	s.DrawItems(first, 3, s.Legend(0, s.Fade(s.Metric(c.Job.Metric), linkShade), "⠂⠂", fmt.Sprint(cut, " edges cross the plane")),
		s.Legend(1, s.Negative, "⠒⠒", fmt.Sprint(len(sp.links)-cut, " do not")))
	degrees := angle / float64(max(len(sp.links), 1)) * 180 / math.Pi
	items := []kit.Item{s.Note(1, "○● rows of Y, by side"), s.Figure(2, "mean angle of an edge", fmt.Sprintf("%.0f°", degrees))}
	if c.Job.P > 3 {
		items = append(items, s.Note(0, fmt.Sprintf("3 of its %d axes", c.Job.P)))
	}
	if len(sp.links) >= maxLinksDrawn {
		items = append(items, s.Note(0, "some edges are not drawn"))
	}
	s.DrawItems(second, 3, items...)
}

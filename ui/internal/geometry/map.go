package geometry

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/input/setting"
	"conewalk/internal/live"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/atlas"
	"conewalk/internal/run/average"
	"conewalk/internal/run/judge"
	"conewalk/ui/internal/kit"
	"conewalk/ui/internal/sketch"
)

const (
	// The clouds have at most this many dots in all, and this many each.
	cloudDots, cloudDraws = 6000, 300
	fewLabels, maxLabels  = 30, 200
	longestLabel          = 16
	// The map shrinks by this factor at a time when points stray from it.
	zoomStep = 1.25
)

// pointMap is the state of the map of a problem of distances.
type pointMap struct {
	turn, tilt float64
	mirrored   bool
	past       kit.Async[*live.Snapshot, past]

	// The last frame's zoom and labels, which the next keeps if it can, while the law is the same.
	law     energy.Gibbs
	zoomOut float64
	labels  []atlas.Cell
}

// past is a chain's recent maps, laid on the reference.
type past struct {
	of        energy.Gibbs
	reference atlas.Reference
	ranks     []float64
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
		p.ranks, p.cloud = p.reference.Ranks(), p.reference.Cloud(average.Of(c.Tally, min(cloudDots/job.N, cloudDraws)))
		return p
	})
}

// press turns a plane by any arrow, and tilts a solid by up and down.
func (m *pointMap) press(key string, p int) bool {
	by, isArrow := map[string]float64{"left": sketch.TurnStep, "right": -sketch.TurnStep, "up": sketch.TurnStep, "down": -sketch.TurnStep}[key]
	switch {
	case key == "x":
		m.mirrored, m.turn = !m.mirrored, -m.turn
	case !isArrow || p == 1:
		return false
	case p > 2 && (key == "up" || key == "down"):
		m.tilt += by
	default:
		m.turn += by
	}
	return true
}

// viewport takes the points of a map to a sheet, whose unit is that of the distances.
type viewport struct {
	sketch.Sheet
	right, up [3]float64
	// A map on a line has its points at these heights, times a factor.
	ranks  []float64
	spread float64
}

func (v viewport) place(points *mat.Dense, i int) (at r2.Vec) {
	row := points.RawRowView(i)
	for k, x := range row[:min(len(row), len(v.up))] {
		at = r2.Add(at, r2.Vec{X: x * v.right[k], Y: x * v.up[k]})
	}
	if v.ranks != nil {
		at.Y = v.ranks[i] * v.spread
	}
	return at
}

// fit centres the reference, with a margin for clouds and labels, and shrinks it
// if the maps that are shown would not fit.
func (m *pointMap) fit(area chart.Area, p *past, shown []*mat.Dense) viewport {
	const filled = 0.82
	side := 1.0
	if m.mirrored {
		side = -1
	}
	sin, cos := math.Sincos(m.turn)
	sinTilt, cosTilt := math.Sincos(m.tilt)
	v := viewport{right: [3]float64{side * cos, -sin}, up: [3]float64{side * sin, cos}}
	if p.of.P == 1 {
		v = viewport{right: [3]float64{side}, ranks: p.ranks}
	} else if p.of.P > 2 {
		v.up = [3]float64{cosTilt * v.up[0], cosTilt * v.up[1], sinTilt}
	}
	var reference, all []r2.Vec
	for i := range p.of.N {
		reference = append(reference, v.place(p.reference.Dense, i))
	}
	v.Sheet = sketch.Fit(area, 0, 0, reference...)
	for _, points := range shown {
		for i := range p.of.N { // each with its mirror image, so that the centre stays
			at := v.place(points, i)
			all = append(all, at, sketch.Between(at, v.Centre, 2))
		}
	}
	most := sketch.Fit(area, 0, 0, all...).Scale
	if math.IsInf(v.Scale, 1) { // the reference is a single point
		v.Scale = min(most, math.MaxFloat32)
	}
	if needed := filled * v.Scale / most; !(m.zoomOut >= max(needed, 1)) || m.zoomOut > zoomStep*zoomStep*needed {
		m.zoomOut = math.Pow(zoomStep, max(math.Ceil(math.Log(needed)/math.Log(zoomStep)), 0))
	}
	v.Scale *= filled / m.zoomOut
	if rows, gaps := area.H-1, max(p.of.N-1, 1); v.ranks != nil {
		if rows >= gaps { // whole rows apart
			rows -= rows % gaps
		}
		lift := 2.3 - float64(2*((area.H-rows)%2)) // dots, to the height of a row's letters
		v.spread, v.Centre.Y = float64(chart.DotsDown*rows)/2/v.Scale, -lift/v.Scale
	}
	return v
}

func (v viewport) cell(at r2.Vec) atlas.Cell {
	column, row, _ := v.Cell(at)
	return atlas.Cell{X: column, Y: row}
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
			m.law, m.zoomOut, m.labels = p.of, 0, nil
		}
		s.Mouse.OnWheel(inside, func(by int) { m.turn += float64(by) * sketch.TurnStep })
		picture, legend := inside.CutBottom(1)
		now := p.reference.Align(slices.Concat(c.Rows...))
		view := m.fit(picture, p, append([]*mat.Dense{now}, p.cloud...))
		unnamed := m.drawPoints(s, picture, view, c, now, p.cloud)
		drawMapLegend(s, legend.Inset(1, 0), view, c, unnamed)
	})
}

// drawPoints returns the number of labels that found no room.
func (m *pointMap) drawPoints(s kit.Scene, area chart.Area, view viewport, c *live.Snapshot, now *mat.Dense, cloud []*mat.Dense) (unnamed int) {
	n, colour, sheet := c.Job.N, s.Metric(c.Job.Metric), atlas.NewSheet(area.W, area.H)
	sheet.Level = view.ranks != nil
	pen := area.Pen(s.Fade(colour, 0.55))
	for _, points := range cloud {
		for i := range n {
			view.Dot(pen, view.place(points, i))
			sheet.Avoid(view.cell(view.place(points, i)))
		}
	}
	heads := make([]atlas.Cell, n)
	pen.Color = colour
	for i := range heads {
		at := view.place(now, i)
		heads[i] = view.cell(at)
		sheet.Take(heads[i], 1)
		if n <= maxLabels {
			view.Mark(at, '●', colour.Strong())
		} else { // so many marks would be one blot
			view.Dot(pen, at)
		}
	}
	if len(m.labels) != min(n, maxLabels) {
		m.labels = slices.Repeat([]atlas.Cell{{X: -1}}, min(n, maxLabels))
	}
	names, unnamed := energy.TraitsOf(c.Job.Energy).Labels, n
	for k, i := range average.Spaced(n, maxLabels) {
		label := s.Ink.Ink().Text(strconv.Itoa(i + 1))
		if names != nil && names[i] != "" {
			label.Text = text.Line(fmt.Sprintf("%.*s", 2*longestLabel, names[i]))
		}
		full := min(chart.Width(label), longestLabel)
		widths := []int{full}
		if n <= fewLabels { // among many, the first letters would name nothing
			widths = append(widths, min(full, 5))
		}
		for _, width := range widths {
			if at, found := sheet.Place(heads[i], width, m.labels[k]); found {
				area.Sub(at.X, at.Y, width, 1).Write(0, 0, label)
				m.labels[k], unnamed = at, unnamed-1
				break
			}
		}
	}
	return unnamed
}

func drawMapLegend(s kit.Scene, row chart.Area, view viewport, c *live.Snapshot, unnamed int) {
	note := func(rank int, text string) kit.Item { return kit.Item{Rank: rank, Spans: kit.Spans(s.Dim.Text(text))} }
	length := number.Floor(float64(chart.DotsAcross*min(row.W/5, 20)) / view.Scale)
	cells := min(max(math.Round(length*view.Scale/chart.DotsAcross), 1), float64(row.W))
	var items []kit.Item
	if !math.IsNaN(cells) {
		items = append(items, kit.Item{Spans: kit.Spans(s.Dim.Text("├"+strings.Repeat("─", max(int(cells)-1, 0))+"┤ "), s.Plain.Text(number.Short(length, 2)))})
	}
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

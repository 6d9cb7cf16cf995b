package geometry

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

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

// projection takes a point to the plane of the screen, in the units of the distances.
type projection struct {
	right, up [3]float64
	ranks     []float64 // the heights of the points of a line
}

func (m *pointMap) projection(p *past) (l projection) {
	side := 1.0
	if m.mirrored {
		side = -1
	}
	if p.of.P == 1 {
		return projection{right: [3]float64{side}, ranks: p.ranks}
	}
	sin, cos := math.Sincos(m.turn)
	l.right, l.up = [3]float64{side * cos, -sin}, [3]float64{side * sin, cos}
	if sin, cos := math.Sincos(m.tilt); p.of.P > 2 {
		l.up = [3]float64{cos * l.up[0], cos * l.up[1], sin}
	}
	return l
}

func (l projection) see(points *mat.Dense, i int) (x, y float64) {
	row := points.RawRowView(i)
	for k, v := range row[:min(len(row), len(l.up))] {
		x, y = x+v*l.right[k], y+v*l.up[k]
	}
	if l.ranks != nil {
		y = l.ranks[i]
	}
	return x, y
}

// bounds is a rectangle of that plane.
type bounds struct{ left, right, bottom, top float64 }

func (l projection) bounds(maps ...*mat.Dense) (b bounds) {
	for _, points := range maps {
		for i := range points.RawMatrix().Rows {
			x, y := l.see(points, i)
			b = bounds{min(b.left, x), max(b.right, x), min(b.bottom, y), max(b.top, y)}
		}
	}
	return b
}

// viewport takes that plane to the dots of an area. Dots are square, so one factor serves both axes.
type viewport struct {
	projection
	x, y, across, down float64
}

// fit centres the reference, with a margin for clouds and labels, and shrinks it
// if the maps that are shown would not fit.
func (m *pointMap) fit(area chart.Area, l projection, reference *mat.Dense, shown []*mat.Dense) viewport {
	width, height := float64(chart.DotsAcross*area.W-2), float64(chart.DotsDown*area.H-4)
	b, all := l.bounds(reference), l.bounds(shown...)
	x, y := (b.left+b.right)/2, (b.bottom+b.top)/2
	// The size of a dot that just fits a rectangle.
	dotSize := func(b bounds, width, height float64) float64 {
		size := 2 * max(b.right-x, x-b.left) / max(width, 1)
		if l.ranks == nil {
			size = max(size, 2*max(b.top-y, y-b.bottom)/max(height, 1))
		}
		return size
	}
	least := dotSize(all, width, height)
	base := cmp.Or(dotSize(b, 0.82*width, 0.82*height), least, 1)
	if needed := least / base; !(m.zoomOut >= max(needed, 1)) || m.zoomOut > zoomStep*zoomStep*needed {
		m.zoomOut = math.Pow(zoomStep, max(math.Ceil(math.Log(needed)/math.Log(zoomStep)), 0))
	}
	p := viewport{projection: l, across: 1 / (base * m.zoomOut)}
	p.down = p.across
	if n := len(l.ranks); n > 0 { // whole rows apart, if there are enough
		p.down = (height - 4) / 2
		if rows := (area.H - 1) / max(n-1, 1); rows > 0 {
			p.down = float64(chart.DotsDown*rows*(n-1)) / 2
		}
	}
	p.x, p.y = width/2+0.5-x*p.across, height/2+1.5+y*p.down
	if l.ranks != nil {
		p.y = p.down + chart.DotsDown*math.Round((p.y-p.down-1.5)/chart.DotsDown-0.01) + 1.2
	}
	return p
}

func (p viewport) dot(points *mat.Dense, i int) (x, y float64) {
	x, y = p.see(points, i)
	return p.x + x*p.across, p.y - y*p.down
}

func cellOf(x, y float64) atlas.Cell {
	return atlas.Cell{X: int(math.Floor((x + 0.5) / chart.DotsAcross)), Y: int(math.Floor((y + 0.5) / chart.DotsDown))}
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
		view := m.fit(picture, m.projection(p), p.reference.Dense, append([]*mat.Dense{now}, p.cloud...))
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
			x, y := view.dot(points, i)
			pen.Dot(x, y)
			sheet.Avoid(cellOf(x, y))
		}
	}
	heads := make([]atlas.Cell, n)
	for i := range heads {
		x, y := view.dot(now, i)
		heads[i] = cellOf(x, y)
		sheet.Take(heads[i], 1)
		if n <= maxLabels {
			area.Pen(colour).Mark(x, y, '●')
		}
	}
	if n > maxLabels { // so many marks would be one blot
		pen.Color = colour
		for i := range n {
			pen.Dot(view.dot(now, i))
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
	length := number.Floor(float64(chart.DotsAcross*min(row.W/5, 20)) / view.across)
	cells := min(max(math.Round(length*view.across/chart.DotsAcross), 1), float64(row.W))
	var items []kit.Item
	if !math.IsNaN(cells) {
		items = append(items, kit.Item{Spans: kit.Spans(s.Dim.Text("├"+strings.Repeat("─", max(int(cells)-1, 0))+"┤ "), s.Plain.Text(number.Short(length, 2)))})
	}
	lowest := live.LowestMinimum(s.Chains)
	for _, other := range s.Started() {
		if other.FrozeAbove(lowest) {
			folded := s.Warn.Strong().Text("! " + setting.ShortName(other.Job.Metric) + " froze in a folded map")
			items = append(items, kit.Item{Spans: kit.Spans(folded)}, s.Offer(1, "R", "unfolds it"))
		}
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

// Package pointmap draws labelled points, each in the cloud of its draws, for the
// screen and for saved figures.
package pointmap

import (
	"image"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
)

const (
	// The clouds have at most this many dots in all, and this many each.
	cloudDots, cloudDraws = 6000, 300
	fewLabels, maxLabels  = 30, 200
	// A label is cut to longestLabel, or among few to shortLabel if that alone fits.
	longestLabel, shortLabel = 16, 5
	// The reference fills this share of the area, which leaves room for clouds and labels.
	filled = 0.82
	// The map shrinks by this factor at a time when points lie outside it.
	zoomStep = 1.25
)

// CloudDraws returns how many draws the clouds of n points show.
func CloudDraws(n int) int { return min(cloudDots/n, cloudDraws) }

// Picture is what a map shows. Each matrix has a row for each point.
type Picture struct {
	// Reference decides the centre and the scale, unless one of Fit needs more room.
	Reference average.Reference
	Points    *mat.Dense
	Cloud     []*mat.Dense
	Fit       []*mat.Dense

	Name                func(i, longest int) string
	Colour, Faint, Text chart.Color
}

// Map is how a picture is seen. It keeps its zoom and its labels from one drawing to the next, if it can.
type Map struct {
	Turn, Tilt float64
	Mirrored   bool

	zoomOut float64
	labels  []image.Point
}

// Forget lets the next drawing choose its zoom and its labels afresh.
func (m *Map) Forget() { m.zoomOut, m.labels = 0, nil }

// viewport takes a point to the dots of an area. Dots are square, so one scale serves both axes.
type viewport struct {
	right, up   [3]float64
	x, y, scale float64 // the dot of the origin, and the dots in a unit
	// A map on a line has its points at these heights, times spread, only to keep them apart.
	ranks  []float64
	spread float64
}

func (v viewport) dot(points *mat.Dense, i int) (x, y float64) {
	row := points.RawRowView(i)
	for k, coordinate := range row[:min(len(row), len(v.up))] {
		x, y = x+coordinate*v.right[k], y+coordinate*v.up[k]
	}
	if v.ranks != nil {
		return v.x + x*v.scale, v.y - v.ranks[i]*v.spread
	}
	return v.x + x*v.scale, v.y - y*v.scale
}

// extent returns the ranges of the points' dots.
func (v viewport) extent(maps ...*mat.Dense) (across, down chart.Range) {
	for _, points := range maps {
		for i := range points.RawMatrix().Rows {
			x, y := v.dot(points, i)
			across, down = across.With(chart.Range{Low: x, High: x}), down.With(chart.Range{Low: y, High: y})
		}
	}
	return across, down
}

func (m *Map) fit(area chart.Area, p Picture) viewport {
	side := 1.0
	if m.Mirrored {
		side = -1
	}
	sin, cos := math.Sincos(m.Turn)
	v := viewport{right: [3]float64{side * cos, -sin}, up: [3]float64{side * sin, cos}, scale: 1}
	n, axes := p.Reference.Dims()
	if sin, cos := math.Sincos(m.Tilt); axes > 2 {
		v.up = [3]float64{cos * v.up[0], cos * v.up[1], sin}
	} else if axes == 1 {
		v.right, v.ranks = [3]float64{side}, p.Reference.Ranks()
	}
	width, height := float64(chart.DotsAcross*area.W-1), float64(chart.DotsDown*area.H-1)
	across, down := v.extent(p.Reference.Dense)
	x, y := (across.Low+across.High)/2, (down.Low+down.High)/2
	largestScale := func(across, down chart.Range) float64 {
		return min((width-1)/max(across.High-x, x-across.Low), (height-1)/max(down.High-y, y-down.Low), math.MaxFloat32) / 2
	}
	most := largestScale(v.extent(p.Fit...))
	if v.scale = largestScale(across, down); across.Width()+down.Width() == 0 { // the reference is a single point
		v.scale = most
	}
	if needed := filled * v.scale / most; !(m.zoomOut >= max(needed, 1)) || m.zoomOut > zoomStep*zoomStep*needed {
		m.zoomOut = math.Pow(zoomStep, max(math.Ceil(math.Log(needed)/math.Log(zoomStep)), 0))
	}
	v.scale *= filled / m.zoomOut
	v.x, v.y = width/2-x*v.scale, height/2-y*v.scale
	if rows, gaps := area.H-1, max(n-1, 1); v.ranks != nil {
		if rows >= gaps { // whole rows apart
			rows -= rows % gaps
		}
		const letters = 1.2 // the dot of a row at the height of its letters
		v.spread = float64(chart.DotsDown*rows) / 2
		v.y = float64(chart.DotsDown*((area.H-1-rows)/2)) + v.spread + letters
	}
	return v
}

func cellOf(x, y float64) image.Point {
	return image.Point{X: int(math.Floor((x + 0.5) / chart.DotsAcross)), Y: int(math.Floor((y + 0.5) / chart.DotsDown))}
}

// Draw returns the dots in a unit of length, and the number of labels that found no room.
func (m *Map) Draw(area chart.Area, p Picture) (scale float64, unnamed int) {
	view, pen := m.fit(area, p), area.Pen(p.Faint)
	heads := make([]image.Point, p.Points.RawMatrix().Rows)
	n := len(heads)
	sheet := newSheet(area.W, area.H, view.ranks != nil)
	for _, points := range p.Cloud {
		for i := range n {
			pen.Dot(view.dot(points, i))
			sheet.mark(cellOf(view.dot(points, i)), 1, cloudCost)
		}
	}
	pen.Color = p.Colour
	for i := range heads {
		x, y := view.dot(p.Points, i)
		heads[i] = cellOf(x, y)
		sheet.mark(heads[i], 1, takenCost)
		if n <= maxLabels {
			pen.Mark(x, y, '●')
		} else { // so many marks would be one blot
			pen.Dot(x, y)
		}
	}
	if len(m.labels) != min(n, maxLabels) {
		m.labels = slices.Repeat([]image.Point{{X: -1}}, min(n, maxLabels))
	}
	unnamed = n
	for k, i := range average.Spaced(n, maxLabels) {
		for _, longest := range []int{longestLabel, shortLabel} {
			label := p.Text.Ink().Text(p.Name(i, longest))
			if at, found := sheet.place(heads[i], chart.Width(label), m.labels[k]); found {
				area.Write(at.X, at.Y, label)
				m.labels[k], unnamed = at, unnamed-1
				break
			} else if n > fewLabels { // among many, the first letters would name nothing
				break
			}
		}
	}
	return view.scale, unnamed
}

// ScaleBar returns a bar of a round length, followed by that length, for a row of that width.
func ScaleBar(scale float64, width int) string {
	const longest = 20 // cells
	length := number.Floor(float64(chart.DotsAcross*min(width/5, longest)) / scale)
	cells := math.Round(length * scale / chart.DotsAcross)
	if !(cells >= 1 && cells <= longest) {
		return ""
	}
	return "├" + strings.Repeat("─", int(cells)-1) + "┤ " + number.Short(length, 2)
}

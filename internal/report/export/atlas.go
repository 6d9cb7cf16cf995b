package export

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/atlas"
	"conewalk/internal/run/average"
	"conewalk/internal/run/judge"
)

// A map has at most this many dots in all, and this many for a point.
const mapDots, mapDraws = 5000, 400

// mapFiles returns the mean and SD of each point's place under each metric, and a figure.
func (r Run) mapFiles() (files []File) {
	s := r.Setup
	reference := sync.OnceValue(func() atlas.Reference { return atlas.Of(s.Energy, s.P) })
	columns := append(numbered("y", s.P), numbered("sd", s.P)...)
	var places []func() average.Moments
	for i, job := range s.Jobs {
		moments := sync.OnceValue(func() average.Moments { return reference().Moments(sampleOf(r.Results[i], average.All)) })
		places = append(places, moments)
		write := func(w io.Writer, left, right *mat.Dense) error {
			var table mat.Dense
			table.Augment(left, right)
			return writeNamedCells(w, rowNames(s), columns, table.At)
		}
		files = append(files,
			File{string(job.Metric) + "-map.csv", func(w io.Writer) error { return write(w, moments().Mean, moments().SD) }},
			File{string(job.Metric) + "-map-error.csv", func(w io.Writer) error { return write(w, moments().MeanError, moments().SDError) }})
	}
	return append(files, figureFiles("map", func() figure {
		var means []*mat.Dense
		for _, moments := range places {
			means = append(means, moments().Mean)
		}
		return mapFigure(r, reference(), means)
	})...)
}

func mapFigure(r Run, reference atlas.Reference, means []*mat.Dense) figure {
	maps := make([]pointMap, len(r.Results))
	var all []*mat.Dense
	for i, result := range r.Results {
		maps[i] = pointMap{setup: r.Setup, result: result, mean: means[i], cloud: reference.Cloud(sampleOf(result, min(mapDots/r.Setup.N, mapDraws)))}
		all = append(all, maps[i].cloud...)
	}
	f := figure{title: figureTitle(r), rows: make([][]*plot.Plot, 1)}
	for _, m := range maps {
		m.all = all
		f.rows[0] = append(f.rows[0], mapPlot(m, reference))
	}
	return f
}

func mapPlot(m pointMap, reference atlas.Reference) *plot.Plot {
	s, p := m.setup, newPlot(trust(m.result), "", "")
	switch {
	case s.P == 1:
		m.ranks = reference.Ranks()
		p.Title.Text += " (a line: the heights only keep the points apart)"
	case s.P > 2:
		p.Title.Text += fmt.Sprintf(" (the first 2 of %d axes)", s.P)
	}
	p.HideAxes()
	if len(m.cloud) > 0 {
		p.Add(m)
	}
	return p
}

// pointMap draws each point's mean place in the cloud of its draws, with one scale for both axes.
type pointMap struct {
	setup  setting.Setup
	result judge.Result
	mean   *mat.Dense
	cloud  []*mat.Dense
	all    []*mat.Dense // the clouds of every metric, which share the scale
	ranks  []float64    // the heights of the points of a line
}

func (m pointMap) at(points *mat.Dense, i int) (x, y float64) {
	if m.ranks != nil {
		return points.At(i, 0), m.ranks[i]
	}
	return points.At(i, 0), points.At(i, 1)
}

// fit returns where the points go on a canvas, and the length of a unit there.
func (m pointMap) fit(c draw.Canvas) (place func(points *mat.Dense, i int) vg.Point, unit float64) {
	var left, right, bottom, top float64
	for _, points := range m.all {
		for i := range m.setup.N {
			x, y := m.at(points, i)
			left, right, bottom, top = min(left, x), max(right, x), min(bottom, y), max(top, y)
		}
	}
	unit, upright := float64(c.Size().X)/cmp.Or(right-left, 1), float64(c.Size().Y)/cmp.Or(top-bottom, 1e-300)
	if m.ranks == nil {
		unit = min(unit, upright)
		upright = unit
	}
	return func(points *mat.Dense, i int) vg.Point {
		x, y := m.at(points, i)
		return c.Center().Add(vg.Point{X: vg.Length(unit * (x - (left+right)/2)), Y: vg.Length(upright * (y - (bottom+top)/2))})
	}, unit
}

// Plot implements [plot.Plotter].
func (m pointMap) Plot(c draw.Canvas, p *plot.Plot) {
	const cellWidth, cellHeight = 4, 11
	c.StrokeLines(draw.LineStyle{Color: metricColor(m.result.Job.Metric), Width: 1}, []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}, c.Min})
	place, unit := m.fit(draw.Crop(c, 20, -20, 40, -20))
	if !(unit > 0 && unit <= math.MaxFloat64) {
		return
	}
	sheet := atlas.NewSheet(int(c.Size().X/cellWidth), int(c.Size().Y/cellHeight))
	sheet.Level = m.ranks != nil
	cellOf := func(at vg.Point) atlas.Cell {
		return atlas.Cell{X: int((at.X - c.Min.X) / cellWidth), Y: int((c.Max.Y - at.Y) / cellHeight)}
	}
	colour := metricColor(m.result.Job.Metric)
	for _, points := range m.cloud {
		for i := range m.setup.N {
			c.DrawGlyph(draw.GlyphStyle{Color: faded(colour, 0x38), Radius: 1.1, Shape: draw.CircleGlyph{}}, place(points, i))
			sheet.Avoid(cellOf(place(points, i)))
		}
	}
	for i := range m.setup.N {
		c.DrawGlyph(draw.GlyphStyle{Color: neutral, Radius: 1.8, Shape: draw.CircleGlyph{}}, place(m.mean, i))
		sheet.Take(cellOf(place(m.mean, i)), 1)
	}
	style := p.Legend.TextStyle
	style.Font, style.XAlign, style.YAlign = sans(10), draw.XLeft, draw.YCenter
	for i := range m.setup.N {
		label := figureLabel(m.setup, i)
		if cell, found := sheet.Place(cellOf(place(m.mean, i)), int(style.Width(label)/cellWidth)+1, atlas.Cell{X: -1}); found {
			c.FillText(style, vg.Point{X: c.Min.X + vg.Length(cell.X*cellWidth), Y: c.Max.Y - (vg.Length(cell.Y)+0.5)*cellHeight}, label)
		}
	}
	length := number.Floor(float64(c.Size().X) / 4 / unit)
	from, to := c.Min.Add(vg.Point{X: 20, Y: 12}), c.Min.Add(vg.Point{X: 20 + vg.Length(length*unit), Y: 12})
	c.StrokeLines(draw.LineStyle{Color: neutral, Width: 1.5}, []vg.Point{from, to})
	c.FillText(style, to.Add(vg.Point{X: 5}), number.Short(length, 2))
}

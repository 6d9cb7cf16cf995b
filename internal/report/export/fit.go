package export

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/report/pointmap"
	"conewalk/internal/run/average"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
)

// mapFiles returns the mean and SD of each point's place under each metric, and a figure.
func (r Run) mapFiles() (files []File) {
	s := r.Setup
	reference := sync.OnceValue(func() average.Reference { return average.ReferenceOf(s.Energy, s.P) })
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
	return append(files, pictureFiles("map", func(c draw.Canvas) { slide{r.mapSlide(reference(), places)}.draw(c) })...)
}

// mapSlide draws each point's mean place in the cloud of its draws. The metrics share one scale.
func (r Run) mapSlide(reference average.Reference, places []func() average.Moments) *chart.Canvas {
	const rows = 44
	s, canvas := r.Setup, chart.NewVectorCanvas()
	title, rest := canvas.Begin(SlideColumns(rows), rows).CutTop(2)
	title.WriteCentred(0, chart.Style{Bold: true}.Text(figureTitle(r)))
	picture := pointmap.Picture{Reference: reference, Name: energy.TraitsOf(s.Energy).RowName}
	clouds := apply(func(x judge.Result) []*mat.Dense { return reference.Cloud(sampleOf(x, pointmap.CloudDraws(s.N))) }, r.Results)
	picture.Fit = slices.Concat(clouds...)
	note := ""
	if s.P == 1 {
		note = "   one axis: the heights only separate the points"
	} else if s.P > 2 {
		note = fmt.Sprintf("   the first 2 of %d axes", s.P)
	}
	var view pointmap.Map
	for i, result := range r.Results {
		colour := chart.RGB(trait.MetricOf(result.Job.Metric).Colour.InFigures)
		inside, legend := rest.Column(i, len(clouds)).Box(colour.Ink(), colour.Strong().Text(trust(result))).Inset(1, 0).CutBottom(1)
		picture.Points, picture.Cloud, picture.Colour, picture.Faint = places[i]().Mean, clouds[i], colour, paper.Blend(colour, 0.4)
		if len(picture.Cloud) > 0 {
			scale, _ := view.Draw(inside, picture)
			legend.Write(0, 0, chart.Span{Text: pointmap.ScaleBar(scale, legend.W) + note})
		}
	}
	return canvas
}

// bestFit returns the factor of the lowest minimum that was found, or nil if the energy has no search.
func bestFit(job plan.Job) *mat.Dense {
	if minima := energy.TraitsOf(job.Energy).Minima; minima != nil && len(minima(job.P)) > 0 {
		return minima(job.P)[0].Factor
	}
	return nil
}

// showsBestFit reports whether a run that kept no draws has the best fit to show instead.
func showsBestFit(r judge.Result) bool {
	return len(average.Of(r.Tally, 1).Draws) == 0 && bestFit(r.Job) != nil
}

// sampleOf is [average.Of], but with the best fit in place of no draws at all.
func sampleOf(r judge.Result, most int) average.Sample {
	sample := average.Of(r.Tally, most)
	if showsBestFit(r) {
		sample.Draws = [][]float64{mat.DenseCopyOf(bestFit(r.Job)).RawMatrix().Data}
	}
	return sample
}

// numbered returns the names of p columns: y1, y2, …
func numbered(prefix string, p int) (names []string) {
	for k := range p {
		names = append(names, fmt.Sprint(prefix, k+1))
	}
	return names
}

func factorFile(name string, s setting.Setup, factor func() *mat.Dense) File {
	return File{name, func(w io.Writer) error { return writeNamedCells(w, rowNames(s), numbered("y", s.P), factor().At) }}
}

const (
	// A heatmap shows at most this many rows, and labels at most that many.
	figureRows, figureLabels = 60, 20
	figureDraws              = 10_000
	longestFigureLabel       = 18
)

var negativeColor = opaque(0x7d2f9e)

// matrixFiles returns the mean and SD of X under each metric, their Monte Carlo errors, and a figure.
func (r Run) matrixFiles() (files []File) {
	names := rowNames(r.Setup)
	for i, job := range r.Setup.Jobs {
		moments := sync.OnceValue(func() average.Moments { return sampleOf(r.Results[i], average.All).Whole(average.Product) })
		add := func(name string, pick func(average.Moments) *mat.Dense) {
			files = append(files, File{string(job.Metric) + name, func(w io.Writer) error { return writeNamedCells(w, names, names, pick(moments()).At) }})
		}
		add("-mean.csv", func(m average.Moments) *mat.Dense { return m.Mean })
		add("-sd.csv", func(m average.Moments) *mat.Dense { return m.SD })
		add("-mean-error.csv", func(m average.Moments) *mat.Dense { return m.MeanError })
		add("-sd-error.csv", func(m average.Moments) *mat.Dense { return m.SDError })
	}
	if job := r.Setup.Jobs[0]; bestFit(job) != nil {
		files = append(files, factorFile("best-factor.csv", r.Setup, func() *mat.Dense { return bestFit(job) }))
	}
	pictures := sync.OnceValue(func() []average.Picture {
		rows := average.Spaced(r.Setup.N, figureRows)
		return apply(func(x judge.Result) average.Picture {
			return sampleOf(x, figureDraws).Picture(r.Setup.Energy, rows, rows)
		}, r.Results)
	})
	return append(files, figureFiles("matrix", func() figure { return matrixFigure(r, pictures()) })...)
}

func figureTitle(r Run) string {
	title := fmt.Sprintf("%.100s", describe(r.Setup))
	if r.Partial {
		title += " (partial)"
	}
	return title
}

// trust says how far a picture of a result's draws can be believed.
func trust(r judge.Result) string {
	if showsBestFit(r) {
		return setting.SchemeName(r.Job) + ": the best fit, as there are no draws"
	}
	return setting.SchemeName(r.Job) + ": " + cmp.Or(average.Warning(r), verdictInWords(r.Finding))
}

func matrixFigure(run Run, pictures []average.Picture) figure {
	f := figure{title: figureTitle(run)}
	for i, picture := range pictures {
		var row []*plot.Plot
		for _, layer := range []average.Layer{picture.Data, picture.Mean, picture.SD, picture.Residual} {
			if layer.Values == nil {
				continue
			}
			p := newPlot(layer.Name, "", "")
			if layer.Scale.Floor > 0 {
				p.Title.Text += ", log scale from ±" + number.Short(layer.Scale.Floor, 1)
			}
			if row == nil {
				p.Y.Label.Text = trust(run.Results[i])
			}
			if count := len(picture.Rows); count < run.Setup.N {
				p.X.Label.Text = fmt.Sprintf("%d of %d rows", count, run.Setup.N)
			}
			p.Add(heatmap{layer, picture, metricColor(run.Results[i].Job.Metric)})
			labelRows(p, run.Setup, picture.Rows)
			row = append(row, p)
		}
		f.rows = append(f.rows, row)
	}
	return f
}

// labelRows lays out the axes for a heatmap, whose row r lies from −r to −r−1.
func labelRows(p *plot.Plot, s setting.Setup, rows []int) {
	var across, down plot.ConstantTicks
	for r := 0; r < len(rows); r += (len(rows) + figureLabels - 1) / figureLabels {
		label := energy.TraitsOf(s.Energy).RowName(rows[r], longestFigureLabel)
		across, down = append(across, plot.Tick{Value: float64(r) + 0.5, Label: label}), append(down, plot.Tick{Value: -float64(r) - 0.5, Label: label})
	}
	count := float64(len(rows))
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, count, -count, 0.13*count
	p.X.Tick.Marker, p.Y.Tick.Marker = across, down
	p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Tick.Label.Font, axis.Tick.Length, axis.Width, axis.Padding = sans(8), 0, 0, 2
		axis.Color = color.Transparent
	}
	p.X.Padding = 6 // gonum leaves no gap beside a rotated label
}

// heatmap draws a layer under its colour scale, with a ring on each hole of the data.
type heatmap struct {
	average.Layer
	picture  average.Picture
	positive color.NRGBA
}

func (h heatmap) tint(shade float64) color.Color {
	full := h.positive
	if shade < 0 {
		full = negativeColor
	}
	mix := func(channel uint8) uint8 {
		return uint8(math.Round(255 + (0.04+0.96*math.Abs(shade))*(float64(channel)-255)))
	}
	return color.NRGBA{R: mix(full.R), G: mix(full.G), B: mix(full.B), A: 0xff}
}

// Plot implements [plot.Plotter].
func (h heatmap) Plot(c draw.Canvas, p *plot.Plot) {
	across, down := p.Transforms(&c)
	fill := func(shade float64, left, right, bottom, top vg.Length) {
		if !math.IsNaN(shade) {
			c.FillPolygon(h.tint(shade), []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
		}
	}
	count := len(h.picture.Rows)
	for row := range count {
		for column := range count {
			left, right, bottom, top := across(float64(column)), across(float64(column+1)), down(-float64(row+1)), down(-float64(row))
			fill(h.Scale.Shade(h.Values.At(row, column)), left, right, bottom, top)
			if h.picture.Unknown(row, column) {
				c.DrawGlyphNoClip(draw.GlyphStyle{Color: neutral, Radius: min((top-bottom)/5, 4), Shape: draw.RingGlyph{}}, vg.Point{X: (left + right) / 2, Y: (bottom + top) / 2})
			}
		}
	}
	const swatches, endWidth = 32, 32
	least, style := h.Scale.Least(), p.Y.Tick.Label
	left, step, middle := c.Min.X+endWidth, (c.Size().X-2*endWidth)/swatches, (down(0)+c.Max.Y)/2
	for k := range swatches {
		fill(least+(1-least)*float64(k)/(swatches-1), left+vg.Length(k)*step, left+vg.Length(k+1)*step+0.3, middle-3, middle+5)
	}
	style.XAlign, style.YAlign = draw.XRight, draw.YCenter
	c.FillText(style, vg.Point{X: left - 3, Y: middle + 1}, number.Short(least*h.Scale.Top, 2))
	style.XAlign = draw.XLeft
	c.FillText(style, vg.Point{X: c.Max.X - endWidth + 3, Y: middle + 1}, number.Short(h.Scale.Top, 2))
}

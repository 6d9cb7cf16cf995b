package export

import (
	"fmt"
	"io"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/vg/draw"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/input/setting"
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
		note = "   a line: the heights only keep the points apart"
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

package export

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"

	"conewalk/energy"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/observable"
	"conewalk/internal/numeric/number"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
	"conewalk/internal/run/study"
	"conewalk/internal/run/walk"
)

const figureBars, figurePoints = 50, 200

// The figures' font has no double bar, and lacks some subscripts.
var lettering = strings.NewReplacer("‖", "||", "ᵢⱼ", "_ij", "ᵢ", "_i", "ⱼ", "_j")

func schemeTitle(job plan.Job, dt float64) string {
	return fmt.Sprintf("%s, Δt = %s", setting.SchemeName(job), number.Short(dt, 3))
}

func runFigure(run Run) figure {
	f, ranges := figure{title: figureTitle(run)}, make([]chart.Range, len(run.Results))
	for i, r := range run.Results {
		ranges[i].Low, ranges[i].High = r.Range()
	}
	whole, shared := chart.Common(ranges)
	for i, r := range run.Results {
		if shared {
			ranges[i] = whole
		}
		grid := floats.Span(make([]float64, figurePoints), ranges[i].Low, ranges[i].High)
		cdf := cdfPlot(fmt.Sprintf("ESS %s, %s", number.Count(r.ESS), cmp.Or(r.Headline, string(r.Verdict))), r, grid)
		f.rows = append(f.rows, []*plot.Plot{histogramPlot(r, grid), cdf, differencePlot(r, grid)})
	}
	for _, row := range f.rows {
		for _, other := range f.rows {
			for k := 0; k < len(row) && shared; k++ {
				row[k].Y.Min, row[k].Y.Max = min(row[k].Y.Min, other[k].Y.Min), max(row[k].Y.Max, other[k].Y.Max)
			}
		}
	}
	return f
}

func axisName(job plan.Job) string { return lettering.Replace(setting.Observable(job.Energy)) }

func histogramPlot(r judge.Result, grid []float64) *plot.Plot {
	p := newPlot(schemeTitle(r.Job, r.Dt), axisName(r.Job), "density")
	width, name := (grid[len(grid)-1]-grid[0])/figureBars, "draws"
	for i := range figureBars {
		left := grid[0] + float64(i)*width
		addBox(p, name, left+width/16, left+width*15/16, 0, judge.Density(r.ECDF.At, left+width/2, width), metricColor(r.Job.Metric), 0x99)
		name = "" // one bar is enough for the legend
	}
	if r.Law.Known() {
		addLine(p, r.Law.Name(), grid, apply(func(d float64) float64 { return judge.Density(r.Law.CDF, d, width) }, grid), neutral, true)
	}
	p.Y.Max *= 1.2
	return p
}

func cdfPlot(title string, r judge.Result, grid []float64) *plot.Plot {
	p := newPlot(title, axisName(r.Job), "CDF")
	p.Legend.Top = false
	addLine(p, "draws", grid, apply(r.ECDF.At, grid), metricColor(r.Job.Metric), false)
	if r.Law.Known() {
		addLine(p, r.Law.Name(), grid, apply(r.Law.CDF, grid), neutral, true)
	}
	p.Y.Min, p.Y.Max = 0, 1
	return p
}

func differencePlot(r judge.Result, grid []float64) *plot.Plot {
	p := newPlot(fmt.Sprintf("KS %s, band %s: %s", number.Short(r.KS, 2), number.Short(r.Band, 2), r.Check(observable.D).Verdict), axisName(r.Job), "ECDF − CDF")
	if r.Law.Known() {
		addBox(p, "99% noise band", grid[0], grid[len(grid)-1], -r.Band, r.Band, neutral, 0x22)
		addLine(p, "", grid, apply(func(d float64) float64 { return r.ECDF.At(d) - r.Law.CDF(d) }, grid), metricColor(r.Job.Metric), false)
	}
	if reach := 1.4 * max(p.Y.Max, -p.Y.Min); reach > 0 {
		p.Y.Min, p.Y.Max = -reach, reach
	}
	return p
}

func exampleFigure(cases []study.Case) figure {
	job := cases[0].Job
	f := figure{title: fmt.Sprintf("%s · n = %d, p = %d, β = %g", cases[0].Preset, job.N, job.P, job.Beta), rows: make([][]*plot.Plot, 1)}
	for _, c := range cases {
		title := fmt.Sprintf("%s\nKS %s (paper %g), noise band %s", schemeTitle(c.Job, c.Dt), number.Short(c.GridKS, 2), c.PaperKS, number.Short(c.Band, 2))
		f.rows[0] = append(f.rows[0], cdfPlot(title, c.Result, c.Grid()))
	}
	return f
}

func integrationFigure(integrations []study.Integration) figure {
	f := figure{title: fmt.Sprintf("Monte Carlo integration, the mean error of %d runs", study.IntegrationRuns), rows: make([][]*plot.Plot, 1)}
	for _, in := range integrations {
		p := newPlot(schemeTitle(in.Job, in.Job.Dt), "draws", "relative error")
		last := len(in.Draws) - 1
		addLine(p, "slope "+number.Fixed(in.Slope, 2), in.Draws, in.Errors, metricColor(in.Job.Metric), false)
		addLine(p, "1/√draws", in.Draws, apply(func(m float64) float64 { return in.Errors[last] * math.Sqrt(in.Draws[last]/m) }, in.Draws), neutral, true)
		logAxis(&p.X)
		logAxis(&p.Y)
		f.rows[0] = append(f.rows[0], p)
	}
	return f
}

func relaxationFigure(lanes []study.Lane, settled judge.Result) figure {
	race := newPlot("", "diffusion time", axisName(settled.Job))
	for _, lane := range lanes {
		if len(lane.Times) > 1 {
			addBox(race, "", lane.Times[0], slices.Max(lane.Times), lane.Law.Low, lane.Law.High, metricColor(lane.Job.Metric), 0x26)
			name := fmt.Sprintf("%s: equilibrium at time %s", setting.ShortName(lane.Job.Metric), number.Short(lane.Arrival, 2))
			addLine(race, name, lane.Times, lane.D, metricColor(lane.Job.Metric), lane.Job.Metric == energy.Flat) // it shadows E
		}
	}
	logAxis(&race.X)
	logAxis(&race.Y)
	grid := floats.Span(make([]float64, figurePoints), 0, 8)
	exact := cdfPlot("The law under E, not yet reached at time 1", judge.Result{Tally: walk.Tally{Job: lanes[0].Job}, Law: lanes[0].Law}, grid)
	return figure{"Relaxation from the eigenvalues 1000, 1000, 1000", [][]*plot.Plot{{race}, {exact, cdfPlot("Scheme BW after time 5", settled, grid)}}}
}

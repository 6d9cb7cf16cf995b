package cli

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// chi returns the law of D where βD² is χ² with the given degrees of freedom.
func chi(freedom, beta float64) func(float64) float64 {
	return func(d float64) float64 { return distuv.ChiSquared{K: freedom}.CDF(beta * d * d) }
}

func savedECDF(t *testing.T, dir, metric string) func(float64) float64 {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(read(t, dir, metric+".csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var draws []float64
	for _, row := range rows[1:] {
		draws = append(draws, parseFloat(row[2]))
	}
	slices.Sort(draws)
	return func(d float64) float64 {
		below, _ := slices.BinarySearch(draws, d)
		return float64(below) / float64(len(draws))
	}
}

func TestTheFigureShowsTheDrawsAndTheirLaw(t *testing.T) {
	t.Parallel()
	// The product's ECDF is binned, and an SVG has five digits.
	const tolerance = 0.002
	// At these steps the draws are far from their law, so neither can pass for the other.
	dir := t.TempDir()
	doc, _ := executeJSON(t, "run --dt e=0.2,bw=0.02 --steps 36000 --thin 1 --out "+dir, exitDone)
	panels := readFigure(t, dir, "figure")
	histograms, cdfs, differences := labelled(t, panels, "density", 2), labelled(t, panels, "CDF", 2), labelled(t, panels, "ECDF − CDF", 2)
	for _, pair := range [][]panel{histograms, cdfs, differences} {
		same := func(a, b point) bool { return a.y == b.y }
		if !slices.EqualFunc(pair[0].x, pair[1].x, same) || !slices.EqualFunc(pair[0].y, pair[1].y, same) {
			t.Errorf("the metrics' axes differ: %v by %v, and %v by %v", pair[0].x, pair[0].y, pair[1].x, pair[1].y)
		}
	}
	for i, r := range doc.Results {
		colour, ecdf, law := metricInk[r.Metric], savedECDF(t, dir, r.Metric), chi(float64(12-6*i), 0.4)
		if *r.KS < 10*tolerance {
			t.Fatalf("%s: at KS %g the draws look like their law", r.Metric, *r.KS)
		}
		checkCurve(t, r.Metric+"'s ECDF", cdfs[i].line(t, colour), 3, 7, ecdf, tolerance)
		checkCurve(t, r.Metric+"'s CDF", cdfs[i].line(t, lawInk), 3, 7, law, tolerance)
		checkCurve(t, r.Metric+"'s difference", differences[i].line(t, colour), 3, 7, func(d float64) float64 { return ecdf(d) - law(d) }, tolerance)
		if low, high := differences[i].box(t, lawInk); !(math.Abs(low.y / *r.Band + 1) < 0.01 && math.Abs(high.y / *r.Band - 1) < 0.01 && low.x < 3 && high.x > 7) {
			t.Errorf("%s: the band of %g is drawn from %v to %v", r.Metric, *r.Band, low, high)
		}
		for _, p := range []panel{histograms[i], cdfs[i]} {
			p.checkLegend(t, colour, "draws")
			p.checkLegend(t, lawInk, "exact law")
		}

		var tops []point
		for _, bar := range histograms[i].drawn(colour, true) {
			low, high := corners(bar)
			tops = append(tops, point{(low.x + high.x) / 2, high.y - low.y})
		}
		if len(tops) < 20 {
			t.Fatalf("%s has %d bars", r.Metric, len(tops))
		}
		width := (tops[len(tops)-1].x - tops[0].x) / float64(len(tops)-1)
		density := func(cdf func(float64) float64) func(float64) float64 {
			return func(d float64) float64 { return (cdf(d+width/2) - cdf(d-width/2)) / width }
		}
		checkCurve(t, r.Metric+"'s histogram", tops, 3, 7, density(ecdf), tolerance/width)
		checkCurve(t, r.Metric+"'s density", histograms[i].line(t, lawInk), 3, 7, density(law), tolerance)
	}
}

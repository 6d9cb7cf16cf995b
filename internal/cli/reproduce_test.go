package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"

	"conewalk/internal/numeric/number"
)

type paperCase struct {
	Preset, Metric, Verdict string
	Samples                 int
	Mean, SD, ESS, KS       float64
	GridEnd                 float64 `json:"grid_end"`
	GridKS                  float64 `json:"grid_ks"`
	PaperKS                 float64 `json:"paper_ks"`
}

type paperIntegral struct {
	Metric                 string
	Exact, Estimate, Slope float64
	StandardError          float64 `json:"standard_error"`
	Draws                  []float64
	Errors                 []float64 `json:"relative_error"`
}

type paperLane struct {
	Metric  string
	Arrival float64    `json:"time_to_equilibrium"`
	DAtOne  float64    `json:"d_at_time_1"`
	Range   [2]float64 `json:"equilibrium_range"`
}

// Each statistical bound here fails a right sampler about once in 10,000 seeds, or less.
func TestReproduceComputesThePapersResults(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	code, table, stderr := execute(t, "reproduce --quick --seed 010 --out "+dir)
	var paper struct {
		Config      struct{ Seed int }
		Results     []paperCase
		Integration []paperIntegral
		Relaxation  []paperLane
	}
	if err := json.Unmarshal(read(t, dir, "summary.json"), &paper); err != nil || code != exitDone || paper.Config.Seed != 10 ||
		len(paper.Results) != 8 || len(paper.Integration) != 2 || len(paper.Relaxation) != 3 {
		t.Fatalf("exit %d, %v\n%s%s", code, err, table, stderr)
	}
	for i, name := range []string{"figure1-quadratic", "figure2-entropy", "figure3-entropy-wide", "figure4-target"} {
		for j, p := range labelled(t, readFigure(t, dir, name), "CDF", 2) {
			c := paper.Results[2*i+j]
			if !strings.HasSuffix(name, c.Preset) || c.Metric != []string{"e", "bw"}[j] {
				t.Errorf("%s shows %+v", name, c)
			}
			checkCase(t, c, p)
			checkRow(t, table, c.Preset, strings.ToUpper(c.Metric), "500k", number.Fixed(c.PaperKS, 4), number.Fixed(c.GridKS, 4))
		}
	}
	for i, p := range labelled(t, readFigure(t, dir, "figure5-integration"), "relative error", 2) {
		in := paper.Integration[i]
		checkIntegral(t, in, p)
		checkRow(t, table, strings.ToUpper(in.Metric), number.Short(in.Exact, 6), number.Short(in.Estimate, 4), number.Short(in.StandardError, 2), number.Fixed(in.Slope, 2))
	}
	panels := readFigure(t, dir, "figure6-relaxation")
	for _, lane := range paper.Relaxation {
		checkLane(t, lane, labelled(t, panels, "diffusion time", 1)[0])
		checkRow(t, table, number.Short(lane.Arrival, 3), number.Short(lane.DAtOne, 3), number.Short(lane.Range[0], 2), "to", number.Short(lane.Range[1], 2))
	}
	laws := labelled(t, panels, "CDF", 2)
	checkCurve(t, "the law under E", laws[0].line(t, lawInk), 0, 8, chi(12, 0.8), 0.001)
	checkCurve(t, "the law under BW", laws[1].line(t, lawInk), 0, 8, chi(6, 0.8), 0.001)
	// BW forgets within a time of 0.1, and is watched for 50.
	checkCurve(t, "BW once settled", laws[1].line(t, metricInk["bw"]), 0, 8, chi(6, 0.8), ksBound(500))
}

// ksBound is Kolmogorov's, at the level 1e-5.
func ksBound(ess float64) float64 { return 2.47 / math.Sqrt(ess) }

func checkRow(t *testing.T, table string, cells ...string) {
	t.Helper()
	if row := strings.Join(cells, " "); !strings.Contains(strings.Join(strings.Fields(strings.ReplaceAll(table, "│", " ")), " "), row) {
		t.Errorf("no row has %q:\n%s", row, table)
	}
}

// checkCase takes the paper's KS, which is of a run ten times as long, as the room for the step's bias.
func checkCase(t *testing.T, c paperCase, p panel) {
	t.Helper()
	var at []string
	for i := range 100 {
		at = append(at, fmt.Sprint(c.GridEnd*float64(i)/99))
	}
	doc, _ := executeJSON(t, "law --preset "+c.Preset+" --metric "+c.Metric+" --at "+strings.Join(at, ","), exitDone)
	law := doc.Results[0]
	mean := c.GridEnd - integrate.Trapezoidal(law.At, law.CDF)
	if !(c.Samples == 500_000 && c.ESS > 30 && c.GridKS > 0 && c.GridKS <= c.KS+1e-4 && c.KS < c.PaperKS+ksBound(c.ESS) &&
		math.Abs(c.Mean-mean) < c.SD*(4.5/math.Sqrt(c.ESS)+2.5*c.PaperKS)) { // a shift of 2.5 SD for each unit of KS
		t.Errorf("%+v, and the law has the mean %g", c, mean)
	}
	cdf := func(d float64) float64 { return law.CDF[int(math.Round(99*d/c.GridEnd))] }
	checkCurve(t, c.Preset+"'s law", p.line(t, lawInk), 0, c.GridEnd, cdf, 2e-4)
	ks := 0.0
	for _, at := range p.line(t, metricInk[c.Metric]) {
		ks = max(ks, math.Abs(at.y-cdf(at.x)))
	}
	if !(math.Abs(ks-c.GridKS) < 2e-4) {
		t.Errorf("%+v is drawn with KS %g", c, ks)
	}
}

func checkIntegral(t *testing.T, in paperIntegral, p panel) {
	t.Helper()
	// βD² is χ² with 19 degrees of freedom under E, and half as many under BW.
	exact := math.Pow(0.4/0.75, map[string]float64{"e": 19, "bw": 9.5}[in.Metric]/2)
	var logDraws, logErrors []float64
	for i, m := range in.Draws {
		logDraws, logErrors = append(logDraws, math.Log(m)), append(logErrors, math.Log(in.Errors[i]))
	}
	_, slope := stat.LinearRegression(logDraws, logErrors, nil, false)
	// Twelve runs give Student's t with 11 degrees of freedom, and a slope with an SD near 0.05.
	if !(math.Abs(in.Exact/exact-1) < 1e-9 && math.Abs(in.Estimate-exact) < 6*in.StandardError && in.StandardError < 0.2*exact &&
		in.Estimate != in.Exact && math.Abs(in.Slope-slope) < 1e-9 && math.Abs(slope+0.5) < 0.35) {
		t.Errorf("%+v, and the integral is %g", in, exact)
	}
	p.log = true
	if line := p.line(t, metricInk[in.Metric]); len(line) != len(in.Draws) {
		t.Errorf("%s: %d errors are drawn", in.Metric, len(line))
	} else {
		for i, at := range line {
			if !(math.Abs(at.x/in.Draws[i]-1)+math.Abs(at.y/in.Errors[i]-1) < 0.002) {
				t.Errorf("%s: the error %g of %g draws is drawn at %v", in.Metric, in.Errors[i], in.Draws[i], at)
			}
		}
	}
	if low, high := corners(p.line(t, lawInk)); !(math.Abs(math.Log(high.y/low.y)/math.Log(high.x/low.x)-0.5) < 0.002) {
		t.Errorf("%s: 1/√draws is drawn between %v and %v", in.Metric, low, high)
	}
}

func checkLane(t *testing.T, lane paperLane, p panel) {
	t.Helper()
	// Under E and flat, D falls from 1000√3 at the rate 2, and the noise has an SD under 1/√(2β).
	decay := func(time float64) float64 { return 1000 * math.Sqrt(3) * math.Exp(-2*time) }
	const noise = 5 * 1.12
	p.log = true
	line := p.line(t, metricInk[lane.Metric])
	if lane.Metric == "bw" {
		if !(lane.Arrival > 0.005 && lane.Arrival < 0.5 && lane.DAtOne < 10) {
			t.Errorf("%+v", lane)
		}
	} else {
		if !(math.Abs(lane.DAtOne-decay(1)) < noise && decay(lane.Arrival) < lane.Range[1]+noise && lane.Arrival < 7) {
			t.Errorf("%+v", lane)
		}
		checkCurve(t, lane.Metric+"'s fall", line, 0.001, 1, decay, lane.Range[1]+noise)
	}
	if !slices.ContainsFunc(line, func(at point) bool { return math.Abs(at.x-1)+math.Abs(at.y/lane.DAtOne-1) < 0.002 }) && lane.Metric != "bw" {
		t.Errorf("%+v is not drawn through its D at time 1", lane)
	}
	if i := slices.IndexFunc(line, func(at point) bool { return at.y < 0.999*lane.Range[1] }); i < 0 || line[i].x < 0.999*lane.Arrival || line[i].x > 5*lane.Arrival {
		t.Errorf("%+v is not drawn as arriving then", lane)
	}
	if low, high := p.box(t, metricInk[lane.Metric]); !(math.Abs(low.y/lane.Range[0]-1)+math.Abs(high.y/lane.Range[1]-1) < 0.002) {
		t.Errorf("%+v has its range drawn from %g to %g", lane, low.y, high.y)
	}
	p.checkLegend(t, metricInk[lane.Metric], "equilibrium at time "+number.Short(lane.Arrival, 2))
}

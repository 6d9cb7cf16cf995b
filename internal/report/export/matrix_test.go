package export

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"conewalk/energy"
	"conewalk/internal/base/task"
	"conewalk/internal/input/matfile"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/chart"
	"conewalk/internal/run/average"
	"conewalk/internal/run/batch"
	"conewalk/model"
	"conewalk/sampler"
)

var awkwardLabels = []string{"=1+1", `a "b", c`, "two\nlines\x1b[2J", "<g>&amp;漢"}

// rectangle holds the distances between the corners of one of 4 by 3.
var rectangle = mat.NewSymDense(4, []float64{0, 4, 5, 3, 4, 0, 3, 5, 5, 3, 0, 4, 3, 5, 4, 0})

func shortRun(t *testing.T, e energy.Energy, err error) Run {
	t.Helper()
	if err == nil {
		e, err = energy.WithLabels(e, awkwardLabels)
	}
	if err != nil {
		t.Fatal(err)
	}
	setup, err := setting.OfProblem(model.Config{Energy: e, N: 4, P: 2, Beta: 400, Method: sampler.HMC, Metrics: []energy.Metric{energy.Embedded}})
	if err != nil {
		t.Fatal(err)
	}
	length := batch.Length{Steps: 900, BurnIn: 600, Chains: 2, Keep: true, SkipLaw: true}
	return Run{Setup: setup, Length: &length, Results: batch.Run(t.Context(), setup.Jobs, length, new(task.Meter))}
}

func holedRun(t *testing.T) Run {
	t.Helper()
	hole := math.NaN()
	e, err := energy.NewCompletion(mat.NewSymDense(4, []float64{1, 0, 1, hole, 0, 1, 1, -1, 1, 1, 2, 1, hole, -1, 1, 5}))
	return shortRun(t, e, err)
}

func contentOf(t *testing.T, r Run, name string) []byte {
	t.Helper()
	var out bytes.Buffer
	files := r.Files()
	i := slices.Index(Names(files), name)
	if i < 0 {
		t.Fatalf("%s is not among %v", name, Names(files))
	}
	if err := files[i].Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestTheMeanFillsAHoleAndReadsBack(t *testing.T) {
	run := holedRun(t)
	want := average.Of(run.Results[0].Tally, average.All).Whole(average.Product)
	if filled, sd := want.Mean.At(0, 3), want.SD.At(0, 3); !(math.Abs(filled-2) < sd && sd < 0.2) {
		t.Errorf("the hole of a matrix of rank 2 is %g ± %g, and must be 2", filled, sd)
	}
	for name, values := range map[string]*mat.Dense{"e-mean.csv": want.Mean, "e-sd.csv": want.SD, "e-mean-error.csv": want.MeanError, "e-sd-error.csv": want.SDError} {
		m, err := matfile.Parse(name, contentOf(t, run, name), matfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if labels := []string{"'=1+1", `a "b", c`, "two?lines?[2J", "<g>&amp;漢"}; !mat.Equal(m.Values, values) || !slices.Equal(m.Labels, labels) {
			t.Errorf("%s reads back as %v with the labels %q", name, m.Values, m.Labels)
		}
	}
	cells := make([]float64, 16)
	if _, err := binary.Decode(contentOf(t, run, "target.npy")[128:], binary.LittleEndian, cells); err != nil || !math.IsNaN(cells[3]) || !math.IsNaN(cells[12]) || cells[15] != 5 {
		t.Errorf("target.npy holds %v (%v)", cells, err)
	}
}

func TestOnlyRealDataGetAMean(t *testing.T) {
	for preset, want := range map[string]int{"quadratic": 0, "target": 0, "cars": 1, "cities": 2} {
		setup, err := setting.Build(setting.Values{setting.PresetName: preset})
		if err != nil {
			t.Fatal(err)
		}
		names := slices.DeleteFunc(Names(Run{Setup: setup}.Files()), func(name string) bool { return name != "bw-mean.csv" && name != "bw-map.csv" })
		if len(names) != want {
			t.Errorf("%s saves %v", preset, names)
		}
	}
}

func TestLabelsAreTextInFigures(t *testing.T) {
	e, err := energy.NewDistances(rectangle)
	run := shortRun(t, e, err)
	for _, name := range []string{"matrix.svg", "map.svg"} {
		var texts []string
		for decoder := xml.NewDecoder(bytes.NewReader(contentOf(t, run, name))); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if data, ok := token.(xml.CharData); ok {
				texts = append(texts, string(data))
			}
		}
		for _, label := range []string{"=1+1", `a "b", c`, "two?lines?[2J", "<g>&amp;漢"} {
			if !slices.Contains(texts, label) {
				t.Errorf("%s lacks the label %q", name, label)
			}
		}
	}
}

type inkBlot struct {
	colour color.Color
	at     vg.Point // the centre of a disc, or a corner of a polygon
}

func blotsOf(paint func(draw.Canvas)) (blots []inkBlot) {
	var canvas recorder.Canvas
	var colour color.Color
	paint(draw.NewCanvas(&canvas, 400, 300))
	for _, action := range canvas.Actions {
		switch a := action.(type) {
		case *recorder.SetColor:
			colour = a.Color
		case *recorder.Fill:
			if len(a.Path) > 1 && a.Path[1].Type == vg.ArcComp {
				blots = append(blots, inkBlot{colour, a.Path[1].Pos})
			} else if len(a.Path) > 0 {
				blots = append(blots, inkBlot{colour, a.Path[0].Pos})
			}
		}
	}
	return blots
}

func TestTheHeatmapsHoldTheirData(t *testing.T) {
	run, rows := holedRun(t), []int{0, 1, 2, 3}
	picture := average.Of(run.Results[0].Tally, average.All).Picture(run.Setup.Energy, rows, rows)
	plots := matrixFigure(run, []average.Picture{picture}).rows[0]
	for k, layer := range []average.Layer{picture.Data, picture.Mean, picture.SD, picture.Residual} {
		blots := blotsOf(plots[k].Draw)[1:] // after the background
		for _, v := range layer.Values.RawMatrix().Data {
			if math.IsNaN(v) {
				continue
			}
			// Both hues have less red than white has, and the negative one less green than red.
			c := blots[0].colour.(color.NRGBA)
			full := map[bool]color.NRGBA{false: metricColor(energy.Embedded), true: negativeColor}[v < 0]
			if depth := float64(255-c.R) / float64(255-full.R); math.Abs(depth-math.Abs(v)/layer.Scale.Top) > 0.05 || c.G < c.R != (v < 0) {
				t.Errorf("%s: %g of %g is drawn as %v", layer.Name, v, layer.Scale.Top, c)
			}
			blots = blots[1:]
		}
	}
}

func TestTheMapKeepsTheDistances(t *testing.T) {
	e, err := energy.NewDistances(rectangle)
	run := shortRun(t, e, err)
	records, err := csv.NewReader(bytes.NewReader(contentOf(t, run, "e-map.csv"))).ReadAll()
	if err != nil || strings.Join(records[0], " ") != " y1 y2 sd1 sd2" || records[1][0] != "'=1+1" {
		t.Fatalf("the table is %q (%v)", records, err)
	}
	table := mat.NewDense(4, 4, nil)
	table.Apply(func(i, j int, _ float64) float64 { v, _ := strconv.ParseFloat(records[i+1][j+1], 64); return v }, table)
	if sd := table.Slice(0, 4, 2, 4); !(mat.Min(sd) > 0.01 && mat.Max(sd) < 0.05) { // a distance has an SD of about 1/√β
		t.Errorf("the SDs run from %g to %g", mat.Min(sd), mat.Max(sd))
	}
	place := func() average.Moments { return average.Moments{Mean: mat.DenseCopyOf(table.Slice(0, 4, 0, 2))} }
	var marks []chart.Point
	dots := 0
	for _, shape := range run.mapSlide(average.ReferenceOf(run.Setup.Energy, 2), []func() average.Moments{place, place}).Shapes(ink, paper) {
		if shape.Kind == chart.Disc {
			dots++
		} else if shape.Text == "●" {
			marks = append(marks, shape.Points[0])
		}
	}
	if dots < 1000 {
		t.Fatalf("the clouds have %d dots", dots)
	}
	apart := func(i, j int) float64 { return math.Hypot(marks[i].X-marks[j].X, 2*(marks[i].Y-marks[j].Y)) } // a cell is twice as high as wide
	for i := range 4 {
		for j := range i {
			saved, drawn := average.Distance(table.RawRowView(i)[:2], table.RawRowView(j)[:2]), 4*apart(i, j)/apart(0, 1)
			if want := rectangle.At(i, j); !(math.Abs(saved-want) < 0.02 && math.Abs(drawn-want) < 0.02) {
				t.Errorf("a distance of %g is saved as %g and drawn as %g", want, saved, drawn)
			}
		}
	}
}

package average_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"

	"gonum.org/v1/gonum/stat"

	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/average"
	"conewalk/internal/run/batch"
	"conewalk/internal/run/walk"
)

const stanData = "../../../sampler/testdata/"

type stanRun struct {
	File, Kind, Metric string
	P                  int
	Beta               float64
	MeanX, SdX         [][]float64
}

// errors returns the largest error of a mean, in SDs, and the largest relative one of an SD.
func (r stanRun) errors(t *testing.T, beta float64) (mean, sd float64) {
	t.Helper()
	values := setting.Values{setting.Rank: number.Exact(float64(r.P)), setting.Beta: number.Exact(beta), setting.Metric: r.Metric, setting.Method: "hmc"}
	if r.Kind == "distances" {
		values[setting.Distances] = stanData + r.File
	} else {
		values[setting.Target], values[setting.Complete] = stanData+r.File, "on"
	}
	setup, err := setting.Build(values)
	if err != nil {
		t.Fatal(err)
	}
	result := batch.Run(t.Context(), setup.Jobs, batch.Length{Steps: 9000, BurnIn: 1000, Chains: 1, Keep: true, SkipLaw: true}, new(task.Meter))[0]
	m := average.Of(result.Tally, average.All).Whole(average.Product)
	for i, row := range r.MeanX {
		for j, want := range row {
			mean, sd = max(mean, math.Abs(m.Mean.At(i, j)-want)/r.SdX[i][j]), max(sd, math.Abs(m.SD.At(i, j)/r.SdX[i][j]-1))
		}
	}
	return mean, sd
}

func TestMomentsMatchStan(t *testing.T) {
	var runs []stanRun
	data, err := os.ReadFile(stanData + "stan.json")
	if err != nil || json.Unmarshal(data, &runs) != nil {
		t.Fatal("cannot read Stan's values:", err)
	}
	kinds := map[string]bool{}
	for _, r := range runs {
		if r.MeanX == nil {
			continue
		}
		mean, sd := r.errors(t, r.Beta)
		t.Logf("%s under %s: mean within %.3f SD, SD within %.1f%%", r.File, r.Metric, mean, 100*sd)
		if kinds[r.Kind] = true; !(mean < 0.1 && sd < 0.1) {
			t.Errorf("%s under %s: the mean is off by %.3f SD, and the SD by %.1f%%", r.File, r.Metric, mean, 100*sd)
		}
	}
	if len(kinds) != 3 {
		t.Errorf("only %v were checked", kinds)
	}
	if _, sd := runs[0].errors(t, 1.3*runs[0].Beta); sd < 0.1 {
		t.Errorf("a β that is 30%% off passes, with the SD within %.1f%%", 100*sd)
	}
}

func TestAShortRunWithoutALawIsDoubted(t *testing.T) {
	for method, warned := range map[string]bool{"langevin": true, "hmc": false} {
		setup, err := setting.Build(setting.Values{setting.PresetName: "cars", setting.Metric: "bw", setting.Method: method})
		if err != nil {
			t.Fatal(err)
		}
		r := batch.Run(t.Context(), setup.Jobs, batch.Length{Steps: 3000, BurnIn: 1000, Chains: 1, SkipLaw: true}, new(task.Meter))[0]
		if warning := average.Warning(r); warning != "" != warned {
			t.Errorf("%s has an ESS of %g, and the warning %q", method, r.Slowest().Effective(), warning)
		}
	}
}

func TestATinySpreadDoesNotCancel(t *testing.T) {
	s := average.Sample{N: 2, P: 1}
	for k := range 1001 {
		s.Draws = append(s.Draws, []float64{1, 1e12 + float64(k)})
	}
	m := s.Whole(average.Product)
	if mean, sd := m.Mean.At(1, 0), m.SD.At(1, 0); mean != 1e12+500 || math.Abs(sd-math.Sqrt(1001*1002/12.0)) > 1e-9 {
		t.Errorf("mean %v, SD %v", mean, sd)
	}
	if low, high := s.Interval(average.Product, 0, 1); low != 1e12+25 || high != 1e12+975 {
		t.Errorf("the interval is %v to %v", low, high)
	}
	if got := s.Block(average.Distance, []int{1}, []int{0, 1}).Mean; got.At(0, 0) != 1e12+499 || got.At(0, 1) != 0 {
		t.Errorf("the distances are %v", got.RawRowView(0))
	}
}

func TestTooFewDrawsAreUnknown(t *testing.T) {
	s := average.Sample{N: 1, P: 1}
	if m := s.Whole(average.Product); !math.IsNaN(m.Mean.At(0, 0)) {
		t.Error("there is a mean of no draws")
	}
	s.Draws = [][]float64{{2}}
	low, _ := s.Interval(average.Product, 0, 0)
	if m := s.Whole(average.Product); m.Mean.At(0, 0) != 4 || !math.IsNaN(m.SD.At(0, 0)) || !math.IsNaN(low) {
		t.Error("one draw must give a mean and nothing else")
	}
}

func TestAThinnedSampleKeepsItsDrawsAsTheRunGrows(t *testing.T) {
	factors := walk.Thinned{Every: 1, First: 1, Width: 1}
	for draw := range 1000 {
		factors.Data = append(factors.Data, float64(draw+1))
	}
	for _, leftOut := range []int64{100, 103} {
		s := average.Of(walk.Tally{LeftOut: leftOut, Kept: []walk.Kept{{Factors: factors}}}, 120)
		if len(s.Draws) != 113 || s.Draws[0][0] != 104 {
			t.Errorf("after %d: %d draws, from %v", leftOut, len(s.Draws), s.Draws[0])
		}
	}
}

func TestTheScaleIsLogarithmicOnlyAcrossDecades(t *testing.T) {
	wide := average.ScaleFor(mat.NewDense(1, 6, []float64{1e4, -10, 3, 0.2, 0.01, math.NaN()}))
	if wide.Shade(1e4) != 1 || math.Abs(wide.Shade(-10)+0.5) > 1e-12 || wide.Shade(0) != 0 || !math.IsNaN(wide.Shade(math.NaN())) {
		t.Errorf("a wide matrix has the scale %+v", wide)
	}
	if sparse := average.ScaleFor(mat.NewDense(1, 5, []float64{1900, 1000, 0, 0, 0})); sparse != (average.Scale{Top: 2000}) {
		t.Errorf("a sparse matrix has the scale %+v", sparse)
	}
}

// The stated errors must match the scatter between independent runs of a correlated chain.
func TestMonteCarloErrorsMatchTheScatterOfRuns(t *testing.T) {
	const runs, draws, kept = 300, 2000, 0.8
	random := rand.New(rand.NewPCG(1, 0))
	var means, sds, meanErrors, sdErrors []float64
	for range runs {
		s, x := average.Sample{N: 2, P: 1}, random.NormFloat64()
		for range draws {
			x = kept*x + math.Sqrt(1-kept*kept)*random.NormFloat64()
			s.Draws = append(s.Draws, []float64{3, x})
		}
		m := s.Whole(average.Product)
		means, meanErrors = append(means, m.Mean.At(0, 1)), append(meanErrors, m.MeanError.At(0, 1))
		sds, sdErrors = append(sds, m.SD.At(0, 1)), append(sdErrors, m.SDError.At(0, 1))
	}
	for name, ratio := range map[string]float64{"mean": stat.Mean(meanErrors, nil) / stat.StdDev(means, nil), "SD": stat.Mean(sdErrors, nil) / stat.StdDev(sds, nil)} {
		if math.Abs(ratio-1) > 4/math.Sqrt(2*runs) {
			t.Errorf("the error of the %s is %.2f times its scatter", name, ratio)
		}
	}
}

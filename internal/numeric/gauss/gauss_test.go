package gauss

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// chiSquaredTail bins draws on [−4.5, 4.5] and beyond, and returns the p-value.
func chiSquaredTail(sigma float64) float64 {
	const cells, rounds = 92, 2000
	source, block := New(1, 0), make([]float64, 10_000)
	var counts [cells]float64
	for range rounds {
		source.Fill(block, sigma)
		for _, x := range block {
			counts[int(min(max(math.Floor(10*x)+cells/2, 0), cells-1))]++
		}
	}
	statistic, below := 0.0, 0.0
	for i, count := range counts {
		above := distuv.UnitNormal.CDF(float64(i+1-cells/2) / 10)
		if i == cells-1 {
			above = 1
		}
		expected := (above - below) * rounds * float64(len(block))
		statistic, below = statistic+(count-expected)*(count-expected)/expected, above
	}
	return distuv.ChiSquared{K: cells - 1}.Survival(statistic)
}

func TestFillIsNormalIntoTheTails(t *testing.T) {
	if right, wrong := chiSquaredTail(1), chiSquaredTail(1.003); right < 1e-3 || wrong > 1e-6 {
		t.Errorf("p = %g for σ = 1 and %g for σ = 1.003", right, wrong)
	}
}

func TestAllLayersHaveOneArea(t *testing.T) {
	base := edge[0] * height[1]
	for i := 1; i < layers; i++ {
		if area := edge[i] * (height[i+1] - height[i]); !(math.Abs(area/base-1) < 1e-10) {
			t.Errorf("layer %d has the area %.15g, want %.15g", i, area, base)
		}
	}
}

func TestStreamsAreIndependentAndRepeatable(t *testing.T) {
	const n = 100_000
	draw := func(seed, stream uint64) []float64 {
		source, xs := New(seed, stream), make([]float64, n)
		source.Fill(xs, 1)
		return xs
	}
	base := draw(1, 0)
	if !slices.Equal(base, draw(1, 0)) {
		t.Error("one stream gave two series")
	}
	for _, other := range [][]float64{draw(1, 1), draw(2, 0), draw(0, 1), append(base[1:n:n], 0)} {
		if r := stat.Correlation(base, other, nil); math.Abs(r) > 4/math.Sqrt(n) {
			t.Errorf("correlation %g", r)
		}
	}
}

func BenchmarkFill(b *testing.B) {
	block := make([]float64, 20)
	b.Run("gauss", func(b *testing.B) {
		source := New(1, 1)
		for b.Loop() {
			source.Fill(block, 1)
		}
	})
	b.Run("rand", func(b *testing.B) {
		random := rand.New(rand.NewPCG(1, 1))
		for b.Loop() {
			for i := range block {
				block[i] = random.NormFloat64()
			}
		}
	})
}

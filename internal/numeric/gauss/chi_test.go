package gauss

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// fitOfChiSquared bins draws at the quantiles of the law with the claimed degrees
// of freedom, finely in the tails, and returns the p-value.
func fitOfChiSquared(degrees int, claimed float64) float64 {
	levels := []float64{1e-4, 1e-3, 0.01, 0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95, 0.99, 0.999, 0.9999, 1}
	edges := make([]float64, len(levels))
	for i, level := range levels {
		if edges[i] = math.Inf(1); level == 1 {
			break
		}
		if claimed < 1e5 {
			edges[i] = distuv.ChiSquared{K: claimed}.Quantile(level)
		} else { // Wilson and Hilferty's cube, whose error is of order 1/degrees
			variance := 2 / (9 * claimed)
			edges[i] = claimed * math.Pow(1-variance+distuv.UnitNormal.Quantile(level)*math.Sqrt(variance), 3)
		}
	}
	law, source, normals := NewChiSquared(degrees), New(1, 0), make([]float64, 300_000)
	source.Fill(normals, 1)
	counts := make([]float64, len(levels))
	for _, x := range normals {
		cell, draw := 0, law.Draw(x, &source)
		for draw > edges[cell] {
			cell++
		}
		counts[cell]++
	}
	statistic, below := 0.0, 0.0
	for i, level := range levels {
		expected := (level - below) * float64(len(normals))
		statistic, below = statistic+(counts[i]-expected)*(counts[i]-expected)/expected, level
	}
	return distuv.ChiSquared{K: float64(len(levels) - 1)}.Survival(statistic)
}

func TestChiSquaredFollowsItsLaw(t *testing.T) {
	for _, degrees := range []int{1, 2, 3, 8, 45, 1e6, 1e9} {
		k := float64(degrees)
		if right, wrong := fitOfChiSquared(degrees, k), fitOfChiSquared(degrees, k+0.03*math.Sqrt(k)); right < 1e-3 || wrong > 1e-6 {
			t.Errorf("%d degrees: p = %g, and %g against a law moved by 2%% of its SD", degrees, right, wrong)
		}
	}
}

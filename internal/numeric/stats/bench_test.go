package stats

import (
	"fmt"
	"math"
	"testing"

	"conewalk/internal/numeric/gauss"
)

func BenchmarkAFreshStream(b *testing.B) {
	for _, count := range []int{1e3, 1e5, 1e6} {
		draws := make([]float64, count)
		random := gauss.New(1, 0)
		random.Fill(draws, 1)
		for i, x := range draws {
			draws[i] = math.Exp(x / 3)
		}
		s := NewStream(1)
		s.Add(draws)
		summary := Summarize(s)
		b.Run(fmt.Sprint("add ", count), func(b *testing.B) {
			for b.Loop() {
				NewStream(1).Add(draws)
			}
		})
		b.Run(fmt.Sprint("band ", count), func(b *testing.B) {
			for b.Loop() {
				Band(0.01, summary, s)
			}
		})
	}
}

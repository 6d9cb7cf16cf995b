package sampler

import (
	"fmt"
	"math"
	"testing"
)

// BenchmarkStep times Example I at the paper's β, with U and without.
func BenchmarkStep(b *testing.B) {
	for _, metric := range manifolds {
		for _, shape := range [][2]int{{2, 1}, {5, 3}, {10, 2}, {8, 4}, {20, 5}, {50, 10}, {100, 20}, {1000, 5}, {1e6, 5}, {1e9, 5}, {20, 3}, {1e6, 3}, {1e9, 3}} {
			n, p := shape[0], shape[1]
			c, start := quadraticConfig(metric, n, p, 0.4, min(1e-3, 0.01/math.Sqrt(float64(n)))), make([]float64, p)
			for i := range start {
				start[i] = math.Sqrt(float64(n)) + float64(i)
			}
			for _, carry := range []bool{false, true} {
				if carry && n > 1000 {
					continue
				}
				b.Run(fmt.Sprintf("%s/n=%d,p=%d/U=%t", metric, n, p, carry), func(b *testing.B) {
					chain := mustNewAt(b, c, start)
					chain.CarryFactor(carry)
					timeSteps(b, chain)
				})
			}
		}
	}
}

func timeSteps(b *testing.B, chain *Chain) {
	d := make([]float64, 512)
	b.ResetTimer()
	for left := b.N; left > 0; left -= len(d) {
		if _, err := chain.Run(d[:min(left, len(d))]); err != nil {
			b.Fatal(err)
		}
	}
}

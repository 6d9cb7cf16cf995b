package walk_test

import (
	"fmt"
	"testing"

	"conewalk/energy"
	"conewalk/internal/run/walk"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
)

// BenchmarkWalker times a step with its statistics, against the cost model.
func BenchmarkWalker(b *testing.B) {
	for _, name := range []string{"quadratic", "entropy", "target"} {
		for _, shape := range [][2]int{{5, 3}, {10, 2}, {12, 5}, {100, 5}, {1000, 5}, {60, 30}} {
			n, p := shape[0], shape[1]
			e := map[string]energy.Energy{"quadratic": energy.Quadratic(), "entropy": energy.Entropy(), "target": testkit.RandomTarget(b, n, p, 1, 1)}[name]
			for _, job := range testkit.Plan(b, model.Config{Energy: e, N: n, P: p, Beta: 0.4, Dt: testkit.Both(1e-3 / float64(max(n/10, 1)))}) {
				b.Run(fmt.Sprintf("%s/%s/n=%d,p=%d", name, job.Metric, n, p), func(b *testing.B) {
					w := walk.New(job, walk.Options{})
					b.ResetTimer()
					w.Advance(b.Context(), int64(b.N))
					b.ReportMetric(job.StepCost(), "model-ns/op")
				})
			}
		}
	}
}

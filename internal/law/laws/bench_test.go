package laws_test

import (
	"testing"

	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/run/plan"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
)

// BenchmarkReference times a reference law to an error of 0.005 in every observable.
func BenchmarkReference(b *testing.B) {
	cars, err := setting.Build(setting.Values{setting.PresetName: "cars"})
	if err != nil {
		b.Fatal(err)
	}
	large := model.Config{Energy: testkit.RandomTarget(b, 100, 30, 1, 1), N: 100, P: 5, Beta: 30}
	for name, job := range map[string]plan.Job{"cars": cars.Jobs[0], "100x100": testkit.Plan(b, large)[0]} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				job.Beta *= 1 + 1e-9 // so that the law is not in the cache
				if law := laws.Find(b.Context(), job.Gibbs, laws.Within(0.005)); !law.Known() || !law.Within(0.005) {
					b.Fatalf("the error is %g: %v", law.Error, law.Missing)
				}
			}
		})
	}
}

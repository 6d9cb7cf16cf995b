package walk_test

import (
	"context"
	"testing"

	"conewalk/internal/run/walk"
	"conewalk/internal/testing/testkit"
	"conewalk/model"
	"conewalk/sampler"
)

func TestANewHMCChainHeedsItsContextBeforeItKnowsWhatAStepCosts(t *testing.T) {
	config := model.Config{Energy: testkit.RandomTarget(t, 6, 2, 1, 1), N: 6, P: 2, Beta: 10, Method: sampler.HMC}
	for _, job := range testkit.Plan(t, config) {
		ctx, cancel := context.WithCancel(t.Context())
		w := walk.New(job, walk.Options{})
		w.Watch = func([]float64) { cancel() }
		w.Advance(ctx, 1e6)
		cancel()
		if w.Steps() != 1 {
			t.Errorf("%s took %d steps, though it was stopped in its first", job.Metric, w.Steps())
		}
	}
}

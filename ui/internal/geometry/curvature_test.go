package geometry

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"conewalk/sampler"
	"conewalk/ui/internal/kit"
)

func TestTheOrbitThatIsDrawnIsNeverADot(t *testing.T) {
	const sd, frames = 0.5, 1000
	job := sampler.Config{Dt: 0.005, Curvature: sampler.CurvatureOn, Seed: 1}
	job.Beta = 1 / (sd * sd)
	var m models
	changes := 0
	for range frames {
		before := m.shown
		m.advanceCloud(kit.Scene{}, job, 1)
		if r := r2.Norm(m.cloud.Walkers[m.shown]); r < smallestOrbit*sd {
			t.Fatalf("the orbit has the radius %g", r)
		}
		if m.shown != before {
			changes++
		}
	}
	if changes == 0 || changes > frames/20 {
		t.Errorf("the walker changed %d times in %d frames", changes, frames)
	}
}

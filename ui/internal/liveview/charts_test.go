package liveview

import (
	"math"
	"testing"

	"conewalk/internal/live"
	"conewalk/ui/internal/kit"
)

func TestTheRunningBandStartsAfterItsLastGap(t *testing.T) {
	c, nan := new(live.Snapshot), math.NaN()
	for i, band := range []float64{nan, 0.15, 0.14, nan, nan, 0.12, 0.1} {
		c.History = append(c.History, live.Checkpoint{Draws: float64(i + 1), KS: 0.05, Band: band})
	}
	for i, m := range runningKS(kit.Scene{}, c) {
		if math.IsNaN(m.Band) != (i < 5) || m.KS != 0.05 {
			t.Errorf("checkpoint %d has KS %g and the band %g", i, m.KS, m.Band)
		}
	}
	if c.History[1].Band != 0.15 {
		t.Error("the snapshot was changed")
	}
}

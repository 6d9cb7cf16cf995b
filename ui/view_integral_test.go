package ui

import (
	"math"
	"testing"

	"conewalk/internal/setting"
)

func TestGoldenIntegral(t *testing.T) {
	a, s := newAlbum(t, "integral"), newStage(t, setting.Values{setting.PresetName: "integral"})
	s.press("6")
	a.addSizes("right, and off by a bias", s)
	s.fixed[1].Integral.FiniteVariance, s.fixed[1].Integral.StandardError = false, math.NaN()
	a.addExpanded(s)
}

package ui

import (
	"math"
	"testing"

	"conewalk/internal/input/setting"
)

func TestGoldenIntegral(t *testing.T) {
	t.Parallel()
	a, s := newAlbum(t, "integral"), newStage(t, setting.Values{setting.PresetName: "integral"})
	s.press("6")
	a.addSizes("right, and off by a bias", s)
	s.fixed[1].Integral.FiniteVariance, s.fixed[1].Integral.StandardError = false, math.NaN()
	a.addExpanded(s)
}

func TestTheIntegralView(t *testing.T) {
	if testing.Short() {
		t.Skip("a long statistical test")
	}
	t.Parallel()
	d := open(t, setting.Values{setting.PresetName: "integral", setting.Dt: "e=0.005,bw=0.0005"})
	d.press("6")
	d.run(400_000)
	d.expect("exact 0.00255", "exact 0.05049", "1/√draws", "standard error")
	for _, c := range d.Chains {
		if math.Abs(c.Integral.Ratio-1) > 4*c.Integral.StandardError {
			t.Errorf("%s: %+v", c.Job.Metric, c.Integral)
		}
	}
	d.set("alpha 0.2")
	d.expect("infinite variance")
	if d.set("energy entropy"); d.shown.Name != "Live" {
		t.Errorf("%s stays open on a problem that it cannot serve", d.shown.Name)
	}
	d.press("6")
	d.expect("No estimate")
}

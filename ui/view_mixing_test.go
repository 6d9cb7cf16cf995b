package ui

import (
	"testing"

	"conewalk/internal/setting"
)

func TestGoldenMixing(t *testing.T) {
	a, s := newAlbum(t, "mixing"), newStage(t, nil)
	s.press("2")
	s.fixed[1].Dt = 0.05
	a.addSizes("mixing well, and near the limit", s)
	a.addExpanded(s)

	s = newStage(t, setting.Values{setting.Method: "mala"})
	s.press("2")
	s.fixed[0].Acceptance, s.fixed[1].RHat = 0.1, 1.3
	a.add("MALA, rejected and unsettled", s)
}

func TestMixingWarningsSayWhatToDo(t *testing.T) {
	for want, values := range map[string]setting.Values{
		"near the stability limit, about 0.1: lower Δt": {setting.Dt: "0.05"},
		"not yet in equilibrium: wait":                  {setting.Dt: "1e-6"},
		"stuck, as steps vanish in rounding: raise Δt":  {setting.Dt: "1e-300"},
		"stuck, as proposals are rejected: lower Δt":    {setting.Dt: "10", setting.Method: "mala"},
		"mixing well": {setting.Method: "hmc"},
	} {
		values[setting.Metric] = "bw"
		d := open(t, values)
		d.press("2")
		d.run(3000)
		d.expect(want, "trace of D", "eigenvalues", "autocorrelation", "R-hat", "ESS/step")
	}
}

package export

import (
	"conewalk/energy"
	"conewalk/internal/setting"
	"conewalk/internal/text"
	"conewalk/sampler"
)

type configJSON struct {
	Preset    *string                   `json:"preset"`
	Energy    string                    `json:"energy"`
	Target    *string                   `json:"target"`
	N         int                       `json:"n"`
	P         int                       `json:"p"`
	Beta      beta                      `json:"beta"`
	Metrics   []energy.Metric           `json:"metrics"`
	Dt        map[energy.Metric]decimal `json:"dt"`
	Method    sampler.Method            `json:"method"`
	Curvature sampler.Curvature         `json:"curvature"`
	Start     []float64                 `json:"start"`
	Seed      uint64                    `json:"seed"`
	Integrand *integrandJSON            `json:"integrand"`
	Flags     []string                  `json:"flags"`
	Notes     []string                  `json:"notes"`
}

type integrandJSON struct {
	K     float64 `json:"k"`
	M     float64 `json:"m"`
	Alpha float64 `json:"alpha"`
}

func configOf(s setting.Setup) configJSON {
	c := configJSON{
		Preset: nullable(s.Preset), Energy: setting.EnergyName(s.Energy), Target: nullable(text.Line(s.TargetPath)), N: s.N, P: s.P, Beta: beta(s.Beta),
		Metrics: s.Metrics, Dt: map[energy.Metric]decimal{}, Method: s.Method, Curvature: s.Curvature,
		Start: s.Jobs[0].Start, Seed: s.Seed, Notes: append([]string{}, s.Notes...),
	}
	for _, job := range s.Jobs {
		c.Dt[job.Metric] = decimal(job.Dt)
	}
	for _, word := range s.Flags() {
		c.Flags = append(c.Flags, text.Line(word))
	}
	if s.Integrate {
		c.Integrand = &integrandJSON{s.Integrand.K, s.Integrand.M, s.Integrand.Alpha}
	}
	return c
}

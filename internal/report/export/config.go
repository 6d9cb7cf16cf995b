package export

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/input/setting"
	"conewalk/sampler"
)

type configJSON struct {
	Preset    *string                   `json:"preset"`
	Energy    string                    `json:"energy"`
	Target    *string                   `json:"target"`
	Distances *string                   `json:"distances"`
	Complete  bool                      `json:"complete"`
	Sheet     *string                   `json:"sheet"`
	Missing   *string                   `json:"missing"`
	Data      map[string]word           `json:"data"`
	N         int                       `json:"n"`
	P         int                       `json:"p"`
	Beta      beta                      `json:"beta"`
	AutoBeta  bool                      `json:"beta_auto"`
	Metrics   []energy.Metric           `json:"metrics"`
	Dt        map[energy.Metric]decimal `json:"dt"`
	Method    sampler.Method            `json:"method"`
	Momentum  *float64                  `json:"momentum"`
	Curvature sampler.Curvature         `json:"curvature"`
	Start     []float64                 `json:"start"`
	Seed      uint64                    `json:"seed"`
	Integrand *integrandJSON            `json:"integrand"`
	Flags     []word                    `json:"flags"`
	Notes     []string                  `json:"notes"`
}

// word is text that a program must get back as it was, and that must not act on
// a terminal: whatever is not printable is escaped.
type word string

func (w word) MarshalJSON() ([]byte, error) {
	quoted := []byte{'"'}
	for _, r := range string(w) {
		if unicode.IsGraphic(r) && r != '"' && r != '\\' {
			quoted = utf8.AppendRune(quoted, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			quoted = fmt.Appendf(quoted, `\u%04x`, unit)
		}
	}
	return append(quoted, '"'), nil
}

type integrandJSON struct {
	K     float64 `json:"k"`
	M     float64 `json:"m"`
	Alpha float64 `json:"alpha"`
}

func configOf(s setting.Setup) configJSON {
	file := s.FileSettings()
	fileSetting := func(name setting.Name) *string { return nullable(text.Line(file[name])) }
	c := configJSON{
		Preset: nullable(s.Preset), Energy: setting.EnergyName(s.Energy), N: s.N, P: s.P, Beta: beta(s.Beta), AutoBeta: s.AutoBeta,
		Target: fileSetting(setting.Target), Distances: fileSetting(setting.Distances),
		Sheet: fileSetting(setting.Sheet), Missing: fileSetting(setting.Missing), Complete: file[setting.Complete] != "",
		Metrics: s.Metrics, Dt: map[energy.Metric]decimal{}, Method: s.Method, Curvature: s.Curvature,
		Data: map[string]word{}, Start: s.Jobs[0].Start, Seed: s.Seed, Notes: append([]string{}, s.Notes...),
	}
	for _, job := range s.Jobs {
		c.Dt[job.Metric] = decimal(job.Dt)
	}
	for _, item := range s.DataSettings() {
		name, value, _ := strings.Cut(item, "=")
		c.Data[name] = word(value)
	}
	for _, flag := range s.Flags() {
		c.Flags = append(c.Flags, word(flag))
	}
	if s.Method.Traits().HasMomentum {
		c.Momentum = new(s.Momentum.Value())
	}
	if s.Integrate {
		c.Integrand = &integrandJSON{s.Integrand.K, s.Integrand.M, s.Integrand.Alpha}
	}
	return c
}

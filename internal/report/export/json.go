package export

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"runtime/debug"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/run/judge"
	"conewalk/sampler"
	"conewalk/theory"
)

const (
	schema  = 1
	release = "1.2.0"
)

// Version returns the release, with the commit if the build recorded one.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == "conewalk" {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				return release + "+" + s.Value[:min(len(s.Value), 12)]
			}
		}
	}
	return release
}

// decimal is a number that is null where it is unknown.
type decimal float64

func (r decimal) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(r)) || math.IsInf(float64(r), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(r))
}

func decimals(xs []float64) []decimal {
	return apply(func(x float64) decimal { return decimal(x) }, xs)
}

// beta is a number, or "inf" as the flag spells it.
type beta float64

func (b beta) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(b), 1) {
		return []byte(`"inf"`), nil
	}
	return json.Marshal(float64(b))
}

// nullable returns nil for the zero value.
func nullable[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

// document is the frame of every JSON output.
type document[C, R any] struct {
	Schema  int    `json:"schema"`
	Version string `json:"version"`
	Partial bool   `json:"partial"`
	Config  C      `json:"config"`
	Results []R    `json:"results"`
}

func newDocument[C, R any](config C, results []R, partial bool) document[C, R] {
	return document[C, R]{schema, Version(), partial, config, results}
}

func writeJSON[D any](w io.Writer, doc D) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(doc)
}

type resultJSON struct {
	Metric     energy.Metric `json:"metric"`
	Dt         decimal       `json:"dt"`
	Steps      int64         `json:"steps"`
	Samples    int64         `json:"samples"`
	Mean       decimal       `json:"mean"`
	SD         decimal       `json:"sd"`
	ESS        decimal       `json:"ess"`
	RHat       decimal       `json:"rhat"`
	KS         decimal       `json:"ks"`
	KSBand     decimal       `json:"ks_band"`
	Verdict    judge.Verdict `json:"verdict"`
	Reason     string        `json:"reason"`
	Law        *theory.Kind  `json:"law"`
	LawError   decimal       `json:"law_error"`
	Acceptance decimal       `json:"acceptance"`
	Leapfrogs  *int          `json:"leapfrog_steps"`
	Seconds    decimal       `json:"seconds"`

	Checks      []checkJSON    `json:"checks"`
	BiasLow     decimal        `json:"bias_low"`
	BiasHigh    decimal        `json:"bias_high"`
	Tolerable   bool           `json:"tolerable"`
	Cause       *judge.Cause   `json:"cause"`
	StepsNeeded *int64         `json:"steps_needed"`
	Remedy      setting.Values `json:"remedy"`
	Fits        []fitJSON      `json:"fits,omitempty"`
}

type fitJSON struct {
	Energy    decimal  `json:"energy"`
	Mass      decimal  `json:"mass"`
	DiffersIn []string `json:"differs_in,omitempty"`
}

type checkJSON struct {
	Observable observable.Name `json:"observable"`
	KS         decimal         `json:"ks"`
	KSBand     decimal         `json:"ks_band"`
	Verdict    judge.Verdict   `json:"verdict"`
	Mean       decimal         `json:"mean"`
	SD         decimal         `json:"sd"`
	ESS        decimal         `json:"ess"`
}

func checkOf(c judge.Check) checkJSON {
	return checkJSON{c.Observable, decimal(c.KS), decimal(c.Band), c.Verdict, decimal(c.Mean), decimal(c.SD), decimal(c.ESS)}
}

func lawError(law laws.Law) decimal {
	if !law.Known() {
		return decimal(math.NaN())
	}
	return decimal(law.Error)
}

func resultOf(r judge.Result) resultJSON {
	var fits []fitJSON
	for _, f := range r.Law.Fits {
		fits = append(fits, fitJSON{decimal(f.Energy), decimal(f.Mass), f.Places})
	}
	return resultJSON{
		r.Job.Metric, decimal(r.Dt), r.Steps, r.Draws, decimal(r.Mean), decimal(r.SD), decimal(r.ESS), decimal(r.RHat), decimal(r.KS), decimal(r.Band),
		r.Verdict, text.Line(r.Reason), nullable(r.Law.Kind), lawError(r.Law), decimal(r.Acceptance), nullable(r.Leapfrogs), decimal(r.Seconds),
		apply(checkOf, r.Checks), decimal(r.BiasLow), decimal(r.BiasHigh), r.Tolerable(), nullable(r.Cause), nullable(r.StepsNeeded), setting.Remedies(r), fits,
	}
}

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
	for _, item := range file.Items(setting.Data) {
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

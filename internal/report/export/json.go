package export

import (
	"encoding/json"
	"io"
	"math"
	"runtime/debug"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/input/setting"
	"conewalk/internal/law/laws"
	"conewalk/internal/law/observable"
	"conewalk/internal/run/judge"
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
	converted := make([]decimal, len(xs))
	for i, x := range xs {
		converted[i] = decimal(x)
	}
	return converted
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

func checksOf(checks []judge.Check) []checkJSON {
	converted := make([]checkJSON, len(checks))
	for i, c := range checks {
		converted[i] = checkJSON{c.Observable, decimal(c.KS), decimal(c.Band), c.Verdict, decimal(c.Mean), decimal(c.SD), decimal(c.ESS)}
	}
	return converted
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
		checksOf(r.Checks), decimal(r.BiasLow), decimal(r.BiasHigh), r.Tolerable(), nullable(r.Cause), nullable(r.StepsNeeded), setting.Remedies(r), fits,
	}
}

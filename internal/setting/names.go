package setting

import (
	"fmt"
	"path/filepath"
	"strings"

	"conewalk/energy"
	"conewalk/internal/engine"
	"conewalk/internal/text"
)

// EnergyName returns an energy as the setting spells it.
func EnergyName(e energy.Energy) string {
	if named, ok := e.(fmt.Stringer); ok {
		return text.Line(named.String())
	}
	return "custom"
}

// Title names the problem.
func (s Setup) Title() string {
	_, isFormula := s.Energy.(*energy.Spectral)
	switch {
	case s.TargetPath != "":
		return text.Line(filepath.Base(s.TargetPath))
	case s.presetDt != nil:
		return s.Preset
	case isFormula && s.Energy != energy.Quadratic() && s.Energy != energy.Entropy():
		return "formula"
	}
	return EnergyName(s.Energy)
}

// Equation returns the energy in mathematical notation, or "" for a program's own.
func (s Setup) Equation() string {
	switch e := s.Energy.(type) {
	case *energy.Target:
		return "E = ½‖X−A‖²"
	case *energy.Spectral:
		switch e {
		case energy.Quadratic():
			return "E = ½‖X‖²"
		case energy.Entropy():
			return "E = Tr X log X"
		}
		return "E = Σ " + e.String()
	}
	return ""
}

// Observable returns the definition of D.
func Observable(e energy.Energy) string {
	if _, ok := e.(*energy.Target); ok {
		return "D = ‖X−A‖"
	}
	return "D = ‖X‖"
}

// MetricName returns a metric's short and long name.
func MetricName(m energy.Metric) (short, long string) {
	switch m {
	case energy.Embedded:
		return "E", "embedded"
	case energy.BuresWasserstein:
		return "BW", "Bures-Wasserstein"
	default:
		return "flat", "all matrices"
	}
}

// ShortName returns a metric's short name.
func ShortName(m energy.Metric) string {
	short, _ := MetricName(m)
	return short
}

// SchemeName names a job's sampler: "Scheme BW", or "MALA on BW".
func SchemeName(job engine.Job) string {
	switch {
	case job.Metric == energy.Flat:
		return "Flat"
	case job.Method.Exact():
		return strings.ToUpper(string(job.Method)) + " on " + ShortName(job.Metric)
	}
	return "Scheme " + ShortName(job.Metric)
}

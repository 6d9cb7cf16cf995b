package setting

import (
	"fmt"
	"path/filepath"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
	"conewalk/internal/run/plan"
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
	switch {
	case s.source.path != "":
		return text.Line(filepath.Base(s.source.name()))
	case s.onPreset || s.source.builtIn:
		return s.Preset
	case energy.TraitsOf(s.Energy).Custom:
		return EnergyName(s.Energy)
	}
	return energy.TraitsOf(s.Energy).Title
}

// Equation returns the energy in mathematical notation, or "" for a program's own.
func (s Setup) Equation() string { return energy.TraitsOf(s.Energy).Equation }

// Observable returns the definition of D.
func Observable(e energy.Energy) string { return energy.TraitsOf(e).Observable() }

// ShortName returns a metric's short name.
func ShortName(m energy.Metric) string { return trait.MetricOf(m).Short }

// SchemeName names a job's sampler: "Scheme BW", or "MALA on BW".
func SchemeName(job plan.Job) string {
	if job.Metric == energy.Flat {
		return "Flat"
	}
	return job.Method.Traits().Title + " " + ShortName(job.Metric)
}

package setting

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/plan"
	"conewalk/sampler"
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

// DataNotes returns the notes that are about the data, and not how they are sampled.
func (s Setup) DataNotes() []string {
	return withNotes(slices.Concat(s.source.notes, s.startFile.notes), s.signNote())
}

// withNotes returns a new list, without the empty notes.
func withNotes(notes []string, more ...string) []string {
	return slices.DeleteFunc(slices.Concat(notes, more), func(note string) bool { return note == "" })
}

func (s Setup) signNote() string {
	nearest := energy.TraitsOf(s.Energy).Nearest
	if nearest == nil {
		return ""
	}
	near := nearest(s.P)
	if near.Lowest >= -max(1e-10*math.Abs(near.Values[0]), s.source.rounding) {
		return ""
	}
	return fmt.Sprintf("the target has the negative eigenvalue %s, so it is not PSD; X settles near its PSD part", number.Short(near.Lowest, 2))
}

func (s Setup) momentumNote() string {
	if s.Momentum == (sampler.Momentum{}) || s.Method.Traits().HasMomentum {
		return ""
	}
	return "the momentum matters only with --method " + string(sampler.Underdamped)
}

// outOfScale is how many times β may differ from the automatic one without a note.
const outOfScale = 10

// betaNote explains an automatic β, or offers one. A β that the user chose for
// these data is questioned only if it leaves nothing of them.
func (s Setup) betaNote() string {
	if !s.hasAutoBeta() || math.IsInf(s.Beta, 1) {
		return ""
	}
	implied := energy.TraitsOf(s.Energy).AutoBeta(s.P)
	value := number.Short(implied.Beta, 4)
	inherited := s.source.path != "" && !s.betaChosen
	mostlyNoise := math.Sqrt(float64(s.Jobs[0].Dimension())/s.Beta) > implied.DataNorm/2 && implied.DataNorm > 0
	switch {
	case s.AutoBeta:
		return "β = " + value + " is automatic: " + implied.Rule
	case mostlyNoise && s.Beta < implied.Beta/2:
		return "at this β the noise is so large that it hides the data: try --beta auto (" + value + ")"
	case inherited && s.Beta < implied.Beta/outOfScale:
		return "at this β the noise is large for this matrix: try --beta auto (" + value + ")"
	case inherited && s.Beta > implied.Beta*outOfScale:
		return "at this β the noise is far smaller than the residuals of the fit: try --beta auto (" + value + ")"
	}
	return ""
}

// spreadNote says what the SD of an entry means, since a covariance invites another reading.
func (s Setup) spreadNote() string {
	if e := energy.TraitsOf(s.Energy); e.Data == nil || e.Map || math.IsInf(s.Beta, 1) || s.source.path == "" && !s.AutoBeta {
		return ""
	}
	return "the SDs assume independent noise of SD " + number.Short(1/math.Sqrt(2*s.Beta), 2) + " in each off-diagonal entry; for the sampling error of a covariance, see --preset factors"
}

// Package setting reads and writes a problem as text. Flags, the explorer's
// prompt and the lessons share one spelling of every setting.
package setting

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/number"
	"conewalk/internal/plan"
	"conewalk/model"
	"conewalk/theory"
)

var paperIntegrand = theory.Integrand{K: 0, M: 2, Alpha: 0.75}

// Setup is a checked problem and its jobs. It is a value: a change makes a new one.
type Setup struct {
	model.Config
	Jobs       []plan.Job
	Preset     string // empty for a program's own problem
	TargetPath string
	Integrand  theory.Integrand
	// Integrate says that the user asked for the integral.
	Integrate bool
	// Notes are things that the user should know about the input.
	Notes []string

	// presetDt serves the metrics that Dt leaves out, while the problem is the preset's.
	presetDt    map[energy.Metric]float64
	paperTarget bool // the energy is Example III at this n and p
	fileNotes   []string
}

// Values holds settings as typed.
type Values map[Name]string

// Build returns the preset that the values name, changed by the others.
func Build(values Values) (Setup, error) {
	s := Setup{Config: model.Config{Seed: 1}}
	if err := s.setPreset(Presets[0].Name); err != nil {
		return Setup{}, err
	}
	return s.change(values, true)
}

// OfProblem returns the setup of a program's own problem.
func OfProblem(p model.Config) (Setup, error) {
	return Setup{Config: p, Integrand: paperIntegrand}.finish()
}

// With returns the setup with the values changed, as in the explorer. There β
// and Δt are separate knobs, so a new β keeps the preset's Δt.
func (s Setup) With(values Values) (Setup, error) { return s.change(values, false) }

func (s Setup) change(values Values, betaResetsDt bool) (Setup, error) {
	if name, both := values[Energy]; both && name != "target" && values[Target] != "" {
		return Setup{}, fmt.Errorf("a target file implies the energy, so it cannot be %q: give only one of them", name)
	}
	for _, setting := range All {
		value, given := values[setting.Name]
		if !given {
			continue
		}
		beta := s.Beta
		if err := setting.set(&s, value); err != nil {
			return Setup{}, err
		}
		if betaResetsDt && setting.Name == Beta && s.Beta != beta {
			s.presetDt = nil
		}
	}
	return s.finish()
}

// finish checks the setup and plans its jobs.
func (s Setup) finish() (Setup, error) {
	err := plan.CheckSize(s.N, s.P)
	if err == nil && s.paperTarget && s.Energy == nil {
		s.Energy = energy.Quadratic() // stands in, so that a bad size gets its usual message
		if 1 <= s.P && s.P <= s.N {
			s.Energy, err = paperTarget(s.N, s.P)
		}
	}
	if err == nil {
		s.Jobs, err = s.Plan()
	}
	if err != nil {
		return Setup{}, err
	}
	s.Metrics, s.Method, s.Curvature = nil, s.Jobs[0].Method, s.Jobs[0].Curvature
	for i := range s.Jobs {
		job := &s.Jobs[i]
		s.Metrics, job.Integrand = append(s.Metrics, job.Metric), &s.Integrand
		// A step that suits Scheme E can be far too large for MALA on the factor.
		if dt, ok := s.presetDt[job.Metric]; ok && job.AutoDt && (!job.Method.Exact() || dt < job.UnstableDt) {
			job.Dt, job.AutoDt = dt, false
		}
	}
	s.Notes = slices.Concat(s.fileNotes, s.targetNotes())
	return s, nil
}

func (s Setup) targetNotes() (notes []string) {
	nearest := energy.TraitsOf(s.Energy).Nearest
	if nearest == nil {
		return nil
	}
	near := nearest(s.P)
	top := near.Values[0]
	if near.Lowest < -1e-10*math.Abs(top) {
		notes = append(notes, fmt.Sprintf("the target has the negative eigenvalue %s, so it is not PSD; X settles near its PSD part", number.Short(near.Lowest, 2)))
	}
	// The noise alone gives X eigenvalues near √(n/β).
	if level := float64(s.N) / (top * top); top > 1e-20 && s.Beta < level/25 {
		notes = append(notes, "at this β the noise drowns the target; to stay near it, try beta "+number.Exact(number.Floor(100*level)))
	}
	return notes
}

// WithDt returns the setup with the given steps named, and the rest as they are.
func (s Setup) WithDt(steps map[energy.Metric]float64) Setup {
	named := map[energy.Metric]float64{}
	maps.Copy(named, s.Dt)
	maps.Copy(named, steps)
	s.Dt, s.Jobs = named, slices.Clone(s.Jobs)
	for i := range s.Jobs {
		if dt, ok := steps[s.Jobs[i].Metric]; ok {
			s.Jobs[i].Dt, s.Jobs[i].AutoDt = dt, false
		}
	}
	return s
}

// Planned returns the problem with the steps that its jobs ended up with.
func (s Setup) Planned() model.Config {
	p := s.Config
	p.Dt = map[energy.Metric]float64{}
	for _, job := range s.Jobs {
		if !job.Method.Exact() || !job.AutoDt { // else it is too large for a Langevin scheme
			p.Dt[job.Metric] = job.Dt
		}
	}
	return p
}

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

	// source is where the energy came from.
	source source
	// onPreset says that the problem is still the preset's, whose steps then serve
	// the metrics that are in neither Dt nor wantsAuto.
	onPreset  bool
	wantsAuto []energy.Metric
}

// source is what must be remembered about an energy besides the energy itself.
type source struct {
	notes []string // on its file
	// ofSize, if set, makes the energy again for another size.
	ofSize func(n, p int) (energy.Energy, error)
}

// Values holds settings as typed.
type Values map[Name]string

// Build returns the preset that the values name, changed by the others.
func Build(values Values) (Setup, error) {
	values = maps.Collect(maps.All(values))
	if _, named := values[PresetName]; !named {
		values[PresetName] = Presets[0].Name
	}
	return Setup{Config: model.Config{Seed: 1}}.change(values, true)
}

// OfProblem returns the setup of a program's own problem.
func OfProblem(p model.Config) (Setup, error) {
	return Setup{Config: p, Integrand: paperIntegrand}.finish()
}

// With returns the setup with the values changed, as in the explorer. There β
// and Δt are separate knobs, so a new β keeps the preset's Δt.
func (s Setup) With(values Values) (Setup, error) { return s.change(values, false) }

func (s Setup) change(values Values, betaLeavesPreset bool) (Setup, error) {
	if name, both := values[Energy]; both && name != "target" && values[Target] != "" {
		return Setup{}, fmt.Errorf("a target file implies the energy, so it cannot be %q: give only one of them", name)
	}
	before := s
	for _, setting := range All {
		value, given := values[setting.Name]
		if !given {
			continue
		}
		if err := setting.set(&s, value); err != nil {
			return Setup{}, err
		}
		if setting.Name == PresetName {
			before = s
		}
	}
	resized := s.N != before.N || s.P != before.P
	if resized || s.Energy != before.Energy || betaLeavesPreset && s.Beta != before.Beta {
		s.onPreset = false
	}
	if resized || s.Energy == nil {
		if err := s.fitEnergyToSize(); err != nil {
			return Setup{}, err
		}
	}
	return s.finish()
}

func (s *Setup) fitEnergyToSize() (err error) {
	if s.source.ofSize != nil {
		s.Energy, err = s.source.ofSize(s.N, s.P)
	}
	return err
}

// finish checks the setup and plans its jobs.
func (s Setup) finish() (Setup, error) {
	jobs, err := s.Plan()
	if err != nil {
		return Setup{}, err
	}
	s.Jobs, s.Metrics, s.Method, s.Curvature = jobs, nil, jobs[0].Method, jobs[0].Curvature
	for i := range jobs {
		job := &jobs[i]
		s.Metrics, job.Integrand = append(s.Metrics, job.Metric), &s.Integrand
		if dt, ok := s.presetStep(*job); ok {
			job.Dt, job.AutoDt = dt, false
		}
	}
	s.Notes = slices.Concat(s.source.notes, s.targetNotes())
	return s, nil
}

// presetStep returns the preset's Δt, if that is the one that the job should take.
func (s Setup) presetStep(job plan.Job) (dt float64, ok bool) {
	if !s.onPreset || !job.AutoDt || slices.Contains(s.wantsAuto, job.Metric) {
		return 0, false
	}
	preset, _ := findPreset(s.Preset)
	dt = preset.step(job.Metric)
	// A step that suits Scheme E can be far too large for a method on the factor.
	return dt, job.Method.Traits().Geometric || dt < job.UnstableDt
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

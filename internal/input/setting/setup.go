// Package setting reads and writes a problem as text. Flags, the explorer's
// prompt and the lessons share one spelling of every setting.
package setting

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/plan"
	"conewalk/model"
	"conewalk/sampler"
	"conewalk/theory"
)

const defaultSeed = 1

var paperIntegrand = theory.Integrand{K: 0, M: 2, Alpha: 0.75}

// Setup is a checked problem and its jobs. It is a value: a change makes a new one.
type Setup struct {
	model.Config
	Jobs   []plan.Job
	Preset string // empty for a program's own problem
	// AutoBeta says that β comes from the best fit, and follows the data and the rank.
	AutoBeta  bool
	Integrand theory.Integrand
	// Integrate says that the user asked for the integral.
	Integrate bool
	// Notes are things that the user should know about the input.
	Notes []string

	// source is where the energy came from.
	source    source
	startFile datum
	// data are the names that a formula in X may use. They last until the next preset.
	data map[string]datum
	// onPreset says that the problem is still the preset's, whose steps then serve
	// the metrics that are in neither Dt nor wantsAuto.
	onPreset  bool
	wantsAuto []energy.Metric
	// betaChosen says that β was given for these data, and not left from before.
	betaChosen bool
}

// Values holds settings as typed.
type Values map[Name]string

// Build returns the preset that the values name, changed by the others.
func Build(values Values) (Setup, error) {
	values = maps.Collect(maps.All(values))
	if _, named := values[PresetName]; !named {
		values[PresetName] = Presets[0].Name
	}
	s := Setup{Config: model.Config{Seed: defaultSeed}}
	l, err := s.load(values)
	if err != nil {
		return Setup{}, err
	}
	return s.change(l, true)
}

// OfProblem returns the setup of a program's own problem.
func OfProblem(p model.Config) (Setup, error) {
	return Setup{Config: p, Integrand: paperIntegrand}.finish()
}

// With returns the setup with the values changed, as in the explorer. There β
// and Δt are separate knobs, so a new β keeps the preset's Δt.
func (s Setup) With(values Values) (Setup, error) {
	l, err := s.Load(values)
	if err != nil {
		return Setup{}, err
	}
	return s.Apply(l)
}

// Apply is the rest of [Setup.With], after [Setup.Load].
func (s Setup) Apply(l Loaded) (Setup, error) { return s.change(l, false) }

func (s Setup) change(l Loaded, fromFlags bool) (Setup, error) {
	before := s
	for _, setting := range All {
		if setting.Name == Target && l.energy != nil {
			s.setData(l.energy, l.source)
		}
		if setting.Name == Energy && len(l.data) > 0 {
			if err := s.addData(l); err != nil {
				return Setup{}, err
			}
		}
		value, given := l.values[setting.Name]
		if !given || setting.set == nil || setting.Name == Energy && l.energy != nil {
			continue
		}
		if err := setting.set(&s, value); err != nil {
			return Setup{}, err
		}
		if setting.Name == PresetName {
			before = s
		}
	}
	if l.start.values != nil {
		s.startFile = l.start
	}
	unused := s.unusedData(l)
	if unused != "" && (fromFlags || l.values.has(Energy)) {
		return Setup{}, fmt.Errorf("the energy does not use the data %s: name them in a formula in X, or leave them out", unused)
	}
	resized := s.N != before.N || s.P != before.P
	if resized || s.Energy != before.Energy || fromFlags && s.Beta != before.Beta || s.AutoBeta && !before.AutoBeta {
		s.onPreset = false
	}
	if resized || s.Energy == nil {
		if err := s.fitEnergyToSize(); err != nil {
			return Setup{}, err
		}
	}
	s, err := s.finish()
	if unused != "" { // the prompt takes one setting at a time
		s.Notes = []string{"the data " + unused + " are ready: now name them in a formula in X with --energy"}
	}
	return s, err
}

func (s *Setup) fitEnergyToSize() (err error) {
	if s.source.ofSize != nil {
		s.Energy, err = s.source.ofSize(s.N, s.P)
	}
	return err
}

// checkSize refuses a size or a rank that makes no sense, before anything is built for it.
func checkSize(e energy.Energy, n, p int) error {
	return cmp.Or(plan.CheckSize(n, p), energy.Gibbs{Energy: e, N: n, P: p, Beta: 1, Metric: energy.Embedded}.Validate())
}

// finish checks the setup and plans its jobs.
func (s Setup) finish() (Setup, error) {
	start, err := s.startFactor()
	if start != nil {
		s.Energy = plan.LearnFrom(s.Energy, start)
	}
	if err = cmp.Or(err, s.resolveBeta()); err != nil {
		return Setup{}, err
	}
	jobs, err := s.Plan()
	if err != nil {
		return Setup{}, err
	}
	s.Jobs, s.Metrics, s.Method, s.Curvature = jobs, nil, jobs[0].Method, jobs[0].Curvature
	for i := range jobs {
		job := &jobs[i]
		if start != nil {
			*job = job.From(start)
		}
		s.Metrics, job.Integrand = append(s.Metrics, job.Metric), &s.Integrand
		if dt, ok := s.presetStep(*job); ok {
			job.Dt, job.AutoDt = dt, false
		}
	}
	s.Notes = withNotes(s.DataNotes(), s.betaNote(), s.spreadNote(), s.momentumNote())
	return s, nil
}

// presetStep returns the preset's Δt, if that is the one that the job should take.
func (s Setup) presetStep(job plan.Job) (dt float64, ok bool) {
	if !s.onPreset || !job.AutoDt || slices.Contains(s.wantsAuto, job.Metric) {
		return 0, false
	}
	preset, _ := findPreset(s.Preset)
	if dt = preset.dt; job.Metric == energy.BuresWasserstein {
		dt = preset.dtBW
	}
	// A step that suits Scheme E can be far too large for a method on the factor.
	return dt, dt > 0 && (job.Method.Traits().Geometric || dt < job.UnstableDt)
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

// WithDt returns the setup with the given steps named, and the rest as they are.
func (s Setup) WithDt(steps map[energy.Metric]float64) Setup {
	s.Dt, s.Jobs = maps.Collect(maps.All(s.Dt)), slices.Clone(s.Jobs)
	maps.Copy(s.Dt, steps)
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

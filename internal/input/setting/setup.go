// Package setting reads and writes a problem as text. Flags, the explorer's
// prompt and the lessons share one spelling of every setting.
package setting

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"conewalk/energy"
	"conewalk/internal/run/plan"
	"conewalk/model"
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
	// onPreset says that the problem is still the preset's. Its steps, less those that
	// the user has made automatic, then serve the metrics that are not in Dt.
	onPreset bool
	presetDt map[energy.Metric]float64
	// betaChosen says that β was given for these data, and not left from before.
	betaChosen bool
}

// Values holds settings as typed.
type Values map[Name]string

func (v Values) has(name Name) bool {
	_, given := v[name]
	return given
}

func (v Values) withoutEmpty() Values {
	maps.DeleteFunc(v, func(_ Name, value string) bool { return value == "" })
	return v
}

// Build returns the preset that the values name, changed by the others.
func Build(values Values) (Setup, error) {
	all := Values{PresetName: Presets[0].Name}
	maps.Copy(all, values)
	s := Setup{Config: model.Config{Seed: defaultSeed}}
	l, err := s.load(all)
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

// set applies all the settings but the preset.
func (s *Setup) set(l Loaded) error {
	n, p := s.N, s.P
	err := s.setEnergy(l)
	for _, setting := range All {
		if value, given := l.values[setting.Name]; given && setting.set != nil && err == nil {
			err = setting.set(s, value)
		}
	}
	if l.values.has(Start) {
		s.startFile = l.start
	}
	if err == nil && s.source.ofSize != nil && (s.Energy == nil || s.N != n || s.P != p) {
		s.Energy, err = s.source.ofSize(s.N, s.P)
	}
	return err
}

func (s Setup) change(l Loaded, fromFlags bool) (_ Setup, err error) {
	if l.values.has(PresetName) {
		s, err = fromPreset(l.values[PresetName], s.Seed)
	}
	before := s
	if err = cmp.Or(err, s.set(l)); err != nil {
		return Setup{}, err
	}
	used := energy.TraitsOf(s.Energy).Inputs
	unused := strings.Join(slices.DeleteFunc(slices.Sorted(maps.Keys(l.data)), func(name string) bool { return used[name] != nil }), ", ")
	if unused != "" && (fromFlags || l.values.has(Energy)) {
		return Setup{}, fmt.Errorf("the energy does not use the data %s: name them in a formula in X, or leave them out", unused)
	}
	if s.N != before.N || s.P != before.P || s.Energy != before.Energy || fromFlags && s.Beta != before.Beta || s.AutoBeta && !before.AutoBeta {
		s.onPreset = false
	}
	s, err = s.finish()
	if unused != "" { // the prompt takes one setting at a time
		s.Notes = []string{"the data " + unused + " are ready: now name them in a formula in X with --energy"}
	}
	return s, err
}

// checkSize refuses a size or a rank that makes no sense, before anything is built for it.
func checkSize(e energy.Energy, n, p int) error {
	return cmp.Or(plan.CheckSize(n, p), energy.Gibbs{Energy: e, N: n, P: p, Beta: 1, Metric: energy.Embedded}.Validate())
}

// finish checks the setup and plans its jobs.
func (s Setup) finish() (Setup, error) {
	if err := checkSize(s.Energy, s.N, s.P); err != nil {
		return Setup{}, err
	}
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
		// A step that suits Scheme E can be far too large for a method on the factor.
		if dt := s.presetDt[job.Metric]; s.onPreset && job.AutoDt && dt > 0 && (job.Method.Traits().Geometric || dt < job.UnstableDt) {
			job.Dt, job.AutoDt = dt, false
		}
	}
	s.Notes = withNotes(s.DataNotes(), s.betaNote(), s.spreadNote(), s.momentumNote())
	return s, nil
}

// hasAutoBeta is true also of an energy that is yet to be made for its size.
func (s Setup) hasAutoBeta() bool {
	return s.source.ofSize != nil || energy.TraitsOf(s.Energy).AutoBeta != nil
}

// resolveBeta gives an automatic β its value. It stays a number once the data are gone.
func (s *Setup) resolveBeta() error {
	s.AutoBeta = s.AutoBeta && s.hasAutoBeta()
	if !s.AutoBeta {
		return nil
	}
	s.Beta = energy.TraitsOf(s.Energy).AutoBeta(s.P).Beta
	g := energy.Gibbs{Energy: s.Energy, N: s.N, P: s.P, Beta: s.Beta, Metric: energy.Embedded}
	if g.Validate() != nil || math.IsInf(s.Beta, 1) {
		return fmt.Errorf("the automatic β would be %g, which is beyond double precision: rescale the matrix towards 1", s.Beta)
	}
	return nil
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

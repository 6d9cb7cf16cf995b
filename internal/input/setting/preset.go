package setting

import (
	"cmp"
	"embed"
	"fmt"
	"slices"
	"strings"
	"sync"

	"conewalk/energy"
	"conewalk/internal/input/matfile"
	"conewalk/model"
	"conewalk/sampler"
)

// Preset is a ready experiment.
type Preset struct {
	Name, About string
	Group       string // its heading in a list
	// values are its settings. Their Δt serves only while the problem is unchanged.
	values Values
	data   func() (Loaded, error) // in place of an energy
}

// Presets are the paper's experiments, two fits to real data, and three formulas
// in X. The first is the default.
var Presets = slices.Concat(group("The paper's experiments", []Preset{
	{Name: "quadratic", About: "Example I: ½‖X‖², with a law in closed form", values: Values{Energy: "quadratic", Size: "5", Rank: "3", Beta: "0.4", Dt: "1e-3"}},
	{Name: "entropy", About: "Example II: Tr X log X, checked by quadrature", values: Values{Energy: "entropy", Size: "5", Rank: "3", Beta: "0.5", Dt: "1e-3"}},
	{Name: "entropy-wide", About: "Example II again, at n = 10 and p = 2", values: Values{Energy: "entropy", Size: "10", Rank: "2", Beta: "0.5", Dt: "1e-3"}},
	{Name: "target", About: "Example III: ½‖X−A‖², far from the boundary", values: Values{Energy: "target", Size: "5", Rank: "3", Beta: "0.4", Dt: "e=1e-3,bw=2e-7"}},
	{Name: "integral", About: "Monte Carlo integration against an exact value", values: Values{Energy: "quadratic", Size: "10", Rank: "2", Beta: "0.4", Dt: "1e-3", Power: "0"}},
	{Name: "relaxation", About: "three metrics compared from a distant start", values: Values{Energy: "l^2", Size: "5", Rank: "3", Beta: "0.4", Dt: "1e-4", Start: "1000", Metric: "e,bw,flat"}},
	{Name: "cone", About: "2×2 matrices of rank 1: a cone that can be drawn", values: Values{Energy: "quadratic", Size: "2", Rank: "1", Beta: "1", Dt: "1e-3"}},
}), group("Fits to real data", []Preset{
	{Name: "cars", About: "a real covariance of cars (Motor Trend, 1974)", values: Values{Rank: "3", Beta: "auto", Method: "hmc"},
		data: builtIn("cars.csv", targetOf, "the covariance of mtcars in R, from Motor Trend, 1974")},
	{Name: "cities", About: "a map of US cities from distances (R's UScitiesD)", values: Values{Rank: "2", Beta: "3e-4"},
		data: builtIn("cities.csv", distancesOf, "distances in miles between ten US cities, from UScitiesD in R")},
}), group("Formulas in X", []Preset{
	{Name: "factors", About: "factor analysis of eight body measurements", values: Values{Rank: "2", Beta: "305", Method: "hmc"},
		data: builtInFormula("factors", "(logdet(X + diag(u)) + tr(inv(X + diag(u)) @ S))/2", "S u",
			"S holds the correlations of 305 girls' measurements (Harman, 1976) and u their unique variances")},
	{Name: "maxcut", About: "the semidefinite program for a graph's largest cut", values: Values{Rank: "3", Beta: "30", Method: "hmc"},
		data: builtInFormula("maxcut", "-sum(C .* cor(X)) + sum((diag(X) - 1)^2)", "C",
			"C is a quarter of the Laplacian of a karate club's friendships (Zachary, 1977)")},
	{Name: "state", About: "a quantum state from counts of measurements", values: Values{Rank: "2", Beta: "1", Method: "hmc"},
		data: builtInFormula("state", "-sum(b .* log(diag(A @ X @ A')/tr(X))) + 200*(tr(X) - 1)^2", "A b",
			"the rows of A are 24 measured directions and b their counts, both simulated")},
}))

func group(heading string, presets []Preset) []Preset {
	for i := range presets {
		presets[i].Group = heading
	}
	return presets
}

//go:embed data/*.csv
var presetData embed.FS

// builtIn reads a preset's data once, so that their best fits are found once too.
func builtIn(name string, of func(matfile.Matrix) (energy.Energy, error), credit string) func() (Loaded, error) {
	return sync.OnceValues(func() (Loaded, error) {
		content, _ := presetData.ReadFile("data/" + name) // a missing file is an empty one
		m, err := matfile.Parse(name, content, matfile.Options{})
		if err != nil {
			return Loaded{}, err
		}
		e, err := of(m)
		return Loaded{energy: e, source: source{builtIn: true, notes: []string{"the data are " + credit}}}, err
	})
}

// builtInFormula is builtIn for a formula in X, whose data are in the files PRESET-NAME.csv.
func builtInFormula(preset, typed, names, credit string) func() (Loaded, error) {
	return sync.OnceValues(func() (Loaded, error) {
		s := Setup{data: map[string]datum{}}
		for name := range strings.FieldsSeq(names) {
			content, _ := presetData.ReadFile("data/" + preset + "-" + name + ".csv") // a missing file is an empty one
			a, err := matfile.ParseArray(name, content)
			if err != nil {
				return Loaded{}, err
			}
			s.data[name] = datum{values: a.Values, labels: a.Labels}
		}
		err := s.setFormulaInX(typed)
		return Loaded{energy: s.Energy, data: s.data, source: source{builtIn: true, notes: []string{"E = " + typed + ", where " + credit}}}, err
	})
}

// PresetNames returns the names of the presets.
func PresetNames() []string { return mapped(Presets, func(p Preset) string { return p.Name }) }

// fromPreset returns the setup of a preset, which is not yet planned.
func fromPreset(name string, seed uint64) (s Setup, err error) {
	i := slices.Index(PresetNames(), name)
	if i < 0 {
		return s, fmt.Errorf("unknown preset %q: use %s", name, strings.Join(PresetNames(), ", "))
	}
	var l Loaded
	if Presets[i].data != nil {
		if l, err = Presets[i].data(); err != nil {
			return s, err
		}
	}
	s = Setup{Preset: name, onPreset: true, Integrand: paperIntegrand, Config: model.Config{
		Seed: seed, Method: sampler.Langevin, Curvature: sampler.CurvatureOn,
		Metrics: []energy.Metric{energy.Embedded, energy.BuresWasserstein},
	}}
	l.values = Presets[i].values
	err = cmp.Or(s.set(l), s.resolveBeta())
	s.presetDt, s.Dt = s.Dt, nil
	return s, err
}

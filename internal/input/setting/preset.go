package setting

import (
	"cmp"
	"embed"
	"fmt"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/matfile"
	"conewalk/internal/run/plan"
	"conewalk/model"
	"conewalk/sampler"
)

// Preset is a ready experiment.
type Preset struct {
	Name, About string
	Group       string // its heading in a list
	energy      string
	data        func() (Loaded, error) // in place of an energy
	method      sampler.Method
	n, p        int
	beta        float64 // 0 for automatic
	dt, dtBW    float64 // 0 for automatic
	start       []float64
	withFlat    bool
	integrate   bool
}

// Presets are the paper's experiments, two fits to real data, and three formulas
// in X. The first is the default.
var Presets = slices.Concat(group("The paper's experiments", []Preset{
	{Name: "quadratic", About: "Example I: ½‖X‖², with a law in closed form", energy: "quadratic", n: 5, p: 3, beta: 0.4, dt: 1e-3, dtBW: 1e-3},
	{Name: "entropy", About: "Example II: Tr X log X, checked by quadrature", energy: "entropy", n: 5, p: 3, beta: 0.5, dt: 1e-3, dtBW: 1e-3},
	{Name: "entropy-wide", About: "Example II again, at n = 10 and p = 2", energy: "entropy", n: 10, p: 2, beta: 0.5, dt: 1e-3, dtBW: 1e-3},
	{Name: "target", About: "Example III: ½‖X−A‖², far from the boundary", energy: "target", n: 5, p: 3, beta: 0.4, dt: 1e-3, dtBW: 2e-7},
	{Name: "integral", About: "Monte Carlo integration against an exact value", energy: "quadratic", n: 10, p: 2, beta: 0.4, dt: 1e-3, dtBW: 1e-3, integrate: true},
	{Name: "relaxation", About: "three geometries race from a far start", energy: "l^2", n: 5, p: 3, beta: 0.4, dt: 1e-4, dtBW: 1e-4, start: []float64{1000}, withFlat: true},
	{Name: "cone", About: "2×2 matrices of rank 1: a cone that can be drawn", energy: "quadratic", n: 2, p: 1, beta: 1, dt: 1e-3, dtBW: 1e-3},
}), group("Fits to real data", []Preset{
	{Name: "cars", About: "a real covariance of cars (Motor Trend, 1974)", p: 3, method: sampler.HMC,
		data: builtIn("cars.csv", targetOf, "the covariance of mtcars in R, from Motor Trend, 1974")},
	{Name: "cities", About: "a map of US cities from distances (R's UScitiesD)", p: 2, beta: 3e-4,
		data: builtIn("cities.csv", distancesOf, "distances in miles between ten US cities, from UScitiesD in R")},
}), group("Formulas in X", []Preset{
	{Name: "factors", About: "factor analysis of eight body measurements", p: 2, beta: 305, method: sampler.HMC,
		data: builtInFormula("factors", "(logdet(X + diag(u)) + tr(inv(X + diag(u)) @ S))/2", "S u",
			"S holds the correlations of 305 girls' measurements (Harman, 1976) and u their unique variances")},
	{Name: "maxcut", About: "the semidefinite program for a graph's largest cut", p: 3, beta: 30, method: sampler.HMC,
		data: builtInFormula("maxcut", "-sum(C .* cor(X)) + sum((diag(X) - 1)^2)", "C",
			"C is a quarter of the Laplacian of a karate club's friendships (Zachary, 1977)")},
	{Name: "state", About: "a quantum state from counts of measurements", p: 2, beta: 1, method: sampler.HMC,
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
		err := s.setEnergy(typed)
		return Loaded{energy: s.Energy, data: s.data, source: source{builtIn: true, notes: []string{"E = " + typed + ", where " + credit}}}, err
	})
}

// PresetNames returns the names of the presets.
func PresetNames() (names []string) {
	for _, p := range Presets {
		names = append(names, p.Name)
	}
	return names
}

func findPreset(name string) (Preset, error) {
	if i := slices.Index(PresetNames(), name); i >= 0 {
		return Presets[i], nil
	}
	return Preset{}, fmt.Errorf("unknown preset %q: use %s", name, strings.Join(PresetNames(), ", "))
}

func (s *Setup) setPreset(name string) error {
	p, err := findPreset(name)
	if err != nil {
		return err
	}
	*s = Setup{Preset: name, onPreset: true, Integrand: paperIntegrand, Integrate: p.integrate, Config: model.Config{
		N: p.n, P: p.p, Beta: p.beta, Start: p.start, Seed: s.Seed,
		Method: cmp.Or(p.method, sampler.Langevin), Curvature: sampler.CurvatureOn,
		Metrics: []energy.Metric{energy.Embedded, energy.BuresWasserstein},
	}}
	if p.withFlat {
		s.Metrics = append(s.Metrics, energy.Flat)
	}
	if p.data != nil {
		l, err := p.data()
		if err != nil {
			return err
		}
		s.setData(l.energy, l.source)
		s.AutoBeta, s.data = p.beta == 0, l.data
		return s.resolveBeta()
	}
	return cmp.Or(s.setEnergy(p.energy), s.fitEnergyToSize())
}

// paperTarget returns Example III's A, whose p eigenvalues are equally spaced
// from 20000 down to 10000.
func paperTarget(n, p int) (energy.Energy, error) {
	if err := checkSize(energy.Quadratic(), n, p); err != nil {
		return nil, err
	}
	if n > plan.MaxDense {
		return nil, fmt.Errorf("a target is limited to n ≤ %d", plan.MaxDense)
	}
	diagonal := make([]float64, n)
	diagonal[0] = 15000
	if p > 1 {
		floats.Span(diagonal[:p], 20000, 10000)
	}
	return energy.NewTarget(mat.NewDiagDense(n, diagonal))
}

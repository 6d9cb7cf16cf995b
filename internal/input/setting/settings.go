package setting

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/sampler"
)

// Name is a setting as its flag is spelled.
type Name string

// The settings.
const (
	PresetName Name = "preset"
	Energy     Name = "energy"
	Data       Name = "data"
	Target     Name = "target"
	Distances  Name = "distances"
	Complete   Name = "complete"
	Sheet      Name = "sheet"
	Missing    Name = "missing"
	Size       Name = "n"
	Rank       Name = "p"
	Beta       Name = "beta"
	Metric     Name = "metric"
	Dt         Name = "dt"
	Method     Name = "method"
	Momentum   Name = "momentum"
	Curvature  Name = "curvature"
	Start      Name = "start"
	Seed       Name = "seed"
	Power      Name = "k"
	Exponent   Name = "m"
	Alpha      Name = "alpha"
)

// Setting describes a setting.
type Setting struct {
	Name Name
	// Usage marks the name of the value with backquotes.
	Usage   string
	Choices []string
	// set is nil for the preset, and for the settings that together make the energy.
	set func(s *Setup, value string) error
}

// All lists the settings in the order in which they apply.
var All = slices.Concat([]Setting{
	{PresetName, "start from the preset `NAME`: " + strings.Join(PresetNames(), ", "), PresetNames(), nil},
	{Energy, "quadratic, entropy, target, or a `FORMULA` in each eigenvalue l or in X: 'l^4/4 - l^2', 'norm(X)^4'", []string{"quadratic", "entropy", "target"}, nil},
	{Data, "give the formula in X a matrix, a vector or a number, as `NAME=FILE` or NAME=NUMBER; may be repeated", nil, nil},
}, fileEnergySettings(), []Setting{
	{Complete, "treat the target's empty cells as unknown, and estimate them", []string{"on", "off"}, nil},
	{Sheet, "the `NAME` of the sheet, if the file is a workbook", nil, nil},
	{Missing, "the `CODE` that marks an unknown entry in the file, such as 0 or 999", nil, nil},
	{Size, "the `SIZE` n of the n×n matrices", nil, func(s *Setup, v string) error { return setCount(&s.N, Size, v) }},
	{Rank, "the `RANK` p of the matrices", nil, func(s *Setup, v string) error { return setCount(&s.P, Rank, v) }},
	{Beta, "the inverse temperature `β`; auto to estimate it from the data, inf for gradient descent", []string{"auto", "inf"}, (*Setup).setBeta},
	{Metric, "a `LIST` of metrics: e (embedded), bw (Bures-Wasserstein), flat (default e,bw)", []string{"e", "bw", "e,bw", "e,bw,flat"}, (*Setup).setMetrics},
	{Dt, "the `STEP` size Δt: 0.001, e=0.001,bw=2e-7, or auto", []string{"auto"}, (*Setup).setDt},
	{Method, "the `METHOD`: langevin (default), underdamped, or the exact mala or hmc", mapped(sampler.Methods(), asString),
		func(s *Setup, v string) error { s.Method = sampler.Method(strings.ToLower(v)); return nil }},
	{Momentum, "the `FRACTION` of the velocity that the underdamped method keeps at each step (default 0.5)", nil, (*Setup).setMomentum},
	{Curvature, "the curvature `TERM`: on (default), off or flipped", []string{"on", "off", "flipped"},
		func(s *Setup, v string) error { s.Curvature = sampler.Curvature(strings.ToLower(v)); return nil }},
	{Start, "the `START` of the chains: p eigenvalues, one value for all p, a file with X or its factor, or auto", []string{"auto"}, (*Setup).setStart},
	{Seed, "the random `SEED` (default 1)", nil, (*Setup).setSeed},
	{Power, "the `POWER` k of the integrand D^k exp(-alpha D^m/m) (default 0)", nil, func(s *Setup, v string) error { return s.setIntegrand(&s.Integrand.K, Power, v) }},
	{Exponent, "the integrand's `EXPONENT` m (default 2)", nil, func(s *Setup, v string) error { return s.setIntegrand(&s.Integrand.M, Exponent, v) }},
	{Alpha, "the integrand's `RATE` alpha (default 0.75)", nil, func(s *Setup, v string) error { return s.setIntegrand(&s.Integrand.Alpha, Alpha, v) }},
})

// mapped returns what f makes of each item.
func mapped[From, To any](items []From, f func(From) To) (results []To) {
	for _, item := range items {
		results = append(results, f(item))
	}
	return results
}

func asString[Word ~string](word Word) string { return string(word) }

func parseNumber(name Name, value string) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%s must be a finite number such as 0.5 or 2e-3, not %q", name, value)
	}
	return x, nil
}

// ParseCount reads a whole number, which may be spelled 6e6.
func ParseCount(name, value string) (int64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil || x != math.Trunc(x) || x < 0 || x > 1e15 {
		return 0, fmt.Errorf("%s must be a whole number from 0 to 1e15, such as 500 or 6e6, not %q", name, value)
	}
	return int64(x), nil
}

func setCount(field *int, name Name, value string) error {
	count, err := ParseCount(string(name), value)
	*field = int(min(count, math.MaxInt))
	return err
}

func (s *Setup) setBeta(value string) (err error) {
	s.AutoBeta, s.betaChosen = false, true
	switch strings.ToLower(strings.TrimSpace(value)) {
	case "auto":
		s.AutoBeta = true
		if !s.hasAutoBeta() {
			return errors.New("beta auto is estimated from the fit to a matrix of data, and this energy has no such matrix: give a number, or a file with --target or --distances")
		}
	case "inf", "+inf", "infinity", "∞":
		s.Beta = math.Inf(1)
	default:
		if s.Beta, err = parseNumber(Beta, value); err != nil {
			return fmt.Errorf("beta must be a number such as 0.5 or 2e-3, inf or auto, not %q", value)
		}
	}
	return nil
}

func (s *Setup) setMomentum(value string) error {
	mu, err := parseNumber(Momentum, value)
	s.Momentum = sampler.MomentumOf(mu)
	return err
}

func list(value string) []string {
	return mapped(strings.Split(strings.ToLower(value), ","), strings.TrimSpace)
}

func (s *Setup) setMetrics(value string) error {
	s.Metrics = mapped(list(value), func(name string) energy.Metric { return energy.Metric(name) })
	return nil
}

func (s *Setup) setDt(value string) error {
	s.Dt, s.presetDt = maps.Collect(maps.All(s.Dt)), maps.Clone(s.presetDt)
	for _, item := range list(value) {
		name, step, forOne := strings.Cut(item, "=")
		name = strings.TrimSpace(name)
		switch {
		case !forOne && strings.Contains(value, ","):
			return fmt.Errorf("dt %q is unclear: write one step such as 0.001, or e=0.001,bw=2e-7", value)
		case !forOne:
			step = item
		case trait.MetricIndex(name) < 0:
			return fmt.Errorf("dt names the unknown metric %q: use e, bw or flat", name)
		}
		dt, err := parseNumber(Dt, step)
		for _, m := range trait.Metrics {
			switch metric := energy.Metric(m.Key); {
			case forOne && m.Key != name:
			case step == "auto":
				delete(s.Dt, metric)
				delete(s.presetDt, metric)
			case err != nil || dt <= 0:
				return fmt.Errorf("dt must be a positive number or auto, not %q", step)
			default:
				s.Dt[metric] = dt
			}
		}
	}
	return nil
}

func (s *Setup) setStart(value string) error {
	s.Start = nil
	if value == "auto" || (Values{Start: value}).StartFile() != "" {
		return nil
	}
	for _, item := range list(value) {
		l, err := parseNumber(Start, item)
		if err != nil {
			return err
		}
		s.Start = append(s.Start, l)
	}
	return nil
}

func (s *Setup) setSeed(value string) (err error) {
	if s.Seed, err = strconv.ParseUint(strings.TrimSpace(value), 10, 64); err != nil {
		return fmt.Errorf("seed must be a whole number from 0 to 2^64−1, not %q", value)
	}
	return nil
}

func (s *Setup) setIntegrand(field *float64, name Name, value string) (err error) {
	s.Integrate = true
	*field, err = parseNumber(name, value)
	if err == nil && name != Power && *field <= 0 {
		return fmt.Errorf("%s must be positive, or the integral is infinite", name)
	}
	return err
}

package setting

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/numeric/number"
	"conewalk/internal/run/judge"
	"conewalk/internal/run/plan"
)

// Flag returns the setting's flag, with its dashes.
func (n Name) Flag() string {
	if len(n) == 1 {
		return "-" + string(n)
	}
	return "--" + string(n)
}

// Long returns the name as a word, which a setting of one letter also answers to.
func (n Name) Long() string {
	return cmp.Or(map[Name]string{Size: "size", Rank: "rank", Power: "power", Exponent: "exponent"}[n], string(n))
}

var symbols = map[string]Name{"β": Beta, "δt": Dt, "α": Alpha}

// IsSwitch reports whether the setting's flag takes no value.
func (n Name) IsSwitch() bool { return n == Complete }

// IsPath reports whether the setting's value names a file.
func (n Name) IsPath() bool { return fileEnergyOf(n).of != nil }

// fileFlag finds the last of the flags that may follow the name of a file, or a formula.
var fileFlag = regexp.MustCompile(`^(.*\S)\s+(--complete|--(?:data|sheet|missing)[ =].*)$`)

// ParseLine reads a setting typed as "beta 0.37", "--beta=0.37" or "β 0.37". A
// file may be followed by how to read it: "target ~/a.xlsx --sheet B --complete",
// and a formula by its data: "energy tr(A @ X) --data A=a.csv".
func ParseLine(line string) (Values, error) {
	line = strings.TrimLeft(strings.TrimSpace(line), "-")
	end := strings.IndexAny(line+" ", " =")
	word, value := strings.ToLower(line[:end]), strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(line[end:]), "="))
	for _, setting := range All {
		switch name := setting.Name; {
		case word != string(name) && word != name.Long() && symbols[word] != name:
		case name.IsSwitch():
			return Values{name: cmp.Or(unquote(value), "on")}, nil
		case unquote(value) == "":
			return nil, fmt.Errorf("%s needs a value: %s", name, strings.ReplaceAll(setting.Usage, "`", ""))
		case name.IsPath() || name == Data || name == Energy || name == Start:
			return parseWithFlags(name, value)
		default:
			return Values{name: unquote(value)}, nil
		}
	}
	names := mapped(All, func(s Setting) string { return string(s.Name) })
	return nil, fmt.Errorf("unknown setting %q: use %s", word, strings.Join(names, ", "))
}

func parseWithFlags(name Name, value string) (Values, error) {
	values := Values{}
	for parts := fileFlag.FindStringSubmatch(value); parts != nil; parts = fileFlag.FindStringSubmatch(value) {
		flag, err := ParseLine(parts[2])
		if err != nil {
			return nil, err
		}
		values.Merge(flag)
		value = parts[1]
	}
	values.Add(name, unquote(value))
	return values.MapPaths(func(_, path string) (string, error) { return expandHome(unquote(path)), nil })
}

func unquote(value string) string {
	if len(value) > 1 && value[0] == value[len(value)-1] && strings.ContainsRune(`'"`, rune(value[0])) {
		return value[1 : len(value)-1]
	}
	return value
}

// expandHome does for a typed path what a shell would.
func expandHome(path string) string {
	home, _ := os.UserHomeDir() // without one, the path stays as it is
	if rest, found := strings.CutPrefix(path, "~"); found && (rest == "" || os.IsPathSeparator(rest[0])) {
		return cmp.Or(home, "~") + rest
	}
	return path
}

func stepOf(metric energy.Metric, dt float64) string { return string(metric) + "=" + number.Exact(dt) }

// values spells out the setup. It leaves out what its data imply, and the step
// until that is planned.
func (s Setup) values() Values {
	metrics, start := mapped(s.Metrics, asString), mapped(s.Start, number.Exact)
	steps := mapped(s.Jobs, func(job plan.Job) string { return stepOf(job.Metric, job.Dt) })
	v := Values{
		Rank: strconv.Itoa(s.P), Beta: number.Exact(s.Beta), Metric: strings.Join(metrics, ","), Dt: strings.Join(steps, ","),
		Method: string(s.Method), Momentum: number.Exact(s.Momentum.Value()), Curvature: string(s.Curvature),
		Start: cmp.Or(s.startFile.typed, strings.Join(start, ","), "auto"), Seed: strconv.FormatUint(s.Seed, 10),
		Exponent: number.Exact(s.Integrand.M), Alpha: number.Exact(s.Integrand.Alpha),
	}
	maps.Copy(v, s.FileSettings())
	if s.source.path == "" && !s.source.builtIn {
		v[Energy], v[Size] = EnergyName(s.Energy), strconv.Itoa(s.N)
	}
	if s.AutoBeta {
		v[Beta] = "auto"
	}
	if s.Integrate { // even the default power asks for the integral
		v[Power] = number.Exact(s.Integrand.K)
	}
	if len(slices.CompactFunc(slices.Clone(s.Jobs), func(a, b plan.Job) bool { return a.Dt == b.Dt })) == 1 {
		v[Dt] = number.Exact(s.Jobs[0].Dt)
	}
	return v
}

// Recipe returns the settings that recreate the setup: its preset, what
// differs from that, and always Δt. A program's own problem has none.
func (s Setup) Recipe() Values {
	base, err := fromPreset(s.Preset, defaultSeed)
	if err != nil {
		return nil
	}
	own, preset := s.values(), base.values()
	if s.source.path != "" {
		delete(preset, Rank)
	}
	maps.DeleteFunc(own, func(name Name, value string) bool { return value == "" || value == preset[name] })
	own[PresetName] = s.Preset
	return own
}

// Flags returns the recipe as the words of a command, unquoted.
func (s Setup) Flags() (words []string) {
	recipe := s.Recipe()
	for _, setting := range All {
		for _, item := range recipe.Items(setting.Name) {
			if words = append(words, setting.Name.Flag()); !setting.Name.IsSwitch() {
				words = append(words, item)
			}
		}
	}
	return words
}

// Command returns a shell command that recreates the setup, or "" if none can.
func (s Setup) Command(subcommand ...string) string {
	flags := s.Flags()
	if flags == nil {
		return ""
	}
	return strings.Join(mapped(slices.Concat([]string{"conewalk"}, subcommand, flags), text.Quote), " ")
}

// Remedies returns the settings that follow the results' remedies, or none.
func Remedies(results ...judge.Result) Values {
	values := Values{}
	var steps []string
	beta := 0.0
	for _, r := range results {
		remedy := r.Remedy
		if remedy.Dt > 0 {
			steps = append(steps, stepOf(r.Job.Metric, remedy.Dt))
			values[Dt] = strings.Join(steps, ",")
		}
		if remedy.Beta > 0 {
			beta = min(remedy.Beta, cmp.Or(beta, remedy.Beta))
			values[Beta] = number.Exact(beta)
		}
		values[Method] = cmp.Or(string(remedy.Method), values[Method])
		values[Curvature] = cmp.Or(string(remedy.Curvature), values[Curvature])
		if remedy.AutoStart {
			values[Start] = "auto"
		}
	}
	if values[Beta] != "" || values[Method] != "" { // the old steps no longer suit
		values[Dt] = "auto"
	}
	return values.withoutEmpty()
}

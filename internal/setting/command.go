package setting

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"conewalk/internal/number"
	"conewalk/internal/plan"
	"conewalk/internal/text"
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

// ParseLine reads a setting typed as "beta 0.37", "--beta=0.37" or "β 0.37".
func ParseLine(line string) (Values, error) {
	line = strings.TrimLeft(strings.TrimSpace(line), "-")
	end := strings.IndexAny(line+" ", " =")
	word, value := strings.ToLower(line[:end]), strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(line[end:]), "="))
	if len(value) > 1 && value[0] == value[len(value)-1] && strings.ContainsRune(`'"`, rune(value[0])) {
		value = value[1 : len(value)-1]
	}
	var names []string
	for _, setting := range All {
		names = append(names, string(setting.Name))
		switch {
		case word != string(setting.Name) && word != setting.Name.Long() && symbols[word] != setting.Name:
		case value == "":
			return nil, fmt.Errorf("%s needs a value: %s", setting.Name, strings.ReplaceAll(setting.Usage, "`", ""))
		default:
			return Values{setting.Name: value}, nil
		}
	}
	return nil, fmt.Errorf("unknown setting %q: use %s", word, strings.Join(names, ", "))
}

// values spells out the whole setup.
func (s Setup) values() Values {
	var metrics, steps, start []string
	for _, job := range s.Jobs {
		metrics = append(metrics, string(job.Metric))
		steps = append(steps, string(job.Metric)+"="+number.Exact(job.Dt))
	}
	for _, l := range s.Start {
		start = append(start, number.Exact(l))
	}
	v := Values{
		Energy: EnergyName(s.Energy), Target: s.TargetPath, Size: strconv.Itoa(s.N), Rank: strconv.Itoa(s.P), Beta: number.Exact(s.Beta),
		Metric: strings.Join(metrics, ","), Dt: strings.Join(steps, ","), Method: string(s.Method), Curvature: string(s.Curvature),
		Start: strings.Join(start, ","), Seed: strconv.FormatUint(s.Seed, 10),
		Power: number.Exact(s.Integrand.K), Exponent: number.Exact(s.Integrand.M), Alpha: number.Exact(s.Integrand.Alpha),
	}
	if start == nil {
		v[Start] = "auto"
	}
	if len(slices.CompactFunc(slices.Clone(s.Jobs), func(a, b plan.Job) bool { return a.Dt == b.Dt })) == 1 {
		v[Dt] = number.Exact(s.Jobs[0].Dt)
	}
	return v
}

// Flags returns the words that recreate the setup, unquoted: its preset, what
// differs from that, and always Δt. A program's own problem has none.
func (s Setup) Flags() []string {
	base, err := Build(Values{PresetName: s.Preset})
	if err != nil {
		return nil
	}
	own, preset := s.values(), base.values()
	preset[Dt] = ""
	if s.TargetPath != "" {
		preset[Energy], preset[Size], preset[Rank] = own[Energy], own[Size], ""
	}
	words := []string{PresetName.Flag(), s.Preset}
	for _, setting := range All {
		if value := own[setting.Name]; value != preset[setting.Name] {
			words = append(words, setting.Name.Flag(), value)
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
	words := slices.Concat([]string{"conewalk"}, subcommand, flags)
	for i, word := range words {
		words[i] = text.Quote(word)
	}
	return strings.Join(words, " ")
}

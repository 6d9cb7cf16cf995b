package setting

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/input/matfile"
	"conewalk/internal/numeric/formula"
)

// datum is what a name stands for in a formula in X.
type datum struct {
	typed  string // the number or the path, or "" for a preset's
	values *mat.Dense
	labels []string
	notes  []string
}

// itemSeparator joins the values of a setting that may be repeated. No path can contain it.
const itemSeparator = "\x00"

// Add sets a value. Data are added to those already there.
func (v Values) Add(name Name, value string) {
	if name == Data && v.has(name) {
		value = v[name] + itemSeparator + value
	}
	v[name] = value
}

// Merge adds all the other values.
func (v Values) Merge(other Values) {
	for name, value := range other {
		v.Add(name, value)
	}
}

// Items returns each value that a setting was given.
func (v Values) Items(name Name) []string {
	if !v.has(name) {
		return nil
	}
	return strings.Split(v[name], itemSeparator)
}

// MapPaths returns the values with each path replaced. For data it also gives
// replace their name, and for the start "X".
func (v Values) MapPaths(replace func(dataName, path string) (string, error)) (mapped Values, err error) {
	mapped = Values{}
	for name := range v {
		for _, item := range v.Items(name) {
			if dataName, path, _ := strings.Cut(item, "="); name == Data && path != "" && !isNumber(path) {
				path, err = replace(strings.TrimSpace(dataName), path)
				item = dataName + "=" + path
			} else if name == Start && v.StartFile() != "" {
				item, err = replace("X", item)
			} else if name.IsPath() {
				item, err = replace("", item)
			}
			if err != nil {
				return nil, err
			}
			mapped.Add(name, item)
		}
	}
	return mapped, nil
}

func isNumber(value string) bool {
	_, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	return err == nil
}

func loadData(items []string) (map[string]datum, error) {
	data := map[string]datum{}
	for _, item := range items {
		name, value, _ := strings.Cut(item, "=")
		name = strings.TrimSpace(name)
		if err := formula.CheckName(name); value == "" {
			return nil, fmt.Errorf("data are written NAME=FILE or NAME=NUMBER, as in --data A=probes.csv, not %q", item)
		} else if err != nil {
			return nil, err
		} else if _, repeated := data[name]; repeated {
			return nil, fmt.Errorf("the data %s are given twice: keep one", name)
		}
		if number, err := strconv.ParseFloat(strings.TrimSpace(value), 64); err == nil {
			data[name] = datum{typed: value, values: mat.NewDense(1, 1, []float64{number})}
			continue
		}
		var err error
		if data[name], err = readDatum(name, value); err != nil {
			return nil, err
		}
	}
	return data, nil
}

func readDatum(what, path string) (datum, error) {
	a, err := matfile.LoadArray(path)
	account := fmt.Sprintf("read %s from %s: %s", what, text.Line(file{path: path}.name()), a.Account())
	return datum{path, a.Values, a.Labels, append([]string{account}, a.Notes...)}, err
}

// usedData returns the names of the data in a formula in X, and reports whether it is one.
func (s Setup) usedData(source string) (used []string, inX bool) {
	names := formula.Names(source)
	if !slices.Contains(names, "X") {
		return nil, false
	}
	return slices.DeleteFunc(names, func(name string) bool { return s.data[name].values == nil }), true
}

// setFormulaInX compiles a formula with the data that it names. The rows of X take
// the labels of a symmetric matrix of its size, with which all others must agree.
func (s *Setup) setFormulaInX(typed string, used []string) error {
	inputs, notes := map[string]mat.Matrix{}, []string(nil)
	for _, name := range used {
		inputs[name], notes = s.data[name].values, append(notes, s.data[name].notes...)
	}
	e, err := energy.MatrixFormula(typed, inputs)
	if err != nil {
		return err
	}
	size, labelled := energy.TraitsOf(e).Size, ""
	for _, name := range used {
		if d := s.data[name]; labelled == "" && size > 0 && len(d.labels) == size && mat.Equal(d.values, d.values.T()) {
			labelled = name
		}
	}
	if labels := s.data[labelled].labels; labels != nil {
		for _, name := range used {
			if isShuffled(s.data[name].labels, labels) {
				return fmt.Errorf("%s and %s have the same labels in different orders: sort their rows alike", labelled, name)
			}
		}
		if e, err = energy.WithLabels(e, labels); err != nil {
			return err
		}
	}
	s.Energy, s.source = e, source{notes: notes}
	if size > 0 {
		s.N, s.P = size, min(s.P, size)
	}
	return nil
}

// addData keeps new data beside the old, and compiles the formula again if it names any of them.
func (s *Setup) addData(l Loaded) error {
	s.data = maps.Collect(maps.All(s.data)) // a copy, which is never nil
	maps.Copy(s.data, l.data)
	source := cmp.Or(l.values[Energy], EnergyName(s.Energy))
	if used, _ := s.usedData(source); slices.ContainsFunc(used, func(name string) bool { return l.data[name].values != nil }) {
		return s.setFormulaInX(source, used)
	}
	return nil
}

// unusedData returns those of the new data that the energy does not name.
func (s Setup) unusedData(l Loaded) string {
	inputs := energy.TraitsOf(s.Energy).Inputs
	return strings.Join(slices.DeleteFunc(slices.Sorted(maps.Keys(l.data)), func(name string) bool { return inputs[name] != nil }), ", ")
}

// Array returns the values of the file that [Values.MapPaths] gives that name.
func (s Setup) Array(dataName string) *mat.Dense {
	if dataName == "X" {
		return s.startFile.values
	}
	return s.data[dataName].values
}

// DataSettings returns NAME=VALUE for each of the formula's data that the user gave.
func (s Setup) DataSettings() (items []string) {
	for _, name := range slices.Sorted(maps.Keys(energy.TraitsOf(s.Energy).Inputs)) {
		if typed := s.data[name].typed; typed != "" {
			items = append(items, name+"="+typed)
		}
	}
	return items
}

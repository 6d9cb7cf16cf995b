package setting

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/text"
	"conewalk/internal/input/matfile"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/formula"
	"conewalk/internal/numeric/linalg"
)

// datum is an array that the user gives: the start, or what a name stands for in a formula in X.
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
func (v Values) MapPaths(replace func(dataName, path string) (string, error)) (replaced Values, err error) {
	replaced = Values{}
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
			replaced.Add(name, item)
		}
	}
	return replaced, nil
}

// StartFile returns the path that the values give as the start, or "".
func (v Values) StartFile() string {
	if first := list(v[Start])[0]; first == "auto" || isNumber(first) {
		return ""
	}
	return v[Start]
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
		_, repeated := data[name]
		err := formula.CheckName(name)
		switch number, notNumber := strconv.ParseFloat(strings.TrimSpace(value), 64); {
		case value == "":
			err = fmt.Errorf("data are written NAME=FILE or NAME=NUMBER, as in --data A=probes.csv, not %q", item)
		case repeated:
			err = fmt.Errorf("the data %s are given twice: keep one", name)
		case notNumber == nil:
			data[name] = datum{typed: value, values: mat.NewDense(1, 1, []float64{number})}
		case err == nil:
			data[name], err = readDatum(name, value)
		}
		if err != nil {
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

// setFormulaInX compiles a formula with the data that it names. The rows of X take
// the labels of a symmetric matrix of its size, with which all others must agree.
func (s *Setup) setFormulaInX(typed string) error {
	used := slices.DeleteFunc(formula.Names(typed), func(name string) bool { return s.data[name].values == nil })
	inputs, notes := map[string]mat.Matrix{}, []string(nil)
	for _, name := range used {
		inputs[name], notes = s.data[name].values, append(notes, s.data[name].notes...)
	}
	e, err := energy.MatrixFormula(typed, inputs)
	if err != nil {
		return err
	}
	size := energy.TraitsOf(e).Size
	labelsRows := func(name string) bool {
		d := s.data[name]
		return size > 0 && len(d.labels) == size && mat.Equal(d.values, d.values.T())
	}
	if i := slices.IndexFunc(used, labelsRows); i >= 0 {
		labels := s.data[used[i]].labels
		if j := slices.IndexFunc(used, func(name string) bool { return isShuffled(s.data[name].labels, labels) }); j >= 0 {
			return fmt.Errorf("%s and %s have the same labels in different orders: put their rows in the same order", used[i], used[j])
		}
		e, _ = energy.WithLabels(e, labels) // their number fits
	}
	s.Energy, s.source = e, source{notes: notes}
	if size > 0 {
		s.N, s.P = size, min(s.P, size)
	}
	return nil
}

// Array returns the values of the file that [Values.MapPaths] gives that name.
func (s Setup) Array(dataName string) *mat.Dense {
	if dataName == "X" {
		return s.startFile.values
	}
	return s.data[dataName].values
}

// startFactor returns the factor of the start's file, or nil if there is none. A
// symmetric matrix is taken as X, and gives its p leading eigenpairs.
func (s Setup) startFactor() (*mat.Dense, error) {
	const rounding = 1e-3 // of the largest eigenvalue, as a few printed digits leave
	y, given, labels := s.startFile.values, s.startFile.labels, energy.TraitsOf(s.Energy).Labels
	if y == nil {
		return nil, nil
	}
	switch rows, columns := y.Dims(); {
	case rows == s.N && columns == s.N && mat.EqualApprox(y, y.T(), 1e-12):
		lambda, u, lowest := linalg.Leading(mat.NewSymDense(s.N, mat.DenseCopyOf(y).RawMatrix().Data), s.P)
		if lowest < -rounding*lambda[0] {
			return nil, fmt.Errorf("the start has the negative eigenvalue %.3g: give a PSD matrix X or its factor, such as a file saved by anneal", lowest)
		}
		y = descent.Factor(u, lambda)
	case rows != s.N || columns != s.P:
		return nil, fmt.Errorf("the start is %d×%d, but must be a %d×%d factor or a symmetric %[3]d×%[3]d matrix: change n or p, or use start auto", rows, columns, s.N, s.P)
	}
	switch size := mat.Norm(y, 2); {
	case isShuffled(given, labels):
		return nil, errors.New("the start has the labels of the data in another order: put their rows in the same order")
	case !(size > 1e-25 && size < 1e25):
		return nil, fmt.Errorf("the start has the trace %.3g: it must be from 1e-50 to 1e50", size*size)
	case !(s.Energy.Eval(mat.NewDense(s.N, s.P, nil), y) < math.Inf(1)):
		return nil, errors.New("the energy is not finite at the start: give another, or use start auto")
	}
	return y, nil
}

// isShuffled reports whether two lists have the same labels in different orders.
func isShuffled(a, b []string) bool {
	return !slices.Equal(a, b) && slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

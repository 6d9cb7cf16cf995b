package setting

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/input/matfile"
	"conewalk/internal/numeric/formula"
	"conewalk/internal/run/plan"
)

// namedEnergies are those without data.
var namedEnergies = map[string]energy.Energy{"quadratic": energy.Quadratic(), "entropy": energy.Entropy()}

// fileEnergy is an energy that is made of a matrix, whose file has a flag of its own.
type fileEnergy struct {
	flag  Name
	kind  matfile.Kind
	of    func(matfile.Matrix) (energy.Energy, error)
	usage string
}

var fileEnergies = []fileEnergy{
	{Target, matfile.Complete, targetOf, "fit the symmetric matrix in `FILE` (- is standard input); sets the energy and n"},
	{Distances, matfile.Distances, distancesOf, "fit a map of points to the distances in `FILE`; sets the energy, n and p = 2"},
}

// fileEnergyOf returns the energy that a flag names, or the zero value.
func fileEnergyOf(flag Name) fileEnergy {
	if i := slices.IndexFunc(fileEnergies, func(e fileEnergy) bool { return e.flag == flag }); i >= 0 {
		return fileEnergies[i]
	}
	return fileEnergy{}
}

func fileEnergySettings() []Setting {
	return mapped(fileEnergies, func(e fileEnergy) Setting { return Setting{Name: e.flag, Usage: e.usage} })
}

// targetOf returns a completion only if the matrix has holes. A target is the
// same energy, with more known about it.
func targetOf(m matfile.Matrix) (e energy.Energy, err error) {
	if slices.ContainsFunc(m.Values.RawSymmetric().Data, math.IsNaN) {
		e, err = energy.NewCompletion(m.Values)
	} else {
		e, err = energy.NewTarget(m.Values)
	}
	if err != nil {
		return nil, err
	}
	return energy.WithLabels(e, m.Labels)
}

func distancesOf(m matfile.Matrix) (energy.Energy, error) {
	return energy.NewDistances(m.Values, m.Labels...)
}

// setEnergy keeps new data beside the old. It keeps the energy too, and with it all
// that is known about it, unless its name or its data have changed.
func (s *Setup) setEnergy(l Loaded) error {
	s.data = maps.Collect(maps.All(s.data)) // a copy, which is never nil
	maps.Copy(s.data, l.data)
	value, named := l.values[Energy]
	if value = formula.Clean(value); !named {
		value = EnergyName(s.Energy)
	}
	names := formula.Names(value)
	same := !named || s.Energy != nil && value == EnergyName(s.Energy) && (value != "target" || !s.source.builtIn)
	newData := slices.ContainsFunc(names, func(name string) bool { return l.data[name].values != nil })
	switch {
	case l.energy != nil:
		s.setData(l.energy, l.source)
		return nil
	case slices.Contains(names, "X") && (newData || !same):
		return s.setFormulaInX(value)
	case same:
		return nil
	}
	s.Energy, s.source = namedEnergies[value], source{}
	switch {
	case s.Energy != nil:
		return nil
	case value == "target": // it is made once its size is known
		s.source.ofSize = paperTarget
		return nil
	case Name(value).IsPath():
		return fmt.Errorf("that energy comes from a file: write --%s FILE", value)
	case value == "completion":
		return errors.New("that energy comes from a file: write --target FILE --complete")
	}
	spectral, err := energy.Formula(value)
	if err != nil && len(value) > 3 && !strings.ContainsAny(value, "+-*/^( ") {
		return fmt.Errorf("unknown energy %q: use quadratic, entropy, target, or a formula such as l^4/4 - l^2 or norm(X)^4", value)
	}
	s.Energy = spectral
	return err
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

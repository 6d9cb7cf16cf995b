package energy

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/formula"
)

// Formula returns the energy Σφ(λᵢ) for φ written in the variable l, x or λ,
// such as "l^4/4 - l^2". It is differentiated exactly. An error shows the
// formula on its second line and points at the mistake on its third.
func Formula(source string) (*Spectral, error) {
	source = formula.Clean(source)
	if slices.Contains(formula.Names(source), "X") {
		return nil, errors.New("this formula names the whole matrix X, so it is no sum over eigenvalues: use MatrixFormula")
	}
	phi, rate, err := formula.OfEigenvalue(source)
	if err != nil {
		return nil, err
	}
	summand := source
	if formula.IsSum(source) {
		summand = "(" + source + ")"
	}
	return newSpectral(source, trait.Energy{Title: "formula", Equation: "E = Σ " + summand, Phi: phi, Rate: rate}), nil
}

// MatrixFormula returns the energy that is written as a formula in X and a copy of
// the named data, such as "sum((diag(A @ X @ A') - b)^2)/2". A matrix of one row or
// column is a vector, and one of a single entry is a number. The energy is
// differentiated exactly, and is +Inf outside its domain. Errors are as those of
// [Formula], and [Gibbs.Validate] reports those that depend on n or p.
// docs/formulas.md describes the language.
func MatrixFormula(source string, data map[string]mat.Matrix) (Energy, error) {
	source = formula.Clean(source)
	names, given := formula.Names(source), slices.Sorted(maps.Keys(data))
	for _, name := range given {
		if isNil(data[name]) {
			return nil, fmt.Errorf("the data %q are nil", name)
		}
	}
	m, err := formula.OfMatrix(source, data)
	if err != nil {
		return nil, err
	}
	t := trait.Energy{Title: "formula", Equation: "E = " + source, InX: true, Inputs: m.Data, Size: m.Size, Check: m.Check, Cost: m.Cost}
	for _, name := range given {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("the formula does not use the data %s: name them in it, or leave them out", name)
		}
		if rows, cols := t.Inputs[name].Dims(); rows == m.Size && cols == m.Size && t.Graph == nil && slices.Contains(names, "cor") {
			t.Graph = t.Inputs[name]
		}
	}
	return &trait.Described{Name: source, Func: m.Eval, Traits: t}, nil
}

package energy

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/formula"
	"conewalk/internal/numeric/linalg"
)

// Spectral is an energy Σφ(λᵢ) over the p positive eigenvalues of X.
type Spectral struct {
	builtIn
	name string
}

func newSpectral(name string, t trait.Energy) *Spectral { return &Spectral{builtIn{&t}, name} }

var (
	quadratic = newSpectral("quadratic", trait.Energy{Title: "quadratic", Equation: "E = ½‖X‖²", Rate: 1, Phi: func(l float64) (float64, float64) {
		return l * l / 2, l
	}})
	entropy = newSpectral("entropy", trait.Energy{Title: "entropy", Equation: "E = Tr X log X", Phi: func(l float64) (float64, float64) {
		log := math.Log(l)
		return l * log, log + 1
	}})
)

// Quadratic returns E = ½‖X‖², the paper's Example I.
func Quadratic() *Spectral { return quadratic }

// Entropy returns E = Tr X log X, the paper's Example II.
func Entropy() *Spectral { return entropy }

// NewSpectral returns the energy Σφ(λᵢ), where phi returns φ(λ) and φ′(λ) for any
// λ > 0. Like a [Formula], it gets exact laws and a step whose cost does not
// depend on n. Chains share phi, so it must be safe for concurrent use; test its
// slope with [CheckGradient]. The name is shown on the screen and in saved results.
func NewSpectral(name string, phi func(lambda float64) (value, slope float64)) (*Spectral, error) {
	if phi == nil {
		return nil, errors.New("the function φ is nil: give one that returns φ(λ) and φ′(λ)")
	}
	name = cmp.Or(strings.TrimSpace(text.Line(name)), "custom")
	return newSpectral(name, trait.Energy{Title: name, Equation: trait.OwnEquation, Phi: phi}), nil
}

// QuadraticRate returns a if e is the spectral energy a‖X‖²/2, and 0 otherwise.
func QuadraticRate(e Energy) float64 { return TraitsOf(e).Rate }

// String returns the energy's name or formula.
func (s *Spectral) String() string { return s.name }

// Phi returns φ(λ) and φ′(λ).
func (s *Spectral) Phi(lambda float64) (value, slope float64) { return s.traits.Phi(lambda) }

// Eval implements [Energy]: with YᵀY = VΛVᵀ, ∇E·Y = Y V φ′(Λ) Vᵀ. The samplers
// know Λ already and call Phi instead.
func (s *Spectral) Eval(grad, y *mat.Dense) float64 {
	var gram mat.SymDense
	gram.SymOuterK(1, y.T())
	if !(mat.Trace(&gram) < math.Inf(1)) {
		return math.NaN()
	}
	slopes, v, _ := linalg.Leading(&gram, gram.SymmetricDim())
	total := 0.0
	for i, l := range slopes {
		value, slope := s.Phi(l)
		total, slopes[i] = total+value, slope
	}
	grad.Product(y, v, mat.NewDiagDense(len(slopes), slopes), v.T())
	return total
}

// Formula returns the energy Σφ(λᵢ) for φ written in the variable l, x or λ,
// such as "l^4/4 - l^2". It is differentiated exactly. An error shows the
// formula on its second line and points at the mistake on its third.
func Formula(source string) (*Spectral, error) {
	source = formula.Clean(source)
	if slices.Contains(formula.Names(source), "X") {
		return nil, errors.New("this formula names the whole matrix X, so it is not a sum over eigenvalues: use MatrixFormula")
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
	if i := slices.IndexFunc(given, func(name string) bool { return isNil(data[name]) }); i >= 0 {
		return nil, fmt.Errorf("the data %q are nil", given[i])
	}
	m, err := formula.OfMatrix(source, data)
	if err != nil {
		return nil, err
	}
	t := trait.Energy{Title: "formula", Equation: "E = " + source, InX: true, Inputs: m.Data, Size: m.Size, Check: m.Check, Cost: m.Cost}
	for _, name := range given {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("the formula does not use the data %s: use that name in the formula, or leave the data out", name)
		}
		if rows, cols := t.Inputs[name].Dims(); rows == m.Size && cols == m.Size && t.Graph == nil && slices.Contains(names, "cor") {
			t.Graph = t.Inputs[name]
		}
	}
	return &trait.Described{Name: source, Func: m.Eval, Traits: t}, nil
}

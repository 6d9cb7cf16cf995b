package energy

import (
	"cmp"
	"errors"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
)

// Spectral is an energy Σφ(λᵢ) over the p positive eigenvalues of X.
type Spectral struct {
	builtIn
	name string
	phi  func(lambda float64) (value, slope float64)
}

func newSpectral(name string, t trait.Energy) *Spectral { return &Spectral{builtIn{&t}, name, t.Phi} }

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
func (s *Spectral) Phi(lambda float64) (value, slope float64) { return s.phi(lambda) }

// Eval implements [Energy]: with YᵀY = VΛVᵀ, ∇E·Y = Y V φ′(Λ) Vᵀ. The samplers
// know Λ already and call Phi instead.
func (s *Spectral) Eval(grad, y *mat.Dense) float64 {
	var gram mat.SymDense
	gram.SymOuterK(1, y.T())
	var eigen mat.EigenSym
	if !eigen.Factorize(&gram, true) {
		return math.NaN()
	}
	total, slopes := 0.0, eigen.Values(nil)
	for i, l := range slopes {
		value, slope := s.phi(l)
		total, slopes[i] = total+value, slope
	}
	var v mat.Dense
	eigen.VectorsTo(&v)
	grad.Product(y, &v, mat.NewDiagDense(len(slopes), slopes), v.T())
	return total
}

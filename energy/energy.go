// Package energy defines what is sampled: an energy E on n×n positive
// semidefinite matrices X = YYᵀ of rank p, and the Gibbs law exp(−βE) dV that
// it defines under a metric.
package energy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
)

// Energy is a smooth function of X = YYᵀ. Several chains share one value, so
// it must be safe for concurrent use. If it has a String method, that is its
// name on the screen and in saved results.
type Energy interface {
	// Eval returns E(YYᵀ) and overwrites grad with ∇E(YYᵀ)·Y, where ∇E is the
	// symmetric gradient in X. That is half the gradient in Y. Both matrices
	// are n×p; Eval must not change y, nor keep either.
	Eval(grad, y *mat.Dense) float64
}

// Metric is a Riemannian metric. Its volume element dV is part of the law.
type Metric string

// The metrics.
const (
	Embedded         Metric = "e"    // inherited from the symmetric matrices
	BuresWasserstein Metric = "bw"   // inherited from the factors Y
	Flat             Metric = "flat" // all n×n matrices: a baseline for quadratic energies
)

// Gibbs is the law exp(−βE(X)) dV. Its observable D is the residual √(2E) for
// a [Target], a [Completion] or [Distances], and the Frobenius norm ‖X‖ for any
// other energy.
type Gibbs struct {
	Energy Energy
	N, P   int
	Beta   float64 // +Inf turns sampling into gradient descent
	Metric Metric
}

// Beyond these values of β, products of eigenvalues leave the range of float64.
const minBeta, maxBeta = 1e-50, 1e50

// Dimension returns the dimension of the manifold: np − p(p−1)/2, or n² if it is flat.
func (g Gibbs) Dimension() int {
	if g.Metric == Flat {
		return g.N * g.N
	}
	return dimension(g.N, g.P)
}

func dimension(n, p int) int { return n*p - p*(p-1)/2 }

// Validate returns an error that names the first invalid field.
func (g Gibbs) Validate() error {
	switch {
	case traitsOf(g.Energy) == nil:
		return errors.New("no energy is set")
	case g.N < 1 || g.P < 1:
		return fmt.Errorf("the size n = %d and the rank p = %d must both be at least 1", g.N, g.P)
	case g.P > g.N:
		return fmt.Errorf("the rank p = %d exceeds the size n = %d: lower p or raise n", g.P, g.N)
	case !(g.Beta > 0):
		return fmt.Errorf("β must be positive, or inf for gradient descent, not %g", g.Beta)
	case g.Beta < minBeta || g.Beta > maxBeta && !math.IsInf(g.Beta, 1):
		return fmt.Errorf("β = %g is beyond double precision: use %g to %g, or inf", g.Beta, minBeta, maxBeta)
	case trait.MetricIndex(g.Metric) < 0:
		return fmt.Errorf("unknown metric %q: use e, bw or flat", g.Metric)
	case g.Metric == Flat && QuadraticRate(g.Energy) == 0:
		return errors.New("the flat baseline needs a quadratic energy: use the metrics e,bw")
	}
	switch t := TraitsOf(g.Energy); {
	case t.Size != 0 && t.Size != g.N:
		return fmt.Errorf("the data make the matrix %d×%[1]d, so n cannot be %d: leave n out", t.Size, g.N)
	case t.Check != nil:
		return t.Check(g.N, g.P)
	}
	return nil
}

// builtIn holds the traits of an exported energy of this package, which its constructor sets.
type builtIn struct{ traits *trait.Energy }

func (b builtIn) ownTraits() *trait.Energy { return b.traits }

// traitsOf returns nil if e is nil, the nil that a constructor of this package
// returns beside its error, or one of its energies that no constructor made. It goes
// by the exact type, because a program's type that embeds a built-in energy gets its
// methods but may have another Eval.
func traitsOf(e Energy) *trait.Energy {
	switch e := e.(type) {
	case nil:
		return nil
	case *Spectral, *Target, *Completion, *Distances:
		if isNil(e) {
			return nil
		}
		return e.(interface{ ownTraits() *trait.Energy }).ownTraits()
	case *trait.Described:
		traits := e.Traits
		traits.Known = cmp.Or(traits.Known, &e.Known)
		return &traits
	}
	return &trait.Energy{Custom: true}
}

// isNil sees a nil pointer inside an interface too.
func isNil[T any](value T) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// TraitsOf returns the properties of e. Its result is an internal type, so it is
// not part of the supported API.
func TraitsOf(e Energy) trait.Energy { return *cmp.Or(traitsOf(e), new(trait.Energy)) }

// WithLabels returns an energy with data, such as a target, with a name for each
// row of X to show on the screen and in saved files.
func WithLabels(e Energy, labels []string) (Energy, error) {
	traits := TraitsOf(e)
	switch {
	case traits.Size == 0:
		return nil, errors.New("only an energy with a matrix of data has rows to label")
	case len(labels) == 0:
		return e, nil
	case len(labels) != traits.Size:
		return nil, fmt.Errorf(wrongLabels, len(labels), traits.Size)
	}
	traits.Labels = slices.Clone(labels)
	return &trait.Described{Name: fmt.Sprint(e), Func: e.Eval, Traits: traits}, nil
}

const wrongLabels = "there are %d labels for %d rows"

// Package theory says what a sampler should find: the law of the observable D,
// and the exact values of some integrals. It shares no code with the samplers,
// so that each checks the other.
package theory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/law/spectrum"
)

// Kind says how a law is known.
type Kind string

// The kinds of law.
const (
	ClosedForm  Kind = "closed-form"
	Quadrature  Kind = "quadrature"
	Approximate Kind = "approximate"
	Reference   Kind = "reference" // a long run of an exact sampler; never made by this package
)

// The reasons why [LawOf] returns no law.
var (
	// ErrNoFormula means that the law may exist, but only sampling can find it.
	ErrNoFormula = errors.New("no formula gives this law")
	// ErrImproper means that the energy has no Gibbs law.
	ErrImproper = spectrum.ErrImproper
	// ErrDescent means that β is infinite.
	ErrDescent = errors.New("at β = ∞ this is gradient descent, which samples nothing")
)

// Law is the distribution of D. It is safe for concurrent use.
type Law struct {
	Kind Kind
	// CDF returns the probability that D ≤ d.
	CDF func(d float64) float64
	// Error estimates the largest error of CDF. It is NaN where it is unknown.
	Error float64
}

// LawOf returns the law of D under g:
//
//   - for a quadratic energy a‖X‖²/2, aβD² is χ² with N degrees of freedom,
//     or N/2 under the Bures-Wasserstein metric;
//   - for another spectral energy and p ≤ 3, a p-fold integral;
//   - for a PSD target of rank p with λ_p·√β ≥ 100n, βD² is close to χ²(N).
func LawOf(ctx context.Context, g energy.Gibbs) (Law, error) {
	if err := g.Validate(); err != nil {
		return Law{}, err
	}
	if math.IsInf(g.Beta, 1) {
		return Law{}, ErrDescent
	}
	switch e := energy.TraitsOf(g.Energy); {
	case e.Rate > 0:
		return Law{Kind: ClosedForm, CDF: scaledChi(e.Rate*g.Beta, degreesOfFreedom(g))}, nil
	case e.Phi != nil:
		law, err := integrate(ctx, spectrum.New(g), g.P)
		if errors.Is(err, spectrum.ErrUnresolved) {
			err = fmt.Errorf("%w: %w", ErrNoFormula, err)
		}
		return law, err
	case e.InX:
		return Law{}, cmp.Or(checkTails(g), ErrNoFormula)
	case e.Nearest != nil:
		// The residual adds to D², so it must vanish beside the noise.
		near, root := e.Nearest(g.P), math.Sqrt(g.Beta)
		if near.Values[g.P-1]*root >= 100*float64(g.N) && near.Residual*root < 0.01 {
			return Law{Kind: Approximate, CDF: scaledChi(g.Beta, float64(g.Dimension())), Error: math.NaN()}, nil
		}
	}
	return Law{}, ErrNoFormula
}

// degreesOfFreedom returns the power of the radius with which the volume of a
// ball ‖X‖ ≤ r grows: N for the embedded metric, and N/2 for Bures-Wasserstein.
func degreesOfFreedom(g energy.Gibbs) float64 {
	if g.Metric == energy.Flat {
		return float64(g.Dimension())
	}
	power, pairDegree := trait.MetricOf(g.Metric).EigenvaluePowers(g.N, g.P)
	return float64(g.P) * (power + float64(g.P-1)/2*pairDegree)
}

// Above manyDegrees of freedom the series of the incomplete gamma function stops
// short, by up to 3e-6, while the normal form is off by under 0.01/freedom.
const manyDegrees = 2e6

// scaledChi returns the CDF of D when precision·D² is χ²(freedom).
func scaledChi(precision, freedom float64) func(float64) float64 {
	return func(d float64) float64 {
		switch x := precision * d * d / 2; {
		case d <= 0 || x == 0:
			return 0
		case math.IsInf(x, 1):
			return 1
		case freedom > manyDegrees: // the cube root is normal (Wilson and Hilferty)
			return math.Erfc((1-2/(9*freedom)-math.Cbrt(2*x/freedom))*math.Sqrt(9*freedom)/2) / 2
		default:
			return mathext.GammaIncReg(freedom/2, x)
		}
	}
}

// Quantile returns the d at which the CDF reaches the probability.
func (l Law) Quantile(probability float64) float64 {
	low, high := -700.0, 700.0
	for range 64 {
		if middle := (low + high) / 2; l.CDF(math.Exp(middle)) < probability {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Exp(high)
}

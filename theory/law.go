// Package theory computes what a sampler should find: the law of the observable D,
// and the exact values of some integrals. It shares no code with the samplers,
// so that each checks the other.
package theory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/law/spectrum"
	"conewalk/internal/numeric/gauss"
)

// Kind says how a law was obtained.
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

// Integrand is f = Dᵏ exp(−αDᵐ/m). Under a quadratic energy the mean of
// f·exp(βE) is ∫f dV / ∫exp(−βE) dV, which has a closed form.
type Integrand struct {
	K, M, Alpha float64
}

// Integral is an integrand under one Gibbs law.
type Integral struct {
	f                  Integrand
	precision, freedom float64
}

// NewIntegral returns the integral of f under g, if it is finite and known.
func NewIntegral(f Integrand, g energy.Gibbs) (Integral, error) {
	in := Integral{f, energy.QuadraticRate(g.Energy) * g.Beta, degreesOfFreedom(g)}
	switch {
	case energy.QuadraticRate(g.Energy) == 0:
		return Integral{}, errors.New("the integral is known only for a quadratic energy")
	case math.IsInf(g.Beta, 1):
		return Integral{}, ErrDescent
	case !(f.M > 0 && f.Alpha > 0 && f.K > -in.freedom):
		return Integral{}, fmt.Errorf("the integral is infinite: it needs m > 0, α > 0 and k > %g", -in.freedom)
	case !(math.Abs(in.LogExact()) < 1e12):
		return Integral{}, errors.New("the integral is beyond double precision: use moderate k, m and α")
	}
	return in, nil
}

// LogExact returns the logarithm of the mean,
//
//	(1/m)(α/m)^(−(k+d)/m) Γ((k+d)/m) / (½(β/2)^(−d/2) Γ(d/2))
//
// where βD² is χ²(d). The mean itself underflows in high dimension.
func (in Integral) LogExact() float64 {
	f, shape := in.f, (in.f.K+in.freedom)/in.f.M
	above, _ := math.Lgamma(shape)
	below, _ := math.Lgamma(in.freedom / 2)
	return math.Log(2/f.M) - shape*math.Log(f.Alpha/f.M) + above + in.freedom/2*math.Log(in.precision/2) - below
}

// LogWeight returns log(f·exp(βE)) at D = d.
func (in Integral) LogWeight(d float64) float64 {
	return in.f.K*math.Log(d) - in.f.Alpha*math.Pow(d, in.f.M)/in.f.M + in.precision*d*d/2
}

// FiniteVariance reports whether the weights have a finite variance. Without
// one, the error does not fall as the square root of the number of draws.
func (in Integral) FiniteVariance() bool {
	f := in.f
	return 2*f.K+in.freedom > 0 && (f.M > 2 || f.M == 2 && f.Alpha > in.precision/2)
}

// The rays that [checkTails] follows.
const (
	rayDirections = 4
	rayFactor     = 4    // between the eigenvalues of one point and the next
	rayPoints     = 100  // which reach 1e±60
	overflowing   = 1e50 // an energy this far below zero is on its way to −∞
)

// checkTails looks for a sign that exp(−βE) has no finite integral. It scales one
// eigenvalue, or all, towards infinity and towards zero, in a few random directions.
// If the mass between one scale and the next does not fall in the end, the sum of
// those masses is infinite. It misses an energy that fails only in special directions.
func checkTails(g energy.Gibbs) error {
	power, pairDegree := trait.MetricOf(g.Metric).EigenvaluePowers(g.N, g.P)
	random, y := gauss.New(0, 0), mat.NewDense(g.N, g.P, nil)
	for range rayDirections {
		random.Fill(y.RawMatrix().Data, 1/math.Sqrt(float64(g.N)))
		for _, count := range []int{g.P, 1} {
			k := float64(count)
			shrinking := k*power + pairDegree*k*(k-1)/2 // the power of the scale in the volume
			if massPersists(g, y, count, rayFactor, shrinking+pairDegree*k*(float64(g.P)-k)) {
				return fmt.Errorf("%w, because E rises too slowly as X grows; add a term that grows faster than the rest, such as norm(X)^2, or raise β if E grows like a logarithm", ErrImproper)
			}
			if massPersists(g, y, count, 1.0/rayFactor, shrinking) {
				return fmt.Errorf("%w, because E falls too fast as an eigenvalue nears 0; add a term that rises there, or lower β if E falls like a logarithm", ErrImproper)
			}
		}
	}
	return nil
}

// massPersists scales the first count columns of y again and again.
func massPersists(g energy.Gibbs, y *mat.Dense, count int, factor, volumePower float64) bool {
	y, grad := mat.DenseCopyOf(y), mat.NewDense(g.N, g.P, nil)
	scaled := y.Slice(0, g.N, 0, count).(*mat.Dense)
	before, last := math.NaN(), math.NaN()
	for range rayPoints {
		scaled.Scale(math.Sqrt(factor), scaled)
		before, last = last, g.Energy.Eval(grad, y)
		if before < -overflowing && math.IsInf(last, 0) {
			return true
		}
	}
	const rounding = 1e-9 // a mass that stays the same sums to infinity too
	return volumePower*math.Log(factor)-g.Beta*(last-before) > -rounding
}

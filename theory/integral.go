package theory

import (
	"errors"
	"fmt"
	"math"

	"conewalk/energy"
)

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

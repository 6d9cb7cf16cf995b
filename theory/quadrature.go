package theory

import (
	"context"
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"conewalk/internal/law/spectrum"
)

const (
	maxQuadratureRank = 3
	wantedError       = 1e-7
	tolerableError    = 1e-4
	// narrowestWell is the share of the support under which the nodes could all
	// miss one well of several.
	narrowestWell = 0.05
)

// integrate finds the law of ρ = ‖λ‖ on ever finer rules, until two agree.
func integrate(ctx context.Context, d spectrum.Density, p int) (Law, error) {
	support, err := d.Support()
	if err != nil {
		return Law{}, err
	}
	if p > maxQuadratureRank {
		return Law{}, ErrNoFormula
	}
	// Rounding in βφ would show in the density.
	size := math.Abs(d.LogBoltzmann(support.Peak))
	if support.Narrowest < narrowestWell || size > 1e9 {
		return Law{}, spectrum.ErrUnresolved
	}
	var coarse *radialLaw
	gap := math.Inf(1)
	for _, nodes := range []int{24, 34, 48, 68} {
		fine, err := newRadialLaw(ctx, radialDensity(d, directions(d, support, p, nodes), p), support.Low, support.High*math.Sqrt(float64(p)))
		if err != nil {
			return Law{}, err
		}
		if coarse != nil {
			gap = fine.distance(coarse) + fine.truncation
		}
		coarse = fine
		if gap < wantedError {
			break
		}
	}
	if !(gap < tolerableError) {
		return Law{}, spectrum.ErrUnresolved
	}
	// Both rules round alike, so their gap does not show it.
	rounding := 1e-16 * float64(p) * (size + d.Power*(1+math.Abs(math.Log(support.Peak))))
	return Law{Kind: Quadrature, CDF: coarse.cdf, Error: gap + rounding}, nil
}

// direction is a node on the unit sphere of ordered eigenvalues.
type direction struct {
	omega     [maxQuadratureRank]float64
	logWeight float64
}

// directions returns a Gauss rule for ω ∝ (1, t₁², t₁²t₂², …). Ordering removes
// the kinks of |λᵢ−λⱼ|, and the squares absorb half-integer powers. A sharp
// peak narrows the range of t through the support.
func directions(d spectrum.Density, s spectrum.Support, p, nodes int) []direction {
	ts, weights := make([]float64, nodes), make([]float64, nodes)
	quad.Legendre{}.FixedLocations(ts, weights, math.Sqrt(s.Low/s.High), 1)
	rule := []direction{{omega: [maxQuadratureRank]float64{1}}}
	for axis := 1; axis < p; axis++ {
		var extended []direction
		for _, node := range rule {
			for i, t := range ts {
				next := node
				next.omega[axis] = node.omega[axis-1] * t * t
				next.logWeight += math.Log(2 * weights[i] / t) // d log r = 2 dt/t
				if next.omega[axis] > s.Low/s.High {
					extended = append(extended, next)
				}
			}
		}
		rule = extended
	}
	for k := range rule {
		omega := rule[k].omega[:p]
		length := 0.0
		for _, w := range omega {
			length = math.Hypot(length, w)
		}
		for i := range omega {
			omega[i] /= length
			rule[k].logWeight += d.Power * math.Log(omega[i])
			for _, larger := range omega[:i] {
				rule[k].logWeight += d.LogPair(larger, omega[i])
			}
		}
	}
	return rule
}

// radialDensity returns the log density of log ρ, up to a constant.
func radialDensity(d spectrum.Density, rule []direction, p int) func(float64) float64 {
	degree := float64(p)*d.Power + float64(p*(p-1)/2)*d.PairDegree
	terms := make([]float64, len(rule))
	return func(logRho float64) float64 {
		rho, top := math.Exp(logRho), math.Inf(-1)
		for k, node := range rule {
			term := node.logWeight
			for _, w := range node.omega[:p] {
				term += d.LogBoltzmann(rho * w)
			}
			terms[k], top = term, max(top, term)
		}
		sum := 0.0
		for _, term := range terms {
			if term > top-40 {
				sum += math.Exp(term - top)
			}
		}
		return degree*logRho + top + math.Log(sum)
	}
}

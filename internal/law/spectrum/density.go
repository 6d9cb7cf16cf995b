// Package spectrum describes the joint density of the eigenvalues under a
// spectral energy: where it lives, and where it peaks.
package spectrum

import (
	"math"
	"slices"

	"conewalk/energy"
	"conewalk/internal/base/trait"
)

// Density is exp(−βΣφ(λᵢ)) times the volume of the metric:
//
//	embedded:           Π_{i<j} |λᵢ−λⱼ| · Π λᵢ^(n−p)
//	Bures-Wasserstein:  Π_{i<j} |λᵢ−λⱼ|/√(λᵢ+λⱼ) · Π λᵢ^((n−p−1)/2)
//
// Its methods take log λᵢ as the coordinates, which adds one to each power.
type Density struct {
	phi  func(lambda float64) (value, slope float64)
	beta float64
	p    int
	// Power is the exponent of each λᵢ.
	Power float64
	// PairDegree is the degree of the factor of each pair.
	PairDegree float64
}

// New returns the density of g, whose energy is spectral and whose β is finite.
func New(g energy.Gibbs) Density {
	d := Density{phi: energy.TraitsOf(g.Energy).Phi, beta: g.Beta, p: g.P}
	d.Power, d.PairDegree = trait.MetricOf(g.Metric).EigenvaluePowers(g.N, g.P)
	return d
}

// LogBoltzmann returns −βφ(λ). Where φ is undefined the density is zero.
func (d Density) LogBoltzmann(lambda float64) float64 {
	value, _ := d.phi(lambda)
	if math.IsNaN(value) {
		return math.Inf(-1)
	}
	return -d.beta * value
}

// LogPair returns the logarithm of the factor of two eigenvalues.
func (d Density) LogPair(a, b float64) float64 {
	switch gap := math.Abs(a - b); d.PairDegree {
	case 1:
		return math.Log(gap)
	case 0.5: // spares a logarithm
		return math.Log(gap / math.Sqrt(a+b))
	default:
		return math.Log(gap) + (d.PairDegree-1)*math.Log(a+b)
	}
}

// LogConditional returns the log density with l in place of the i-th eigenvalue,
// less the terms that do not depend on it.
func (d Density) LogConditional(lambda []float64, i int, l float64) float64 {
	sum := d.LogBoltzmann(l) + d.Power*math.Log(l)
	for j, other := range lambda {
		if j != i {
			sum += d.LogPair(l, other)
		}
	}
	return sum
}

// Mode returns the eigenvalues, descending, at a peak of the density, by a
// compass search from the peak of the support.
func (d Density) Mode(s Support) []float64 {
	lambda, reach := make([]float64, d.p), make([]float64, d.p)
	width := min(math.Log(s.High/s.Low)/20, 1)
	for i := range lambda {
		lambda[i], reach[i] = s.Peak*math.Exp(-width*float64(i)/float64(d.p)), width
	}
	for range 50 {
		for i, l := range lambda {
			if tried := l * math.Exp(reach[i]); d.LogConditional(lambda, i, tried) > d.LogConditional(lambda, i, l) {
				lambda[i], reach[i] = tried, 1.3*reach[i]
			} else {
				reach[i] *= -0.75
			}
		}
	}
	slices.Sort(lambda)
	slices.Reverse(lambda)
	return lambda
}

// Package spectrum describes the joint density of the eigenvalues under a
// spectral energy: where it lives, and where it peaks.
package spectrum

import (
	"errors"
	"fmt"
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
	return math.Log(math.Abs(a-b) * math.Pow(a+b, d.PairDegree-1))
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

// The reasons why a density has no support.
var (
	ErrImproper   = errors.New("this energy has no Gibbs law: exp(−βE) does not have a finite integral")
	ErrUnresolved = errors.New("the eigenvalue density is beyond double precision")

	errUndefined = fmt.Errorf("%w: the energy is undefined or overflows at every positive eigenvalue; correct the formula", ErrUnresolved)
	errTooWide   = fmt.Errorf("%w: it reaches past 1e±100; rescale the energy, or add a term that rises there, such as -log(l) or l", ErrUnresolved)
	errTooSharp  = fmt.Errorf("%w: its peak is too narrow; lower β", ErrUnresolved)
)

// depth is how far under its peak, in logarithms, a density is negligible.
const depth = 36

// Support is the interval that holds every eigenvalue, unless many crowd one well.
type Support struct {
	Low, Peak, High float64
	// Narrowest is the width of the thinnest well as a share of High − Low.
	Narrowest float64

	landscape landscape
}

// Wells returns the number of wells, the empty ones included.
func (s Support) Wells() int { return len(s.landscape.basins) }

// Support scans the density of one eigenvalue. The pair factors push the
// largest one up by no more than a known power, and the smallest one down.
func (d Density) Support() (Support, error) {
	l := d.landscape()
	smallest, err := d.extent(l, 0)
	if err != nil {
		return Support{}, err
	}
	s, err := d.extent(l, l.push)
	s.Low, s.Narrowest = min(s.Low, smallest.Low), min(s.Narrowest, smallest.Narrowest)
	return s, err
}

// extent finds where the landscape, tilted by λ^push, is within depth of its peak.
func (d Density) extent(l landscape, push float64) (Support, error) {
	f := d.logDensity(d.Power + push)
	var summits Profile
	for _, i := range l.knots.Summits(push, maxSummits) {
		at := l.knots[i].U
		summits = append(summits, summitBetween(f, l.knots[i-1].U, Knot{at, f(at)}, l.knots[i+1].U))
	}
	best := slices.MaxFunc(append(Profile{{Height: math.Inf(-1)}}, summits...), byHeight)
	floor := best.Height - depth
	open := func(end float64) bool { return !(f(end) < floor) }
	rising := func(end float64) bool { return open(end) && f(end) > f(end*0.9)-1e-6 }
	switch {
	case math.IsInf(l.top.Height, 1) || rising(-scanLimit) || rising(scanLimit):
		return Support{}, ErrImproper
	case math.IsInf(l.top.Height, -1):
		return Support{}, errUndefined
	case open(-scanLimit) || open(scanLimit):
		return Support{}, errTooWide
	}
	s := Support{Low: math.Inf(1), Peak: math.Exp(best.U), Narrowest: math.Inf(1), landscape: l}
	wells := 0
	sharpest := math.Inf(1) // in log λ
	for _, top := range summits {
		if top.Height >= floor {
			low, high := math.Exp(descend(f, top.U, -1, floor)), math.Exp(descend(f, top.U, 1, floor))
			s.Low, s.High, s.Narrowest = min(s.Low, low), max(s.High, high), min(s.Narrowest, high-low)
			// A spike on a broad slope is as wide as the slope by that measure, so
			// take its width from its tip too: a parabola is 19 times as wide at depth.
			sharpest = min(sharpest, 19*(descend(f, top.U, 1, top.Height-0.1)-descend(f, top.U, -1, top.Height-0.1)))
			wells++
		}
	}
	s.Narrowest /= s.High - s.Low
	if wells > 1 {
		s.Narrowest = min(s.Narrowest, sharpest/min(math.Log(s.High/s.Low), 4))
	}
	return s, nil
}

// Above returns the eigenvalue over lambda at which the density of one, pushed
// up by all the others, has fallen by a factor exp(drop).
func (d Density) Above(lambda, drop float64) float64 {
	f, from := d.logDensity(d.Power+d.PairDegree*float64(d.p-1)), math.Log(lambda)
	return math.Exp(descend(f, from, 1, f(from)-drop))
}

// logDensity returns that of λ^power·exp(−βφ), as a function of log λ.
func (d Density) logDensity(power float64) func(float64) float64 {
	return func(u float64) float64 { return d.LogBoltzmann(math.Exp(u)) + power*u }
}

// descend walks from a summit in a direction to where f falls to the floor.
func descend(f func(float64) float64, from, direction, floor float64) float64 {
	inside, outside := 0.0, 1e-9
	for f(from+direction*outside) > floor && outside < 2*scanLimit {
		inside, outside = outside, min(2*outside, outside+1)
	}
	for range 30 {
		if middle := (inside + outside) / 2; f(from+direction*middle) > floor {
			inside = middle
		} else {
			outside = middle
		}
	}
	return from + direction*outside
}

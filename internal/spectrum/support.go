package spectrum

import (
	"errors"
	"math"
)

// The reasons why a density has no support.
var (
	ErrImproper   = errors.New("this energy has no Gibbs law: exp(−βE) does not have a finite integral")
	ErrUnresolved = errors.New("the eigenvalue density is too wide or too sharp to integrate")
)

const (
	// depth is how far under its peak, in logarithms, a density is negligible.
	depth = 36
	// The scan covers λ from e^−scanLimit to e^scanLimit, about 1e±100.
	scanLimit = 230
	scanStep  = 1.0 / 16
)

// Support is the interval that holds every eigenvalue.
type Support struct {
	Low, Peak, High float64
	// Narrowest is the width of the thinnest well as a share of High − Low.
	Narrowest float64
}

// Support scans the density of one eigenvalue. The pair factors push the
// largest one up by no more than a known power, and the smallest one down.
func (d Density) Support() (Support, error) {
	smallest, err := d.scan(d.Power)
	if err != nil {
		return Support{}, err
	}
	s, err := d.scan(d.Power + d.PairDegree*float64(d.p-1))
	s.Low = min(s.Low, smallest.Low)
	return s, err
}

// scan finds where λ^power·exp(−βφ) is within depth of its peak.
func (d Density) scan(power float64) (Support, error) {
	f := d.logDensity(power)
	type summit struct{ at, height float64 }
	var summits []summit
	best := summit{height: math.Inf(-1)}
	before, here := f(-scanLimit), f(-scanLimit+scanStep)
	for u := -scanLimit + scanStep; u < scanLimit; u += scanStep {
		after := f(u + scanStep)
		if math.IsInf(here, 1) {
			return Support{}, ErrImproper
		}
		if here > before && here >= after && len(summits) < 1000 {
			at := climb(f, u)
			summits = append(summits, summit{at, f(at)})
			if f(at) > best.height {
				best = summit{at, f(at)}
			}
		}
		before, here = here, after
	}
	floor := best.height - depth
	open := func(end float64) bool { return !(f(end) < floor) }
	rising := func(end float64) bool { return open(end) && f(end) > f(end*0.9)-1e-6 }
	switch {
	case rising(-scanLimit) || rising(scanLimit):
		return Support{}, ErrImproper
	case open(-scanLimit) || open(scanLimit):
		return Support{}, ErrUnresolved
	}
	s := Support{Low: math.Inf(1), Peak: math.Exp(best.at), Narrowest: math.Inf(1)}
	for _, top := range summits {
		if top.height >= floor {
			low, high := math.Exp(descend(f, top.at, -1, floor)), math.Exp(descend(f, top.at, 1, floor))
			s.Low, s.High, s.Narrowest = min(s.Low, low), max(s.High, high), min(s.Narrowest, high-low)
		}
	}
	s.Narrowest /= s.High - s.Low
	return s, nil
}

// Below returns the eigenvalue under lambda at which the density of one has
// fallen by a factor exp(drop).
func (d Density) Below(lambda, drop float64) float64 {
	f, from := d.logDensity(d.Power), math.Log(lambda)
	return math.Exp(descend(f, from, -1, f(from)-drop))
}

// logDensity returns that of λ^power·exp(−βφ), as a function of log λ.
func (d Density) logDensity(power float64) func(float64) float64 {
	return func(u float64) float64 { return d.LogBoltzmann(math.Exp(u)) + power*u }
}

// climb refines a summit of the scan. It never steps down, even beside a wall.
func climb(f func(float64) float64, at float64) float64 {
	for reach := scanStep / 2; reach > 1e-12; reach /= 2 {
		for _, tried := range []float64{at - reach, at + reach} {
			if f(tried) > f(at) {
				at = tried
			}
		}
	}
	return at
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

// Package laws finds what a job should converge to: by a formula where there is
// one, and by a reference run where there is not.
package laws

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"conewalk/internal/law/fits"
	"conewalk/internal/law/observable"
	"conewalk/internal/law/spectrum"
	"conewalk/theory"
)

// Law is the law of D as far as it is known, with those of the other observables.
// The zero value is still pending.
type Law struct {
	theory.Law
	// Low and High enclose all but a thousandth of it.
	Low, High float64
	Moments   Moments
	// Missing says why there is no law.
	Missing error
	// Final says that no better law will follow.
	Final bool

	Others map[observable.Name]Law
	// Layout says in which wells the eigenvalues of a spectral energy lie.
	Layout spectrum.Layout
	// Fits holds the local minima that matter, the heaviest first, if several were weighed.
	Fits []fits.Fit
	// Early says that only a formula has been asked so far, and sampling will add to it.
	Early bool
}

// Tail is the mass that lies under Low, and above High.
const Tail = 0.0005

func knownLaw(law theory.Law) Law {
	return Law{Law: law, Low: law.Quantile(Tail), High: law.Quantile(1 - Tail), Moments: momentsOf(law)}
}

func sampledLaw(cdf func(float64) float64, bound float64) Law {
	return knownLaw(theory.Law{Kind: theory.Reference, CDF: cdf, Error: bound})
}

// Of returns the law of one of the observables that [observable.Of] lists.
func (l Law) Of(name observable.Name) Law {
	if name == observable.D {
		return l
	}
	other, listed := l.Others[name]
	if !listed {
		other.Missing = l.Missing
	}
	other.Final = l.Final
	return other
}

// Pending reports whether the law is still being worked out.
func (l Law) Pending() bool { return !l.Known() && l.Missing == nil }

// Known reports whether there is a CDF.
func (l Law) Known() bool { return l.CDF != nil }

// Reason says why there is no CDF.
func (l Law) Reason() string {
	if l.Missing == nil {
		return "working out the law…"
	}
	return l.Missing.Error()
}

// Name says in words how far the law can be trusted.
func (l Law) Name() string {
	if l.Kind == theory.Approximate || l.Kind == theory.Reference {
		return string(l.Kind) + " law"
	}
	return "exact law"
}

// Widen adds the law's own error to a noise band.
func (l Law) Widen(band float64) float64 {
	switch {
	case l.Kind == theory.Reference: // independent noise at the same level
		return math.Hypot(band, l.Error)
	case l.Error > 0:
		return band + l.Error
	}
	return band
}

// Moments are those of a law. They are zero where they are unknown.
type Moments struct{ Mean, SD, Kurtosis float64 }

// momentsOf integrates a CDF over pieces, which it splits until each is narrow
// for its mass and its distance from the centre.
func momentsOf(law theory.Law) Moments {
	const tail, fineness = 1e-9, 3e-5
	centre := law.Quantile(0.5)
	unit := (law.Quantile(0.9) - law.Quantile(0.1)) / 2
	low, high := law.Quantile(tail), law.Quantile(1-tail)
	if !(unit > 0 && high < 1e4*(centre+unit)) { // the tail is too heavy to have moments worth the name
		return Moments{}
	}
	// A far well with little mass sets the SD, by Chebyshev's bound. In units of
	// the main well's width, the gap would be cut into millions of pieces.
	for share := 0.01; share > tail; share /= 100 {
		unit = max(unit, math.Sqrt(share)*max(centre-law.Quantile(share), law.Quantile(1-share)-centre))
	}
	var xs, masses []float64 // of the pieces, where x is (D − centre)/unit
	var add func(from, to, below, upTo float64, depth int)
	add = func(from, to, below, upTo float64, depth int) {
		middle, mass := (from+to)/2, upTo-below
		x, width := (middle-centre)/unit, (to-from)/unit
		if reach := 1 + math.Abs(x) + width; depth < 60 && mass*width*width*reach*reach > fineness {
			half := law.CDF(middle)
			add(from, middle, below, half, depth+1)
			add(middle, to, half, upTo, depth+1)
			return
		}
		xs, masses = append(xs, x), append(masses, mass)
	}
	add(low, high, law.CDF(low), law.CDF(high), 0)
	variance := stat.Moment(2, xs, masses)
	return Moments{centre + unit*stat.Mean(xs, masses), unit * math.Sqrt(variance), stat.Moment(4, xs, masses) / (variance * variance)}
}

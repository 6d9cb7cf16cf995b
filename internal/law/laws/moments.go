package laws

import (
	"math"

	"conewalk/theory"
)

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
	var sums [5]float64 // of the powers of (x − centre)/unit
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
		for k := range sums {
			sums[k] += mass
			mass *= x
		}
	}
	add(low, high, law.CDF(low), law.CDF(high), 0)
	mean, second, third, fourth := sums[1]/sums[0], sums[2]/sums[0], sums[3]/sums[0], sums[4]/sums[0]
	variance := second - mean*mean
	central := fourth - 4*mean*third + 6*mean*mean*second - 3*mean*mean*mean*mean
	return Moments{centre + unit*mean, unit * math.Sqrt(variance), central / (variance * variance)}
}

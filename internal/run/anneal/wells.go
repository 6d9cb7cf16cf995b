package anneal

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/law/spectrum"
	"conewalk/internal/numeric/descent"
)

// The grid on which φ is read, and how many of its lowest wells are looked into.
const decades, perDecade, maxWells = 30, 100, 8

// wells describes the lowest wells of a φ that has several.
type wells struct {
	low, high float64 // eigenvalues that enclose them
	gap       float64 // from the lowest to the next that is higher, or +Inf
}

// profile is φ, with +Inf where it is undefined.
type profile func(lambda float64) float64

// surveyWells reads φ on a grid. The heat is the highest barrier between one of
// its lowest wells and the lowest, or with one well the height of its side.
func surveyWells(phi func(float64) (float64, float64), p int) (landscape, error) {
	at := profile(func(l float64) float64 {
		if value, _ := phi(l); !math.IsNaN(value) {
			return value
		}
		return math.Inf(1)
	})
	// The scan begins with a wall at λ = 0, so that a φ that is lowest there has a well.
	const first = 1
	grid := floats.Span(make([]float64, 2*decades*perDecade+1), math.Log(math.Pow10(-decades)), math.Log(math.Pow10(decades)))
	scan := slices.Insert(spectrum.Scan(func(u float64) float64 { return -at(math.Exp(u)) }, grid), 0, spectrum.Knot{Height: math.Inf(-1)})
	best := scan.Top()
	lowest := -scan[best].Height
	if err := at.checkEnds(lowest, -scan[len(scan)-1].Height, best == first); err != nil {
		return landscape{}, err
	}
	side := at(2*math.Exp(scan[best].U)) - lowest
	if best == first {
		side = at(1) - lowest
	}
	// Only rounding makes a barrier or a gap that is far lower than the side.
	rounding := 1e-9 * side
	if !(rounding < math.Inf(1)) {
		rounding = 0
	}
	land, found, floors := landscape{phi: at}, wells{low: math.Inf(1), gap: math.Inf(1)}, []float64{}
	for _, well := range scan.Summits(0, maxWells) {
		bottom := at.bottom(math.Exp(scan[well].U))
		if at.isPole(bottom, -scan[well].Height) {
			return landscape{}, fmt.Errorf("%w: it decreases without bound as an eigenvalue nears %.6g; remove the pole there", ErrNoMinimum, bottom)
		}
		if floors = append(floors, at(bottom)); at(bottom) == floats.Min(floors) {
			land.bottom = bottom
		}
		barrier := scan[well].Height - scan[scan.Pass(well, best)].Height
		if !math.IsInf(barrier, 1) {
			land.heat = max(land.heat, barrier)
		}
		if barrier > rounding {
			land.wells = &found
		}
		if barrier > rounding || well == best {
			found.low, found.high = min(found.low, bottom/2), max(found.high, 2*bottom)
		}
	}
	least := floats.Min(floors)
	for _, floor := range floors {
		if floor-least > rounding {
			found.gap = min(found.gap, floor-least)
		}
	}
	land.attainable, land.barrier = float64(p)*least, land.heat > max(rounding, 0)
	if !land.barrier {
		land.heat = side
	}
	return land, nil
}

// checkEnds refuses a φ that is lowest at an end of the grid, and still falling.
func (at profile) checkEnds(least, last float64, lowestAtZero bool) error {
	switch nearZero := at(1e-150) - at(1e-300); {
	case math.IsInf(least, 1):
		return errors.New("the energy is undefined at every positive eigenvalue: correct the formula")
	case math.IsInf(at(1e-300), -1) || lowestAtZero && nearZero > 0 && nearZero >= at(1e-75)-at(1e-150):
		return fmt.Errorf("%w: it decreases without bound as an eigenvalue nears 0; add a term that increases there", ErrNoMinimum)
	case last <= least:
		return fmt.Errorf("%w: it keeps decreasing as an eigenvalue grows; add a term that increases, such as l^2", ErrNoMinimum)
	}
	return nil
}

// bottom walks down from l, in steps no longer than the grid's, to the last digit.
func (at profile) bottom(l float64) float64 {
	const maxMoves = 1000
	least, reach := at(l), math.Ln10/perDecade
	for moves := 0; reach > 1e-17 && moves < maxMoves; moves++ {
		from := l
		for _, tried := range []float64{l - reach*l, l + reach*l} {
			if value := at(tried); value < least {
				l, least = tried, value
			}
		}
		if l == from {
			reach /= 2
		}
	}
	return l
}

// settle takes each eigenvalue of an end to the bottom of its well. A descent by
// gradients stops short where that is a kink or a wall.
func (at profile) settle(e end) end {
	u, lambda, _ := descent.Axes(e.factor)
	total := 0.0
	for i, l := range lambda {
		lambda[i] = at.bottom(l)
		total += at(lambda[i])
	}
	if total < e.Energy {
		e.Energy, e.Converged, e.factor = total, true, descent.Factor(u, lambda)
	}
	return e
}

// isPole reports whether φ falls at least as a logarithm does on the way to l,
// to well under the value that the grid saw.
func (at profile) isPole(l, seen float64) bool {
	if math.IsInf(at(l), -1) {
		return true
	}
	return slices.ContainsFunc([]float64{-l, l}, func(side float64) bool {
		far, near, nearer, nearest := at(l+1e-4*side), at(l+1e-7*side), at(l+1e-10*side), at(l+1e-13*side)
		rounding := 1e-9 * max(math.Abs(nearest), math.Abs(at(l+side/2)))
		if math.IsInf(rounding, 1) {
			rounding = 1e-9 * math.Abs(nearest)
		}
		drop := nearer - nearest
		return far > near && near > nearer && drop > 0.9*(near-nearer) && drop > rounding && nearest < seen-drop/2
	})
}

// hop returns the factor after Metropolis jumps of single eigenvalues, or nil if
// none was taken. The volume favours large eigenvalues until long after the heat
// has stopped carrying them over a barrier, so diffusion alone freezes in the
// roomiest well and not the lowest. A jump lands anywhere among the wells,
// uniformly in log λ, and is weighed by the Gibbs density.
func (w wells) hop(ctx context.Context, g energy.Gibbs, y *mat.Dense, sweeps int64, random *rand.Rand) *mat.Dense {
	u, lambda, _ := descent.Axes(y)
	density, before := spectrum.New(g), slices.Clone(lambda)
	// A well at zero is found where the heat holds it.
	low, high := max(w.low, 1e-6*w.high), w.high
	for ; sweeps > 0 && ctx.Err() == nil; sweeps-- {
		for i, l := range lambda {
			tried := low * math.Pow(high/low, random.Float64())
			if density.LogConditional(lambda, i, tried)-density.LogConditional(lambda, i, l) > -random.ExpFloat64() {
				lambda[i] = tried
			}
		}
	}
	if slices.Equal(lambda, before) {
		return nil
	}
	return descent.Factor(u, lambda)
}

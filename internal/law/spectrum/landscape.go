package spectrum

import (
	"cmp"
	"math"
	"slices"
)

const (
	// The scan covers λ from e^−scanLimit to e^scanLimit, about 1e±100, and is
	// fine from about 1e−10 to 1e10.
	scanLimit  = 230
	fineLimit  = 24
	fineStep   = 1.0 / 128
	coarseStep = 1.0 / 4
	// ladderRatio spaces the knots that lead away from a summit.
	ladderRatio = 1.15
	maxSummits  = 64
	// leastBarrier is the rise, in logarithms, that separates two wells.
	leastBarrier = 1
	// Below this width in log λ, or above this βφ, rounding shows in the density.
	leastWidth  = 1e-12
	greatestLog = 1e13
)

// knot is the log density of one free eigenvalue at u = log λ.
type knot struct{ u, height float64 }

// basin is the run of knots from first to last around the summit.
type basin struct{ first, summit, last int }

// landscape is the density of one free eigenvalue, λ^Power·exp(−βφ), on knots
// that crowd around each summit as closely as its width demands.
type landscape struct {
	knots  []knot
	basins []basin
	// An eigenvalue can be found only where height + the others' push, which
	// begins at top.u, is above floor.
	top         knot
	push, floor float64
	// resolved says that rounding does not show in the density.
	resolved bool
}

func (d Density) landscape() landscape {
	f := d.logDensity(d.Power)
	l := landscape{knots: make([]knot, 0, 2*fineLimit/fineStep+2*scanLimit/coarseStep+1024)}
	for u := float64(-scanLimit); u <= scanLimit; u += coarseStep {
		l.knots = append(l.knots, knot{u, f(u)})
		for v := u + fineStep; -fineLimit <= u && u < fineLimit && v < u+coarseStep; v += fineStep {
			l.knots = append(l.knots, knot{v, f(v)})
		}
	}
	// The ladder of one summit can reveal another, too close for the scan.
	var climbed []float64
	for range 3 {
		var added []knot
		for _, i := range l.summits(0) {
			if !slices.Contains(climbed, l.knots[i].u) {
				top := summitBetween(f, l.knots[i-1].u, l.knots[i], l.knots[i+1].u)
				climbed = append(climbed, top.u)
				added = appendLadder(appendLadder(append(added, top), f, top, -1), f, top, 1)
			}
		}
		if added == nil {
			break
		}
		l.knots = mergeKnots(l.knots, added)
	}
	l.top = slices.MaxFunc(l.knots, func(a, b knot) int { return cmp.Compare(a.height, b.height) })
	width := max(fall(f, l.top, -1, 1), fall(f, l.top, 1, 1))
	l.resolved = math.Abs(l.top.height) < greatestLog && width > leastWidth*max(1, math.Abs(l.top.u))
	// Eigenvalues that crowd the best well pay about its width for each pair,
	// so a far worse place may still draw one of them.
	others := float64(d.p - 1)
	l.push, l.floor = others*d.PairDegree, l.top.height-depth-others*(2-math.Log(min(width, 1)))
	l.divide()
	return l
}

// summits returns the highest of the knots that are above both neighbours, once
// the landscape is tilted by λ^push.
func (l landscape) summits(push float64) (found []int) {
	height := func(i int) float64 { return l.knots[i].height + push*l.knots[i].u }
	for i := 1; i < len(l.knots)-1; i++ {
		if here := height(i); here > height(i-1) && here >= height(i+1) {
			found = append(found, i)
		}
	}
	slices.SortStableFunc(found, func(a, b int) int { return cmp.Compare(height(b), height(a)) })
	found = found[:min(len(found), maxSummits)]
	slices.Sort(found)
	return found
}

// summitBetween narrows a bracket by golden sections. It never steps down,
// even beside a wall.
func summitBetween(f func(float64) float64, near float64, best knot, far float64) knot {
	const golden = 0.382
	for range 70 {
		if math.Abs(far-best.u) < math.Abs(best.u-near) {
			near, far = far, near
		}
		u := best.u + golden*(far-best.u)
		if height := f(u); height > best.height {
			near, best = best.u, knot{u, height}
		} else {
			far = u
		}
	}
	return best
}

// fall returns, within a factor of 2, how far from a summit f has dropped by so much.
func fall(f func(float64) float64, top knot, direction, drop float64) float64 {
	reach := leastWidth / 64
	for reach < 1 && f(top.u+direction*reach) > top.height-drop {
		reach *= 2
	}
	return reach
}

// appendLadder adds knots at growing distances from a summit, until the scan is as fine.
func appendLadder(knots []knot, f func(float64) float64, top knot, direction float64) []knot {
	step := fineStep
	if math.Abs(top.u) > fineLimit-1 {
		step = coarseStep
	}
	for reach := fall(f, top, direction, 0.02) / 2; reach*(ladderRatio-1) < step; reach *= ladderRatio {
		u := top.u + direction*reach
		knots = append(knots, knot{u, f(u)})
	}
	return knots
}

func mergeKnots(sorted, added []knot) []knot {
	slices.SortFunc(added, func(a, b knot) int { return cmp.Compare(a.u, b.u) })
	i := len(sorted) - 1
	sorted = append(sorted, added...)
	for j := len(added) - 1; j >= 0; {
		if i >= 0 && sorted[i].u > added[j].u {
			sorted[i+j+1] = sorted[i]
			i--
		} else {
			sorted[i+j+1] = added[j]
			j--
		}
	}
	return slices.CompactFunc(sorted, func(a, b knot) bool { return a.u == b.u })
}

// divide cuts the knots into basins at each pass that lies well under the
// summits on both sides.
func (l *landscape) divide() {
	height := func(i int) float64 { return l.knots[i].height }
	for _, summit := range l.summits(0) {
		next := basin{summit: summit, last: len(l.knots) - 1}
		for len(l.basins) > 0 {
			previous := &l.basins[len(l.basins)-1]
			pass := previous.summit
			for i := pass; i < next.summit; i++ {
				if height(i) < height(pass) {
					pass = i
				}
			}
			lower := min(height(previous.summit), height(next.summit))
			if lower-height(pass) > leastBarrier+1e-12*math.Abs(lower) {
				previous.last, next.first = pass, pass
				break
			}
			if height(previous.summit) >= height(next.summit) {
				next.summit = previous.summit
			}
			l.basins = l.basins[:len(l.basins)-1]
		}
		l.basins = append(l.basins, next)
	}
}

// reachable reports whether an eigenvalue can be found at the i-th knot.
func (l landscape) reachable(i int) bool {
	k := l.knots[i]
	return k.height+l.push*max(k.u-l.top.u, 0) > l.floor
}

// reach returns the knots of a basin, less the ends that no eigenvalue visits.
func (l landscape) reach(b basin) []knot {
	first, last := b.first, b.last
	for first < last && !l.reachable(first) && !l.reachable(first+1) {
		first++
	}
	for first < last && !l.reachable(last) && !l.reachable(last-1) {
		last--
	}
	return l.knots[first : last+1]
}

package spectrum

import (
	"cmp"
	"math"
	"slices"
	"sync"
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

// basin is the run of knots from first to last around the summit.
type basin struct{ first, summit, last int }

// landscape is the density of one free eigenvalue, λ^Power·exp(−βφ), on knots
// that crowd around each summit as closely as its width demands.
type landscape struct {
	knots  Profile
	basins []basin
	// An eigenvalue can be found only where height + the others' push, which
	// begins at top.U, is above floor.
	top         Knot
	push, floor float64
	// resolved says that rounding does not show in the density.
	resolved bool
}

var scanGrid = sync.OnceValue(func() (grid []float64) {
	for u := float64(-scanLimit); u <= scanLimit; u += coarseStep {
		grid = append(grid, u)
		for v := u + fineStep; -fineLimit <= u && u < fineLimit && v < u+coarseStep; v += fineStep {
			grid = append(grid, v)
		}
	}
	return grid
})

func (d Density) landscape() landscape {
	f := d.logDensity(d.Power)
	l := landscape{knots: Scan(f, scanGrid())}
	// The ladder of one summit can reveal another, too close for the scan.
	var climbed []float64
	for range 3 {
		var added Profile
		for _, i := range l.knots.Summits(0, maxSummits) {
			if !slices.Contains(climbed, l.knots[i].U) {
				top := summitBetween(f, l.knots[i-1].U, l.knots[i], l.knots[i+1].U)
				climbed = append(climbed, top.U)
				added = appendLadder(appendLadder(append(added, top), f, top, -1), f, top, 1)
			}
		}
		if added == nil {
			break
		}
		l.knots = append(l.knots, added...)
		slices.SortStableFunc(l.knots, func(a, b Knot) int { return cmp.Compare(a.U, b.U) })
		l.knots = slices.CompactFunc(l.knots, func(a, b Knot) bool { return a.U == b.U })
	}
	l.top = l.knots[l.knots.Top()]
	width := max(fall(f, l.top, -1, 1), fall(f, l.top, 1, 1))
	l.resolved = math.Abs(l.top.Height) < greatestLog && width > leastWidth*max(1, math.Abs(l.top.U))
	// Eigenvalues that crowd the best well pay about its width for each pair,
	// so a far worse place may still draw one of them.
	others := float64(d.p - 1)
	l.push, l.floor = others*d.PairDegree, l.top.Height-depth-others*(2-math.Log(min(width, 1)))
	l.divide()
	return l
}

// summitBetween narrows a bracket by golden sections. It never steps down,
// even beside a wall.
func summitBetween(f func(float64) float64, near float64, best Knot, far float64) Knot {
	const golden = 0.382
	for range 70 {
		if math.Abs(far-best.U) < math.Abs(best.U-near) {
			near, far = far, near
		}
		u := best.U + golden*(far-best.U)
		if height := f(u); height > best.Height {
			near, best = best.U, Knot{u, height}
		} else {
			far = u
		}
	}
	return best
}

// fall returns, within a factor of 2, how far from a summit f has dropped by so much.
func fall(f func(float64) float64, top Knot, direction, drop float64) float64 {
	reach := leastWidth / 64
	for reach < 1 && f(top.U+direction*reach) > top.Height-drop {
		reach *= 2
	}
	return reach
}

// appendLadder adds knots at growing distances from a summit, until the scan is as fine.
func appendLadder(knots Profile, f func(float64) float64, top Knot, direction float64) Profile {
	step := fineStep
	if math.Abs(top.U) > fineLimit-1 {
		step = coarseStep
	}
	for reach := fall(f, top, direction, 0.02) / 2; reach*(ladderRatio-1) < step; reach *= ladderRatio {
		u := top.U + direction*reach
		knots = append(knots, Knot{u, f(u)})
	}
	return knots
}

// divide cuts the knots into basins at each pass that lies well under the
// summits on both sides.
func (l *landscape) divide() {
	height := func(i int) float64 { return l.knots[i].Height }
	for _, summit := range l.knots.Summits(0, maxSummits) {
		next := basin{summit: summit, last: len(l.knots) - 1}
		for len(l.basins) > 0 {
			previous := &l.basins[len(l.basins)-1]
			pass := l.knots.Pass(previous.summit, next.summit)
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

// reach returns the knots of a basin, less the ends that no eigenvalue visits.
func (l landscape) reach(b basin) Profile {
	reachable := func(i int) bool { return l.knots[i].Height+l.push*max(l.knots[i].U-l.top.U, 0) > l.floor }
	first, last := b.first, b.last
	for first < last && !reachable(first) && !reachable(first+1) {
		first++
	}
	for first < last && !reachable(last) && !reachable(last-1) {
		last--
	}
	return l.knots[first : last+1]
}

// Knot is the value of a function of one eigenvalue at U = log λ.
type Knot struct{ U, Height float64 }

// Profile is a scan of such a function, by rising U. It is a log density, or −φ,
// so its summits are the wells of φ and its passes are the barriers between them.
type Profile []Knot

// Scan evaluates f on a grid of log λ.
func Scan(f func(u float64) float64, grid []float64) Profile {
	p := make(Profile, len(grid))
	for i, u := range grid {
		p[i] = Knot{u, f(u)}
	}
	return p
}

func byHeight(a, b Knot) int { return cmp.Compare(a.Height, b.Height) }

// Top returns the index of the highest knot.
func (p Profile) Top() int { return slices.Index(p, slices.MaxFunc(p, byHeight)) }

// Summits returns the indices, ascending, of the highest few knots that are above
// both neighbours once the profile is tilted by λ^tilt.
func (p Profile) Summits(tilt float64, most int) (found []int) {
	height := func(i int) float64 { return p[i].Height + tilt*p[i].U }
	for i := 1; i < len(p)-1; i++ {
		if here := height(i); here > height(i-1) && here >= height(i+1) {
			found = append(found, i)
		}
	}
	slices.SortStableFunc(found, func(a, b int) int { return cmp.Compare(height(b), height(a)) })
	found = found[:min(len(found), most)]
	slices.Sort(found)
	return found
}

// Pass returns the index of the lowest knot between two others.
func (p Profile) Pass(a, b int) int {
	between := p[min(a, b) : max(a, b)+1]
	return min(a, b) + slices.Index(between, slices.MinFunc(between, byHeight))
}

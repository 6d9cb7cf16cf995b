package spectrum

import (
	"cmp"
	"slices"
)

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

// Top returns the index of the highest knot.
func (p Profile) Top() (top int) {
	for i, k := range p {
		if k.Height > p[top].Height {
			top = i
		}
	}
	return top
}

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
	pass := min(a, b)
	for i := pass; i <= max(a, b); i++ {
		if p[i].Height < p[pass].Height {
			pass = i
		}
	}
	return pass
}

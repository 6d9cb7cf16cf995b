package fits

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
)

// Entry is a cell of X or, on a map, the distance between two points.
type Entry struct {
	Row, Column int
	OnMap       bool
}

// In returns its value for a factor of rank p, given by rows.
func (e Entry) In(y []float64, p int) float64 {
	a, b := y[e.Row*p:][:p], y[e.Column*p:][:p]
	if e.OnMap {
		return floats.Distance(a, b, 2)
	}
	return floats.Dot(a, b)
}

func (e Entry) at(y *mat.Dense) float64 { return e.In(y.RawMatrix().Data, y.RawMatrix().Cols) }

// slopes stores its derivatives in its two rows of y, one after the other.
func (e Entry) slopes(to []float64, y *mat.Dense) {
	a, b, value := y.RawRowView(e.Row), y.RawRowView(e.Column), e.at(y)
	for k := range a {
		to[k], to[len(a)+k] = b[k], a[k]
		if e.OnMap {
			to[k], to[len(a)+k] = (a[k]-b[k])/value, (b[k]-a[k])/value
		}
	}
}

// longestName leaves room for several names in a message.
const longestName = 24

// Name returns the names of its two rows, or its place in X if they have none.
func (e Entry) Name(energy trait.Energy) string {
	if energy.Labels == nil && !e.OnMap {
		return fmt.Sprintf("X[%d,%d]", e.Column+1, e.Row+1)
	}
	return energy.RowName(e.Column, longestName) + "–" + energy.RowName(e.Row, longestName)
}

// places names what differs between two fits: the cells or, on a map, a few points
// that every changed distance touches. They are picked greedily.
func places(energy trait.Energy, changed []Entry, n int) (names []string) {
	for len(changed) > 0 && energy.Map {
		touches := make([]int, n)
		for _, e := range changed {
			touches[e.Row]++
			touches[e.Column]++
		}
		point := slices.Index(touches, slices.Max(touches))
		names = append(names, energy.RowName(point, longestName))
		changed = slices.DeleteFunc(changed, func(e Entry) bool { return e.Row == point || e.Column == point })
	}
	for _, e := range changed {
		names = append(names, e.Name(energy))
	}
	return names
}

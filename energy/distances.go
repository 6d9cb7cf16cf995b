package energy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/minima"
)

// Distances is the stress of a map, whose points are the rows yᵢ of Y:
//
//	E = ½ Σ (‖yᵢ − yⱼ‖ − dᵢⱼ)² + ‖Σyᵢ‖²/(2n)
//
// The sum is over the known pairs i < j, and the last term holds the map's centre.
type Distances struct{ table }

// NewDistances returns the energy of a copy of the distances d. NaN marks an
// unknown pair, and the known ones must connect all points. The labels are
// optional, and name the points in errors and on the screen.
func NewDistances(d mat.Symmetric, labels ...string) (*Distances, error) {
	t, err := newTable(d, "distance")
	if err != nil {
		return nil, err
	}
	n := t.Size()
	switch {
	case len(labels) > 0 && len(labels) != n:
		return nil, fmt.Errorf(wrongLabels, len(labels), n)
	case n < 2:
		return nil, errors.New("a map needs at least two points")
	}
	name := func(i int) string {
		if len(labels) == 0 || labels[i] == "" {
			return fmt.Sprint("point ", i+1)
		}
		return text.Line(labels[i])
	}
	for i := range n {
		if v := t.At(i, i); v != 0 && !math.IsNaN(v) {
			return nil, fmt.Errorf("the distance from %s to itself is %g, not 0: if these are similarities or covariances, use them as a target", name(i), v)
		}
		t.cells.SetSym(i, i, 0)
		for j := i + 1; j < n; j++ {
			if v := t.At(i, j); v < 0 {
				return nil, fmt.Errorf("the distance from %s to %s is negative (%g): correct it, or leave it empty if it is unknown", name(i), name(j), v)
			}
		}
	}
	if groups := t.groups(); len(groups) > 1 {
		return nil, fmt.Errorf("the known pairs leave the points in %d separate groups, which would drift apart (%s): give a distance between them, or map each group separately",
			len(groups), firstFew(groups, "; ", func(group []int) string { return firstFew(group, ", ", name) }))
	}
	e := &Distances{t}
	e.describe(e, trait.Energy{Title: "distances", Equation: "E = ½Σ(‖yᵢ−yⱼ‖−dᵢⱼ)²", Residual: "√(2E)", Map: true, Labels: append([]string(nil), labels...)})
	e.searched(e, minima.OfMap)
	return e, nil
}

// groups returns the sets of points that known pairs connect, smallest first.
func (t table) groups() (groups [][]int) {
	seen := make([]bool, t.Size())
	for first := range seen {
		if seen[first] {
			continue
		}
		group := []int{first}
		seen[first] = true
		for next := 0; next < len(group); next++ {
			for j := range seen {
				if !seen[j] && !math.IsNaN(t.At(group[next], j)) {
					group, seen[j] = append(group, j), true
				}
			}
		}
		slices.Sort(group)
		groups = append(groups, group)
	}
	slices.SortStableFunc(groups, func(a, b []int) int { return len(a) - len(b) })
	return groups
}

func firstFew[T any](items []T, separator string, name func(T) string) string {
	const few = 4
	var names []string
	for _, item := range items[:min(len(items), few)] {
		names = append(names, name(item))
	}
	if len(items) > few {
		names = append(names, fmt.Sprintf("and %d more", len(items)-few))
	}
	return strings.Join(names, separator)
}

// String returns "distances".
func (d *Distances) String() string { return "distances" }

// Eval implements [Energy]. Two points in one place exert no force on each other.
func (d *Distances) Eval(grad, y *mat.Dense) float64 {
	total := d.sums.Stress(grad, y)
	ys, gs := y.RawMatrix(), grad.RawMatrix()
	for k := range ys.Cols {
		sum := 0.0
		for i := range ys.Rows {
			sum += ys.Data[i*ys.Stride+k]
		}
		pull := sum / float64(2*ys.Rows)
		total += sum * pull
		for i := range ys.Rows {
			gs.Data[i*gs.Stride+k] += pull
		}
	}
	return total
}

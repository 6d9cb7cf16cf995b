package energy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
)

// Distances is the stress of a map, whose points are the rows yᵢ of Y:
//
//	E = ½ Σ (‖yᵢ − yⱼ‖ − dᵢⱼ)² + ‖Σyᵢ‖²/(2n)
//
// The sum is over the known pairs i < j, and the last term holds the map's centre.
type Distances struct {
	table
	radius float64 // of a cloud of points with such distances
	found  search
}

// NewDistances returns the energy of a copy of the distances d. NaN marks an
// unknown pair, and the known ones must connect all points. The labels are
// optional, and name the points in errors and on the screen.
func NewDistances(d mat.Symmetric, labels ...string) (*Distances, error) {
	t, err := newTable(d, "distance")
	if err != nil {
		return nil, err
	}
	n, squares := t.Size(), 0.0
	if t.labels, err = checkLabels(labels, n); err != nil {
		return nil, err
	}
	if n < 2 {
		return nil, errors.New("a map needs at least two points")
	}
	for i := range n {
		if v := t.At(i, i); v != 0 && !math.IsNaN(v) {
			return nil, fmt.Errorf("the distance from %s to itself is %g, not 0: if these are similarities or covariances, use them as a target", t.name(i), v)
		}
		t.cells.SetSym(i, i, 0)
	}
	for i := range n {
		for j, v := range t.row(i)[i:] {
			if v < 0 {
				return nil, fmt.Errorf("the distance from %s to %s is negative (%g): correct it, or leave it empty if it is unknown", t.name(i), t.name(i+j), v)
			} else if v > 0 {
				squares += v * v
			}
		}
	}
	if groups := t.groups(); len(groups) > 1 {
		return nil, fmt.Errorf("the known pairs leave the points in %d separate groups, which would drift apart (%s): give a distance between them, or map each alone",
			len(groups), firstFew(groups, "; ", func(group []int) string { return firstFew(group, ", ", t.name) }))
	}
	return &Distances{table: t, radius: math.Sqrt(squares / float64(2*t.pairs))}, nil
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

func (d *Distances) traits() trait.Energy {
	return fitTraits(d, trait.Energy{Title: "distances", Equation: "E = ½Σ(‖yᵢ−yⱼ‖−dᵢⱼ)²", Residual: "√(2E)", Map: true, Labels: d.labels})
}

// Eval implements [Energy]. Two points in one place exert no force on each other.
func (d *Distances) Eval(grad, y *mat.Dense) float64 {
	total := d.sums().Stress(grad, y)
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

// residuals does not count the p coordinates of the centre, which no distance fixes.
func (d *Distances) residuals(p int) int { return d.pairs - (dimension(d.Size(), p) - p) }

func (d *Distances) minima(p int) []trait.Minimum { return d.found.minima(d, p) }

func (d *Distances) rowLength(int) float64 { return d.radius }

// guess is classical scaling: the doubly centred matrix of −d²/2. An unknown
// pair gets the length of the shortest path through one of a few landmarks.
func (d *Distances) guess() *mat.SymDense {
	const landmarks = 64
	n := d.Size()
	var paths [][]float64
	for i := 0; i < n && d.pairs < n*(n-1)/2; i += (n + landmarks - 1) / landmarks {
		paths = append(paths, d.pathsFrom(i))
	}
	gram, means := mat.NewSymDense(n, nil), make([]float64, n)
	for i := range n {
		for j := i + 1; j < n; j++ {
			length := d.At(i, j)
			if math.IsNaN(length) {
				length = math.Inf(1)
				for _, to := range paths {
					length = min(length, to[i]+to[j])
				}
			}
			half := -length * length / 2
			gram.SetSym(i, j, half)
			means[i], means[j] = means[i]+half/float64(n), means[j]+half/float64(n)
		}
	}
	mean := floats.Sum(means) / float64(n)
	for i := range n {
		for j := i; j < n; j++ {
			gram.SetSym(i, j, gram.At(i, j)-means[i]-means[j]+mean)
		}
	}
	return gram
}

// pathsFrom is Dijkstra's algorithm for a dense graph.
func (d *Distances) pathsFrom(source int) []float64 {
	lengths, done := slices.Repeat([]float64{math.Inf(1)}, d.Size()), make([]bool, d.Size())
	lengths[source] = 0
	for at := source; at >= 0; {
		done[at] = true
		nearest := -1
		for j := range lengths {
			if done[j] {
				continue
			}
			if through := lengths[at] + d.At(at, j); through < lengths[j] {
				lengths[j] = through
			}
			if nearest < 0 || lengths[j] < lengths[nearest] {
				nearest = j
			}
		}
		at = nearest
	}
	return lengths
}

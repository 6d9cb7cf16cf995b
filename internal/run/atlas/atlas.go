// Package atlas turns factors into maps. The rows of Y are points, but their
// place and orientation mean nothing, so each draw is laid on one fixed map.
package atlas

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/run/average"
)

// Reference is the map that the others are laid on, with a point in each row.
type Reference struct{ *mat.Dense }

// Of returns the best fit of rank p, which may take a search.
func Of(e energy.Energy, p int) Reference {
	return NewReference(energy.TraitsOf(e).Minima(p)[0].Factor)
}

// NewReference centres the points and turns their longest extent across, and the
// next one up. It mirrors them so that the first that is off the axes lies to the
// right of the centre, and below it.
func NewReference(y *mat.Dense) Reference {
	points := Centred(y)
	_, _, axes := descent.Axes(points)
	var turned mat.Dense
	turned.Mul(points, axes)
	n, p := turned.Dims()
	offAxis := 1e-6 * mat.Norm(&turned, 2) / math.Sqrt(float64(n))
	for k := range p {
		column := mat.Col(nil, k, &turned)
		first := slices.IndexFunc(column, func(v float64) bool { return math.Abs(v) > offAxis })
		if first >= 0 && column[first] > 0 != (k == 0) {
			floats.Scale(-1, column)
		}
		turned.SetCol(k, column)
	}
	return Reference{&turned}
}

// Centred returns the rows less their mean.
func Centred(y mat.Matrix) *mat.Dense {
	n, p := y.Dims()
	points, centre := mat.DenseCopyOf(y), make([]float64, p)
	for i := range n {
		floats.AddScaled(centre, 1/float64(n), points.RawRowView(i))
	}
	for i := range n {
		floats.Sub(points.RawRowView(i), centre)
	}
	return points
}

// Align moves, turns and mirrors a factor, given by rows, to lie as near the reference as it can.
func (r Reference) Align(y []float64) *mat.Dense {
	n, p := r.Dims()
	return descent.Aligned(Centred(mat.NewDense(n, p, y)), r.Dense)
}

// Cloud aligns every draw of a sample.
func (r Reference) Cloud(s average.Sample) []*mat.Dense {
	maps := make([]*mat.Dense, len(s.Draws))
	for k, y := range s.Draws {
		maps[k] = r.Align(y)
	}
	return maps
}

// Moments returns the mean and SD of each coordinate of the aligned draws.
func (r Reference) Moments(s average.Sample) average.Moments {
	m, cloud, draws := average.NewMoments(s.N, s.P), r.Cloud(s), make([]float64, len(s.Draws))
	for at := range s.N * s.P {
		for k, points := range cloud {
			draws[k] = points.RawMatrix().Data[at]
		}
		m.Set(at/s.P, at%s.P, draws)
	}
	return m
}

// Ranks returns each point's place along the first axis, from −1 to 1. A map on
// a line uses it as a height, to keep the points apart.
func (r Reference) Ranks() []float64 {
	across := mat.Col(nil, 0, r)
	order, ranks := make([]int, len(across)), make([]float64, len(across))
	floats.ArgsortStable(across, order)
	for rank, i := range order {
		ranks[i] = 1 - 2*float64(rank)/float64(max(len(order)-1, 1))
	}
	return ranks
}

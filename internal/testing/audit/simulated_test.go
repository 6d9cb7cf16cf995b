package audit

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/run/average"
	"conewalk/internal/run/judge"
	"conewalk/model"
)

// The problems of this file simulate data under the energy's own noise model, at
// the β that is then used. The simulated factor is thus much like a draw from the
// Gibbs law, and the product never sees it. A run in the wrong minimum misses it by
// tens or thousands of SDs.

// cover compares the entries of a consistent run with the simulated ones.
func (s *score) cover(t *testing.T, r judge.Result, y *mat.Dense) {
	const farthest = 8 // SDs, which allows for thousands of entries with skewed laws
	entry := average.Fitted(r.Job.Energy)
	m, worst := average.Of(r.Tally, 2000).Whole(entry), 0.0
	s.Lock()
	defer s.Unlock()
	for i := range r.Job.N {
		for j := range i {
			off := math.Abs(entry(y.RawRowView(i), y.RawRowView(j))-m.Mean.At(i, j)) / m.SD.At(i, j)
			if s.entries++; off < 2 {
				s.covered++
			}
			worst = max(worst, off)
		}
	}
	s.farthest = max(s.farthest, worst)
	if t.Logf("the truth is at most %.1f SDs off", worst); !(worst < farthest) {
		t.Errorf("consistent, but the truth is %.3g SDs off", worst)
	}
}

func (d drawer) simulation(about string, e energy.Energy, err error, y *mat.Dense, noise float64) problem {
	if err != nil {
		d.t.Skip(err) // the known pairs do not connect the points
	}
	n, p := y.Dims()
	return problem{Config: model.Config{Energy: e, N: n, P: p, Beta: 1 / (noise * noise)}, about: about, simulated: y}
}

func unknown(n int) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			a.SetSym(i, j, math.NaN())
		}
	}
	return a
}

// sparseMap ties each point to its few nearest.
func (d drawer) sparseMap(scale float64) problem {
	n, ties, noise := 12+d.IntN(29), 5+d.IntN(4), 0.005*scale
	points, table := mat.NewDense(n, 2, nil), unknown(n)
	points.Apply(func(int, int, float64) float64 { return scale * d.Float64() }, points)
	distances, order := make([]float64, n), make([]int, n)
	for i := range n {
		for j := range n {
			distances[j] = floats.Distance(points.RawRowView(i), points.RawRowView(j), 2)
		}
		floats.Argsort(distances, order)
		for k := 1; k <= ties; k++ {
			table.SetSym(i, order[k], math.Abs(distances[k]+noise*d.NormFloat64()))
		}
	}
	e, err := energy.NewDistances(table)
	return d.simulation(fmt.Sprintf("a map with %d ties a point, at the scale %g", ties, scale), e, err, points, noise)
}

// maskedCovariance has variances over up to eight decades, and up to 40% of its pairs unknown.
func (d drawer) maskedCovariance(scale float64) problem {
	n, decades, holes := 8+d.IntN(7), pick(d, 0.0, 2, 4, 8), pick(d, 0.1, 0.25, 0.4)
	y, a, noise := d.normal(n, 2+d.IntN(2), math.Sqrt(scale)), unknown(n), 0.03*scale
	for i := range n {
		floats.Scale(math.Pow(10, decades/2*d.Float64()), y.RawRowView(i))
		a.SetSym(i, i, floats.Dot(y.RawRowView(i), y.RawRowView(i))+noise*d.NormFloat64())
		for j := range i {
			if d.Float64() > holes {
				a.SetSym(i, j, floats.Dot(y.RawRowView(i), y.RawRowView(j))+noise/math.Sqrt2*d.NormFloat64())
			}
		}
	}
	e, err := energy.NewCompletion(a)
	return d.simulation(fmt.Sprintf("a covariance over %g decades with %g unknown, at the scale %g", decades, holes, scale), e, err, y, noise)
}

// Package average finds the mean and spread of the entries of X, and of the points of
// a map, from the bounded sample of factors that the chains keep.
package average

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"conewalk/energy"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/linalg"
	"conewalk/internal/run/walk"
)

// Quantity is an entry of a symmetric matrix, given two rows of Y.
type Quantity func(a, b []float64) float64

// Product is an entry of X.
func Product(a, b []float64) float64 { return linalg.Dot(a, b) }

// Distance is that between two points of a map.
func Distance(a, b []float64) float64 {
	sum := 0.0
	for k, v := range a {
		sum += (v - b[k]) * (v - b[k])
	}
	return math.Sqrt(sum)
}

// Fitted returns the quantity that an energy compares with its data.
func Fitted(e energy.Energy) Quantity {
	if energy.TraitsOf(e).Map {
		return Distance
	}
	return Product
}

// Sample holds draws of the n×p factor Y, each by rows.
type Sample struct {
	N, P  int
	Draws [][]float64
}

// All is the limit of a sample that leaves out no draw.
const All = math.MaxInt

// Of returns about most of the draws that count, or fewer, evenly spaced. A later
// tally of the same chains gives the same draws again, so that pictures hold still.
func Of(t walk.Tally, most int) Sample {
	s := Sample{N: t.Job.N, P: t.Job.P}
	chains := t.Sample()
	for _, chain := range chains {
		kept, every := chain.Factors, int64(1)
		for kept.Rows()/int(every) > max(most/len(chains), 2) {
			every *= 2
		}
		for i := range kept.Rows() {
			if kept.Draw(i)/kept.Every%every == 0 {
				s.Draws = append(s.Draws, kept.Row(i))
			}
		}
	}
	return s
}

// Spaced returns at most count of the indices below n, evenly spaced from 0 on.
func Spaced(n, count int) []int {
	indices := make([]int, max(min(n, count), 0))
	for k := range indices {
		indices[k] = k * n / len(indices)
	}
	return indices
}

// Moments holds a mean and an SD for each entry, with their Monte Carlo standard
// errors. What too few draws leave unknown is NaN.
type Moments struct{ Mean, SD, MeanError, SDError *mat.Dense }

// newMoments returns room for so many entries.
func newMoments(rows, columns int) Moments {
	room := func() *mat.Dense { return mat.NewDense(rows, columns, nil) }
	return Moments{room(), room(), room(), room()}
}

// Whole returns the moments of all n×n entries.
func (s Sample) Whole(q Quantity) Moments {
	all := Spaced(s.N, s.N)
	return s.Block(q, all, all)
}

// Block returns the moments where the given rows and columns cross.
func (s Sample) Block(q Quantity, rows, columns []int) Moments {
	m := newMoments(len(rows), len(columns))
	symmetric, draws := slices.Equal(rows, columns), make([]float64, len(s.Draws))
	for r, i := range rows {
		for c, j := range columns {
			if symmetric && c < r {
				for _, moment := range []*mat.Dense{m.Mean, m.SD, m.MeanError, m.SDError} {
					moment.Set(r, c, moment.At(c, r))
				}
			} else {
				m.set(r, c, s.entry(draws, q, i, j))
			}
		}
	}
	return m
}

// entry stores the draws of one entry, and returns them.
func (s Sample) entry(draws []float64, q Quantity, i, j int) []float64 {
	for k, y := range s.Draws {
		draws[k] = q(y[i*s.P:][:s.P], y[j*s.P:][:s.P])
	}
	return draws
}

// At the ESS of 100 that a verdict needs, each of so many batches spans six autocorrelation times.
const batches = 16

// set stores the moments of one entry, and centres its draws. The errors come from
// the scatter of consecutive batches.
func (m Moments) set(i, j int, draws []float64) {
	mean, sd := stat.MeanStdDev(draws, nil)
	floats.AddConst(-mean, draws)
	var means, variances [batches]float64
	start := func(batch int) int { return (batch*len(draws) + batches - 1) / batches }
	for k := range batches {
		batch := draws[start(k):start(k+1)]
		means[k], variances[k] = stat.Mean(batch, nil), floats.Dot(batch, batch)/float64(len(batch))
	}
	m.Mean.Set(i, j, mean)
	m.SD.Set(i, j, sd)
	m.MeanError.Set(i, j, stat.StdDev(means[:], nil)/math.Sqrt(batches))
	m.SDError.Set(i, j, stat.StdDev(variances[:], nil)/math.Sqrt(batches)/(2*cmp.Or(sd, 1)))
}

// leastForInterval is the number of draws that puts one in each tail.
const leastForInterval = 40

// Interval returns the range of the middle 95% of an entry's draws, or NaN if they are too few.
func (s Sample) Interval(q Quantity, i, j int) (low, high float64) {
	values := s.entry(make([]float64, len(s.Draws)), q, i, j)
	if len(values) < leastForInterval || floats.HasNaN(values) {
		return math.NaN(), math.NaN()
	}
	slices.Sort(values)
	return stat.Quantile(0.025, stat.Empirical, values, nil), stat.Quantile(0.975, stat.Empirical, values, nil)
}

// Reference is a map, with a point in each row. The rows of Y are points too, but their
// place and orientation mean nothing, so each draw is laid on this one fixed map.
type Reference struct{ *mat.Dense }

// ReferenceOf returns the best fit of rank p, which may take a search.
func ReferenceOf(e energy.Energy, p int) Reference {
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
func (r Reference) Cloud(s Sample) []*mat.Dense {
	maps := make([]*mat.Dense, len(s.Draws))
	for k, y := range s.Draws {
		maps[k] = r.Align(y)
	}
	return maps
}

// Moments returns the mean and SD of each coordinate of the aligned draws.
func (r Reference) Moments(s Sample) Moments {
	m, cloud, draws := newMoments(s.N, s.P), r.Cloud(s), make([]float64, len(s.Draws))
	for at := range s.N * s.P {
		for k, points := range cloud {
			draws[k] = points.RawMatrix().Data[at]
		}
		m.set(at/s.P, at%s.P, draws)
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

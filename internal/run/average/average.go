// Package average finds the mean and spread of the entries of X, from the
// bounded sample of factors that the chains keep.
package average

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"conewalk/energy"
	"conewalk/internal/run/walk"
)

// Quantity is an entry of a symmetric matrix, given two rows of Y.
type Quantity func(a, b []float64) float64

// Product is an entry of X.
func Product(a, b []float64) (sum float64) {
	for k, v := range a {
		sum += v * b[k]
	}
	return sum
}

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

// Moments holds a mean and an SD for each entry. What too few draws leave unknown is NaN.
type Moments struct{ Mean, SD *mat.Dense }

// Whole returns the moments of all n×n entries.
func (s Sample) Whole(q Quantity) Moments {
	all := Spaced(s.N, s.N)
	return s.Block(q, all, all)
}

// Block returns the moments where the given rows and columns cross.
func (s Sample) Block(q Quantity, rows, columns []int) Moments {
	m := Moments{mat.NewDense(len(rows), len(columns), nil), mat.NewDense(len(rows), len(columns), nil)}
	symmetric, sums := slices.Equal(rows, columns), make([]Sum, len(columns))
	for r, i := range rows {
		first := 0
		if symmetric {
			first = r
		}
		clear(sums)
		for _, y := range s.Draws {
			yi := y[i*s.P:][:s.P]
			for c := first; c < len(columns); c++ {
				sums[c].Add(q(yi, y[columns[c]*s.P:][:s.P]))
			}
		}
		for c := first; c < len(columns); c++ {
			m.Set(r, c, sums[c])
			if symmetric {
				m.Set(c, r, sums[c])
			}
		}
	}
	return m
}

// Set stores the moments of one entry.
func (m Moments) Set(i, j int, s Sum) {
	m.Mean.Set(i, j, s.Mean())
	m.SD.Set(i, j, s.SD())
}

// Sum gathers values. It counts from the first of them, so that a spread far
// smaller than the mean does not cancel.
type Sum struct{ count, origin, sum, squares float64 }

// Add includes a value.
func (s *Sum) Add(x float64) {
	if s.count == 0 {
		s.origin = x
	}
	x -= s.origin
	s.count, s.sum, s.squares = s.count+1, s.sum+x, s.squares+x*x
}

// Mean is NaN without values.
func (s Sum) Mean() float64 { return s.origin + s.sum/s.count }

// SD is NaN with fewer than two.
func (s Sum) SD() float64 {
	if s.count < 2 {
		return math.NaN()
	}
	return math.Sqrt(max(s.squares-s.sum*s.sum/s.count, 0) / (s.count - 1))
}

// leastForInterval is the number of draws that puts one in each tail.
const leastForInterval = 40

// Interval returns the range of the middle 95% of an entry's draws, or NaN if they are too few.
func (s Sample) Interval(q Quantity, i, j int) (low, high float64) {
	values := make([]float64, len(s.Draws))
	for k, y := range s.Draws {
		values[k] = q(y[i*s.P:][:s.P], y[j*s.P:][:s.P])
	}
	if len(values) < leastForInterval || floats.HasNaN(values) {
		return math.NaN(), math.NaN()
	}
	slices.Sort(values)
	return stat.Quantile(0.025, stat.Empirical, values, nil), stat.Quantile(0.975, stat.Empirical, values, nil)
}

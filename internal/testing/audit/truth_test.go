package audit

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/law/observable"
)

// sample is a weighted sample of one observable.
type sample struct{ values, weights []float64 }

func (s *sample) add(x, weight float64) {
	s.values, s.weights = append(s.values, x), append(s.weights, weight)
}

func (s *sample) Len() int           { return len(s.values) }
func (s *sample) Less(i, j int) bool { return s.values[i] < s.values[j] }
func (s *sample) Swap(i, j int) {
	s.values[i], s.values[j], s.weights[i], s.weights[j] = s.values[j], s.values[i], s.weights[j], s.weights[i]
}

// distance returns the KS distance to a CDF.
func (s *sample) distance(cdf func(float64) float64) (ks float64) {
	sort.Sort(s)
	total, below := floats.Sum(s.weights), 0.0
	for i, x := range s.values {
		below += s.weights[i] / total
		ks = max(ks, math.Abs(below-cdf(x)))
	}
	return ks
}

// truth holds the law of each observable.
type truth map[observable.Name]*sample

func (t truth) add(name observable.Name, x, weight float64) {
	if t[name] == nil {
		t[name] = new(sample)
	}
	t[name].add(x, weight)
}

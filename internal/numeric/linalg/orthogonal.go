package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Orthogonalize removes from v its components along the orthonormal basis,
// adds them to coef (which may be nil), and returns the length of what is
// left. It normalizes v, or returns 0 if v lies in the span of the basis.
func Orthogonalize(v []float64, basis [][]float64, coef []float64) float64 {
	before := Dot(v, v)
	// A pass that cancels much is repeated; twice is enough (Kahan and Parlett).
	for range 2 {
		for k, b := range basis {
			along := Dot(b, v)
			AddScaled(v, -along, b)
			if coef != nil {
				coef[k] += along
			}
		}
		after := Dot(v, v)
		if after > before/4 && after > 1e-290 {
			length := math.Sqrt(after)
			floats.Scale(1/length, v)
			return length
		}
		before = after
	}
	return 0
}

// Complete stores in v a unit vector orthogonal to the basis, which must have
// fewer vectors than v has entries.
func Complete(v []float64, basis [][]float64) {
	for i := range v {
		clear(v)
		v[i] = 1
		if Orthogonalize(v, basis, nil) > 0 {
			return
		}
	}
}

// Orthonormalize turns the vectors, in order, into an orthonormal set.
func Orthonormalize(vectors [][]float64) {
	for j, v := range vectors {
		if Orthogonalize(v, vectors[:j], nil) == 0 {
			Complete(v, vectors[:j])
		}
	}
}

// AppendCols appends the columns of t to dst.
func (t *Tall) AppendCols(dst [][]float64) [][]float64 {
	for j := range t.P {
		dst = append(dst, t.Col(j))
	}
	return dst
}

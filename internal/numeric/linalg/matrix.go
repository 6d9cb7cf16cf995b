// Package linalg holds the small dense kernels of a sampling step. None of
// them allocates.
//
// At the usual ranks a BLAS call costs more than its arithmetic (see
// BenchmarkMulAdd), so matrices of rank up to [Small] are padded with zeros to
// that rank and served by unrolled loops. Larger ones go through AVX2 kernels,
// or their twins in Go.
package linalg

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/avx"
)

// Small is the largest rank that the unrolled kernels serve.
const Small = 3

// Floats returns a slice of zeros that fills whole cache lines. Without that,
// chains on different cores write to the same lines and halve each other's speed.
func Floats(n int) []float64 {
	const perLine = 16
	room := n + avx.Lanes - 1 // a register may overhang the end
	return make([]float64, n, (room+perLine-1)/perLine*perLine)
}

// Fence does the same for a struct that every step writes, at both its ends.
type Fence [64]byte

// Tall is an n×p matrix stored by columns.
type Tall struct {
	N, P   int
	stride int // N, but for a view
	data   []float64
}

// NewTall returns an n×p matrix of zeros.
func NewTall(n, p int) *Tall {
	return &Tall{N: n, P: p, stride: n, data: Floats(n * max(p, Small))}
}

// Col returns column j, which shares the matrix's storage.
func (t *Tall) Col(j int) []float64 { return t.data[j*t.stride:][:t.N] }

// Cols returns a view of count columns from the given one on. A view has no
// padding, so of the products only [Mul], [SubMul] and [Inner] can take it.
func (t *Tall) Cols(first, count int) *Tall {
	return &Tall{N: t.N, P: count, stride: t.stride, data: t.data[first*t.stride:][:count*t.stride]}
}

// Data returns all np entries, column after column.
func (t *Tall) Data() []float64 { return t.data[:t.N*t.P] }

// Copy overwrites t with src. It also restores padding that a NaN has spoiled.
func (t *Tall) Copy(src *Tall) { copy(t.data, src.data) }

// Clone returns an independent copy.
func (t *Tall) Clone() *Tall {
	c := NewTall(t.N, t.P)
	c.Copy(t)
	return c
}

// Load overwrites t with the n×p matrix src.
func (t *Tall) Load(src *mat.Dense) {
	raw := src.RawMatrix()
	for j := range t.P {
		col := t.Col(j)
		for i := range col {
			col[i] = raw.Data[i*raw.Stride+j]
		}
	}
}

// Store overwrites the n×p matrix dst with t.
func (t *Tall) Store(dst *mat.Dense) {
	raw := dst.RawMatrix()
	for j := range t.P {
		for i, v := range t.Col(j) {
			raw.Data[i*raw.Stride+j] = v
		}
	}
}

func (t *Tall) three() (a, b, c []float64) {
	n := t.N
	return t.data[:n], t.data[n:][:n], t.data[2*n:][:n]
}

// Square is a p×p matrix stored by rows.
type Square struct {
	P      int
	stride int
	data   []float64
}

// NewSquare returns a p×p matrix of zeros.
func NewSquare(p int) *Square {
	stride := max(p, Small)
	return &Square{P: p, stride: stride, data: Floats(stride * stride)}
}

// At returns entry (i, j).
func (s *Square) At(i, j int) float64 { return s.data[i*s.stride+j] }

// Set sets entry (i, j).
func (s *Square) Set(i, j int, v float64) { s.data[i*s.stride+j] = v }

// SetSym sets entries (i, j) and (j, i).
func (s *Square) SetSym(i, j int, v float64) {
	s.data[i*s.stride+j] = v
	s.data[j*s.stride+i] = v
}

// Row returns row i, which shares the matrix's storage.
func (s *Square) Row(i int) []float64 { return s.data[i*s.stride:][:s.P] }

// Rows returns a view whose columns are the first count rows.
func (s *Square) Rows(count int) *Tall {
	return &Tall{N: s.P, P: count, stride: s.stride, data: s.data[:count*s.stride]}
}

// Zero clears the matrix.
func (s *Square) Zero() { clear(s.data) }

// Scale multiplies every entry by f.
func (s *Square) Scale(f float64) { floats.Scale(f, s.data) }

// SumSquares returns the squared Frobenius norm.
func (s *Square) SumSquares() float64 {
	if s.P > Small {
		return Dot(s.data, s.data)
	}
	w := s.nine()
	return (w[0]*w[0] + w[1]*w[1] + w[2]*w[2]) + (w[3]*w[3] + w[4]*w[4] + w[5]*w[5]) + (w[6]*w[6] + w[7]*w[7] + w[8]*w[8])
}

func (s *Square) nine() *[9]float64 { return (*[9]float64)(s.data) }

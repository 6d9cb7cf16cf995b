package observable

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// Compass reads the direction of X against a fixed unit vector v, as
//
//	vᵀPv + vᵀXv / tr X
//
// where P projects on the range of X. The first term feels the turn of the
// weakest eigenvector as much as that of the strongest, and the second still
// moves at full rank. One goroutine owns a compass.
type Compass struct {
	v      []float64
	factor *mat.Dense
	y      *linalg.Tall
	basis  [][]float64
}

// NewCompass returns the compass of n×p factors. All of one size agree.
func NewCompass(n, p int) *Compass {
	v, random := make([]float64, n), gauss.New(0, 0)
	random.Fill(v, 1)
	floats.Scale(1/floats.Norm(v, 2), v)
	return &Compass{v: v, factor: mat.NewDense(n, p, nil), y: linalg.NewTall(n, p)}
}

// Read returns the direction of YYᵀ, for the Y that store writes.
func (c *Compass) Read(store func(y *mat.Dense)) float64 {
	store(c.factor)
	c.y.Load(c.factor)
	c.basis = c.y.AppendCols(c.basis[:0])
	trace := 0.0
	for _, column := range c.basis {
		trace += linalg.Dot(column, column)
	}
	share := c.squaredOverlap() / trace
	linalg.Orthonormalize(c.basis)
	if direction := share + c.squaredOverlap(); direction >= 0 {
		return direction
	}
	return 0 // X has underflowed
}

func (c *Compass) squaredOverlap() (sum float64) {
	for _, column := range c.basis {
		overlap := linalg.Dot(column, c.v)
		sum += overlap * overlap
	}
	return sum
}

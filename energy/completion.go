package energy

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
)

// Completion is E = ½ Σ (Xᵢⱼ − Aᵢⱼ)² over the known cells of a symmetric matrix A.
type Completion struct {
	table
	found search
}

// NewCompletion returns the energy that pulls X towards the known cells of a
// copy of a. NaN marks an unknown cell. The whole diagonal must be known.
func NewCompletion(a mat.Symmetric) (*Completion, error) {
	t, err := newTable(a, "entry")
	if err != nil {
		return nil, err
	}
	for i := range t.Size() {
		if math.IsNaN(t.At(i, i)) {
			return nil, fmt.Errorf("the diagonal entry (%d,%[1]d) is missing, so nothing keeps that row of X from growing: fill in the whole diagonal", i+1)
		}
	}
	return &Completion{table: t}, nil
}

// String returns "completion".
func (c *Completion) String() string { return "completion" }

func (c *Completion) traits() trait.Energy {
	return fitTraits(c, trait.Energy{Title: "completion", Equation: "E = ½‖X−A‖² on known cells", Residual: "‖X−A‖ on known cells"})
}

// Eval implements [Energy].
func (c *Completion) Eval(grad, y *mat.Dense) float64 { return c.misfit(grad, y) }

func (c *Completion) residuals(p int) int { return c.Size() + c.pairs - dimension(c.Size(), p) }

func (c *Completion) minima(p int) []trait.Minimum { return c.found.minima(c, p) }

func (c *Completion) rowLength(i int) float64 { return math.Sqrt(math.Abs(c.At(i, i))) }

// guess fills the holes with zeros.
func (c *Completion) guess() *mat.SymDense {
	filled := mat.NewSymDense(c.Size(), nil)
	for i := range c.Size() {
		for j, v := range c.row(i)[i:] {
			if !math.IsNaN(v) {
				filled.SetSym(i, i+j, v)
			}
		}
	}
	return filled
}

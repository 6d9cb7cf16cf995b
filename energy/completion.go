package energy

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/minima"
)

// Completion is E = ½ Σ (Xᵢⱼ − Aᵢⱼ)² over the known cells of a symmetric matrix A.
type Completion struct {
	table
	found trait.KnownMinima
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
	return fitTraits(c, trait.Energy{Title: "completion", Equation: "E = ½‖X−A‖² on known cells", Residual: "‖X−A‖ on known cells", Known: &c.found})
}

// Eval implements [Energy].
func (c *Completion) Eval(grad, y *mat.Dense) float64 { return c.misfit(grad, y) }

func (c *Completion) residuals(p int) int { return c.Size() + c.pairs - dimension(c.Size(), p) }

func (c *Completion) minima(p int) []trait.Minimum {
	return c.found.Get(c.Size(), p, func() []trait.Minimum { return minima.OfCompletion(c.Eval, c, p, c.cost) })
}

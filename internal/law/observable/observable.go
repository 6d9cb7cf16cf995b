// Package observable names the numbers by which a chain is judged.
package observable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// Name is an observable as flags and JSON spell it.
type Name string

// The observables.
const (
	D         Name = "d"
	Largest   Name = "largest"
	Smallest  Name = "smallest"
	Direction Name = "direction" // see [Compass]
	Energy    Name = "energy"    // above the lowest that the search for minima found
)

// Parse reads the name of an observable whose law means something to a user.
func Parse(word string) (Name, error) {
	switch name := Name(strings.ToLower(strings.TrimSpace(word))); name {
	case D, Largest, Smallest:
		return name, nil
	}
	return "", fmt.Errorf("unknown observable %q: use d, largest or smallest", word)
}

var words = map[Name]struct{ symbol, definition string }{
	D:         {symbol: "D"}, // the energy defines it
	Largest:   {"λ1", "λ1, the largest eigenvalue"},
	Smallest:  {"λp", "λp, the smallest eigenvalue"},
	Direction: {"direction", "direction of X"},
	Energy:    {"energy", "energy above the lowest found"},
}

// Symbol returns the name as the screen shows it.
func (n Name) Symbol() string { return words[n].symbol }

// Definition says what the observable is, under an energy.
func (n Name) Definition(e energy.Energy) string {
	return cmp.Or(words[n].definition, energy.TraitsOf(e).Observable())
}

// Of returns the distinct observables of a law, D first.
func Of(g energy.Gibbs) []Name {
	if g.Metric == energy.Flat {
		return []Name{D}
	}
	names := slices.Compact([]Name{D, Largest.Distinct(g), Smallest.Distinct(g)})
	// Under a spectral energy all directions are alike, and no scheme prefers one.
	if energy.TraitsOf(g.Energy).Phi == nil && g.N > 1 {
		names = append(names, Direction)
	}
	if energy.TraitsOf(g.Energy).InX { // whose D says little about the data
		names = append(names, Energy)
	}
	return names
}

// Distinct returns the observable that stands for n: at rank 1, λp is λ1, and
// so is ‖X‖.
func (n Name) Distinct(g energy.Gibbs) Name {
	switch {
	case g.P > 1 || n != Largest && n != Smallest:
		return n
	case !energy.TraitsOf(g.Energy).DIsResidual():
		return D
	}
	return Largest
}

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
	share := c.squaredOverlap() / linalg.Dot(c.y.Data(), c.y.Data())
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

// Package observable names the numbers by which a chain is judged.
package observable

import (
	"fmt"
	"strings"

	"conewalk/energy"
)

// Name is an observable as flags and JSON spell it.
type Name string

// The observables.
const (
	D         Name = "d"
	Largest   Name = "largest"
	Smallest  Name = "smallest"
	Direction Name = "direction" // see [Compass]
)

// Parse reads the name of an observable whose law means something to a user.
func Parse(word string) (Name, error) {
	switch name := Name(strings.ToLower(strings.TrimSpace(word))); name {
	case D, Largest, Smallest:
		return name, nil
	}
	return "", fmt.Errorf("unknown observable %q: use d, largest or smallest", word)
}

// Symbol returns the name as the screen shows it.
func (n Name) Symbol() string {
	return map[Name]string{D: "D", Largest: "λ1", Smallest: "λp", Direction: "direction"}[n]
}

// Definition says what the observable is, under an energy.
func (n Name) Definition(e energy.Energy) string {
	switch n {
	case Largest:
		return "λ1, the largest eigenvalue"
	case Smallest:
		return "λp, the smallest eigenvalue"
	case Direction:
		return "direction of X"
	}
	return energy.TraitsOf(e).Observable()
}

// Of returns the distinct observables of a law, D first.
func Of(g energy.Gibbs) []Name {
	names := []Name{D}
	if g.Metric == energy.Flat {
		return names
	}
	for _, n := range []Name{Largest, Smallest} {
		if n.Distinct(g) == n {
			names = append(names, n)
		}
	}
	// Under a spectral energy all directions are alike, and no scheme prefers one.
	if energy.TraitsOf(g.Energy).Phi == nil && g.N > 1 {
		names = append(names, Direction)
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

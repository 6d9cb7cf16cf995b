package sampler

import (
	"cmp"
	"fmt"
	"slices"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/linalg"
)

// Method is a sampling algorithm. The zero value means [Langevin].
type Method string

// The methods.
const (
	Langevin Method = "langevin" // the paper's schemes, biased by the step size
	MALA     Method = "mala"     // a Langevin step of the factor, Metropolis-corrected
	HMC      Method = "hmc"      // Hamiltonian paths of the factor, Metropolis-corrected
	// Underdamped is Langevin dynamics of the factor with a [Momentum], by the
	// BAOAB splitting. Its step has a bias, but a far smaller one.
	Underdamped Method = "underdamped"
)

type method struct {
	name Method
	trait.Method
	newKernel func(c Config, y *linalg.Tall) (kernel, error)
}

var methods = []method{
	{Langevin, trait.Method{Title: "Scheme", Geometric: true, Retunes: true, Gradients: 1}, newScheme},
	{MALA, trait.Method{Title: "MALA on", Exact: true, Gradients: 1}, newMALA},
	{HMC, trait.Method{Title: "HMC on", Exact: true, TunesItself: true}, newHMC},
	{Underdamped, trait.Method{Title: "Underdamped on", Retunes: true, HasMomentum: true, Gradients: 1}, newUnderdamped},
}

func newScheme(c Config, y *linalg.Tall) (kernel, error) {
	switch c.scheme() {
	case trait.SchemeE:
		return newSchemeE(c.Energy, y)
	case trait.SchemeBW:
		return newSchemeBW(c.Gibbs, y)
	}
	return nil, fmt.Errorf("the metric %s has no Langevin scheme", c.Metric)
}

// Methods returns every method.
func Methods() (names []Method) {
	for _, m := range methods {
		names = append(names, m.name)
	}
	return names
}

// entry is zero for an unknown method.
func (m Method) entry() method {
	if i := slices.IndexFunc(methods, func(e method) bool { return e.name == cmp.Or(m, Langevin) }); i >= 0 {
		return methods[i]
	}
	return method{}
}

// Traits returns the properties of the method. Its result is an internal type,
// so it is not part of the supported API.
func (m Method) Traits() trait.Method { return m.entry().Method }

// Exact reports whether the method has no step-size bias.
func (m Method) Exact() bool { return m.Traits().Exact }

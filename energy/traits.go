package energy

import (
	"reflect"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
)

// builtIn is an energy of this package. A program's type that embeds one gets
// its methods but may have another Eval, so is tells the two apart.
type builtIn interface {
	is(e Energy) bool
	isZero() bool
	words() trait.Words
}

// The optional interfaces of a built-in energy. [trait.Energy] says what each means.
type (
	spectral interface {
		spectrum() (phi dual, quadraticRate float64)
	}
	fitted    interface{ trait.Data }
	isotropic interface{ Nearest(p int) LowRank }
	searched  interface {
		residuals(p int) int
		minima(p int) []trait.Minimum
	}
	diagonalized interface {
		eigenbasis() ([]float64, *mat.Dense)
	}
	mapped interface{ isMap() }
	named  interface{ rowLabels() []string }
)

const normObservable = "D = ‖X‖"

// isMissing reports whether e is nil, the nil that a constructor of this package
// returns beside its error, or one of its energies that no constructor made.
func isMissing(e Energy) bool {
	own, ok := e.(builtIn)
	return e == nil || ok && (isNil(e) || own.is(e) && own.isZero())
}

// isNil sees a nil pointer inside an interface too.
func isNil[T any](value T) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// TraitsOf returns what e knows about itself. Its result is an internal type,
// so it is no part of the library.
func TraitsOf(e Energy) (t trait.Energy) {
	if l, ok := e.(*labelled); ok {
		t = TraitsOf(l.Energy)
		t.Labels = l.labels
		return t
	}
	if isMissing(e) {
		t.Title = "missing"
		return t
	}
	own, ok := e.(builtIn)
	if !ok || !own.is(e) {
		t.Observable = normObservable
		return t
	}
	t.Words = own.words()
	if s, ok := e.(spectral); ok {
		t.Phi, t.Rate = s.spectrum()
	}
	if f, ok := e.(fitted); ok {
		t.Data = f
	}
	if i, ok := e.(isotropic); ok {
		t.Nearest = func(p int) trait.Spectrum { return trait.Spectrum(i.Nearest(p)) }
		n := t.Data.Size()
		t.Residuals = func(p int) int { return n*(n+1)/2 - dimension(n, p) }
		t.Minima = func(p int) []trait.Minimum {
			near := i.Nearest(p)
			return []trait.Minimum{{Factor: factorOf(near.Values, near.Vectors), Energy: near.Residual * near.Residual / 2}}
		}
	}
	if d, ok := e.(diagonalized); ok {
		t.Eigenbasis = d.eigenbasis
	}
	if s, ok := e.(searched); ok {
		t.Residuals, t.Minima = s.residuals, s.minima
	}
	if n, ok := e.(named); ok {
		t.Labels = n.rowLabels()
	}
	_, t.Map = e.(mapped)
	return t
}

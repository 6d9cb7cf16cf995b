package energy

import "conewalk/internal/trait"

// builtIn is an energy of this package. A program's type that embeds one gets
// its methods but may have another Eval, so is tells the two apart.
type builtIn interface {
	is(e Energy) bool
	words() trait.Words
}

// The optional interfaces of a built-in energy. [trait.Energy] says what each means.
type (
	spectral interface {
		spectrum() (phi dual, quadraticRate float64)
	}
	fitted    interface{ trait.Data }
	isotropic interface{ Nearest(p int) LowRank }
)

const normObservable = "D = ‖X‖"

// TraitsOf returns what e knows about itself. Its result is an internal type,
// so it is no part of the library.
func TraitsOf(e Energy) (t trait.Energy) {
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
	}
	return t
}

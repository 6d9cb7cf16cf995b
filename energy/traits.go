package energy

import (
	"cmp"
	"reflect"

	"conewalk/internal/base/trait"
)

// builtIn is an exported energy of this package.
type builtIn interface {
	isZero() bool
	traits() trait.Energy
}

// asBuiltIn goes by the exact type, because a program's type that embeds a
// built-in energy gets its methods but may have another Eval.
func asBuiltIn(e Energy) (builtIn, bool) {
	switch e.(type) {
	case *Spectral, *Target, *Completion, *Distances:
		return e.(builtIn), true
	}
	return nil, false
}

// isMissing reports whether e is nil, the nil that a constructor of this package
// returns beside its error, or one of its energies that no constructor made.
func isMissing(e Energy) bool {
	b, ok := asBuiltIn(e)
	return e == nil || ok && (isNil(e) || b.isZero())
}

// isNil sees a nil pointer inside an interface too.
func isNil[T any](value T) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// TraitsOf returns what e knows about itself. Its result is an internal type,
// so it is no part of the library.
func TraitsOf(e Energy) trait.Energy {
	if isMissing(e) {
		return trait.Energy{}
	}
	if b, ok := asBuiltIn(e); ok {
		return b.traits()
	}
	if d, ok := e.(*trait.Described); ok {
		traits := d.Traits
		traits.Known = cmp.Or(traits.Known, &d.Known)
		return traits
	}
	return trait.Energy{Custom: true}
}

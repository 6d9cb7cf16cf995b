package energy

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"conewalk/internal/base/trait"
)

// builtIn holds the traits of an exported energy of this package, which its constructor sets.
type builtIn struct{ traits *trait.Energy }

func (b builtIn) ownTraits() *trait.Energy { return b.traits }

// traitsOf returns nil if e is nil, the nil that a constructor of this package
// returns beside its error, or one of its energies that no constructor made. It goes
// by the exact type, because a program's type that embeds a built-in energy gets its
// methods but may have another Eval.
func traitsOf(e Energy) *trait.Energy {
	switch e := e.(type) {
	case nil:
		return nil
	case *Spectral, *Target, *Completion, *Distances:
		if isNil(e) {
			return nil
		}
		return e.(interface{ ownTraits() *trait.Energy }).ownTraits()
	case *trait.Described:
		traits := e.Traits
		traits.Known = cmp.Or(traits.Known, &e.Known)
		return &traits
	}
	return &trait.Energy{Custom: true}
}

// isNil sees a nil pointer inside an interface too.
func isNil[T any](value T) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// TraitsOf returns what e knows about itself. Its result is an internal type,
// so it is no part of the library.
func TraitsOf(e Energy) trait.Energy { return *cmp.Or(traitsOf(e), new(trait.Energy)) }

// WithLabels returns an energy with data, such as a target, with a name for each
// row of X to show on the screen and in saved files.
func WithLabels(e Energy, labels []string) (Energy, error) {
	traits := TraitsOf(e)
	switch {
	case traits.Size == 0:
		return nil, errors.New("only an energy with a matrix of data has rows to label")
	case len(labels) == 0:
		return e, nil
	case len(labels) != traits.Size:
		return nil, fmt.Errorf(wrongLabels, len(labels), traits.Size)
	}
	traits.Labels = slices.Clone(labels)
	return &trait.Described{Name: fmt.Sprint(e), Func: e.Eval, Traits: traits}, nil
}

const wrongLabels = "there are %d labels for %d rows"

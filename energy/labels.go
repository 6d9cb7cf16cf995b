package energy

import (
	"errors"
	"fmt"
	"slices"

	"conewalk/internal/base/text"
	"conewalk/internal/base/trait"
)

// WithLabels returns the energy of a target, a completion or distances, with a
// name for each row to show on the screen and in saved files.
func WithLabels(e Energy, labels []string) (Energy, error) {
	traits := TraitsOf(e)
	if traits.Size == 0 {
		return nil, errors.New("only an energy with a matrix of data has rows to label")
	}
	labels, err := checkLabels(labels, traits.Size)
	switch {
	case err != nil:
		return nil, err
	case labels == nil:
		return e, nil
	}
	traits.Labels = labels
	return &trait.Described{Name: fmt.Sprint(e), Func: e.Eval, Traits: traits}, nil
}

func checkLabels(labels []string, n int) ([]string, error) {
	switch len(labels) {
	case 0:
		return nil, nil
	case n:
		return slices.Clone(labels), nil
	}
	return nil, fmt.Errorf("there are %d labels for %d rows", len(labels), n)
}

// name returns row i as an error should call it.
func (t table) name(i int) string {
	if t.labels == nil || t.labels[i] == "" {
		return fmt.Sprint("point ", i+1)
	}
	return text.Line(t.labels[i])
}

package energy

import (
	"errors"
	"fmt"
	"slices"

	"conewalk/internal/base/text"
)

// labelled is a built-in energy whose rows have names.
type labelled struct {
	Energy
	labels []string
}

// WithLabels returns the energy of a target, a completion or distances, with a
// name for each row to show on the screen and in saved files.
func WithLabels(e Energy, labels []string) (Energy, error) {
	data := TraitsOf(e).Data
	if data == nil {
		return nil, errors.New("only an energy with a matrix of data has rows to label")
	}
	labels, err := checkLabels(labels, data.Size())
	switch {
	case err != nil:
		return nil, err
	case labels == nil:
		return e, nil
	}
	return &labelled{e, labels}, nil
}

func (l *labelled) String() string { return fmt.Sprint(l.Energy) }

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

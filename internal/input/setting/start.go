package setting

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/linalg"
)

// StartFile returns the path that the values give as the start, or "".
func (v Values) StartFile() string {
	if first := list(v[Start])[0]; first == "auto" || isNumber(first) {
		return ""
	}
	return v[Start]
}

func (s *Setup) setStart(value string) error {
	s.Start, s.startFile = nil, datum{}
	if value == "auto" || (Values{Start: value}).StartFile() != "" {
		return nil
	}
	for _, item := range list(value) {
		l, err := parseNumber(Start, item)
		if err != nil {
			return err
		}
		s.Start = append(s.Start, l)
	}
	return nil
}

func loadStart(path string) (datum, error) {
	if path == "" {
		return datum{}, nil
	}
	start, err := readDatum("the start", path)
	if err != nil {
		return datum{}, fmt.Errorf("start must be numbers, auto or a file: %w", err)
	}
	return start, nil
}

// startFactor returns the factor of the start's file, or nil if there is none. A
// symmetric matrix is taken as X, and gives its p leading eigenpairs.
func (s Setup) startFactor() (*mat.Dense, error) {
	const rounding = 1e-3 // of the largest eigenvalue, as a few printed digits leave
	y, given, labels := s.startFile.values, s.startFile.labels, energy.TraitsOf(s.Energy).Labels
	if y == nil {
		return nil, nil
	}
	if err := checkSize(s.Energy, s.N, s.P); err != nil {
		return nil, err
	}
	switch rows, columns := y.Dims(); {
	case rows == s.N && columns == s.N && mat.EqualApprox(y, y.T(), 1e-12):
		lambda, u, lowest := linalg.Leading(mat.NewSymDense(s.N, mat.DenseCopyOf(y).RawMatrix().Data), s.P)
		if lowest < -rounding*lambda[0] {
			return nil, fmt.Errorf("the start has the negative eigenvalue %.3g: give a PSD matrix X or its factor, such as anneal saves", lowest)
		}
		y = descent.Factor(u, lambda)
	case rows != s.N || columns != s.P:
		return nil, fmt.Errorf("the start is %d×%d, but must be a %d×%d factor or a symmetric %[3]d×%[3]d matrix: change n or p, or use start auto", rows, columns, s.N, s.P)
	}
	switch size := mat.Norm(y, 2); {
	case isShuffled(given, labels):
		return nil, errors.New("the start has the labels of the data in another order: sort their rows alike")
	case !(size > 1e-25 && size < 1e25):
		return nil, fmt.Errorf("the start has the trace %.3g: it must be from 1e-50 to 1e50", size*size)
	case !(s.Energy.Eval(mat.NewDense(s.N, s.P, nil), y) < math.Inf(1)):
		return nil, errors.New("the energy is not finite at the start: give another, or use start auto")
	}
	return y, nil
}

// isShuffled reports whether two lists have the same labels in different orders.
func isShuffled(a, b []string) bool {
	return !slices.Equal(a, b) && slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

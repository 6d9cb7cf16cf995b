package energy

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/numeric/gauss"
)

const (
	checkedDirections = 8
	gradientTolerance = 1e-5
)

// CheckGradient compares the gradient of e at the n×p factor y with central
// differences of its value along a few random directions, and checks that e is a
// function of X: Y and YO must have the same energy for any orthogonal O. It
// returns an error that describes the first disagreement.
func CheckGradient(e Energy, y *mat.Dense) error {
	if isNil(e) {
		return errors.New("there is no energy to check")
	}
	if y == nil || y.IsEmpty() || mat.Norm(y, 2) == 0 {
		return errors.New("the factor is nil or zero: give an n×p matrix of full rank")
	}
	n, p := y.Dims()
	if t := TraitsOf(e); t.Size != 0 && t.Size != n {
		return fmt.Errorf("the matrix is %d×%[1]d, so the factor needs %[1]d rows, not %d", t.Size, n)
	}
	grad, scratch := mat.NewDense(n, p, nil), mat.NewDense(n, p, nil)
	scratch.Apply(func(int, int, float64) float64 { return 1 }, scratch)
	value := e.Eval(grad, y)
	size := 2 * mat.Norm(grad, 2)
	if math.IsNaN(value+size) || math.IsInf(value+size, 0) {
		return fmt.Errorf("the energy (%g) or its gradient is not finite at this factor", value)
	}
	e.Eval(scratch, y)
	if !mat.EqualApprox(scratch, grad, 1e-9) {
		return errors.New("the gradient depends on what grad held before: Eval must overwrite it")
	}
	random := gauss.New(0, 0)
	if err := checkInvariance(e, y, value, size, &random); err != nil {
		return err
	}
	direction, moved := mat.NewDense(n, p, nil), mat.NewDense(n, p, nil)
	step := 1e-5 * mat.Norm(y, 2)
	valueAt := func(t float64) float64 {
		moved.Scale(t, direction)
		moved.Add(moved, y)
		return e.Eval(scratch, moved)
	}
	for range checkedDirections {
		random.Fill(direction.RawMatrix().Data, 1)
		direction.Scale(1/mat.Norm(direction, 2), direction)
		measured := (valueAt(step) - valueAt(-step)) / (2 * step)
		// The change from a doubled step bounds the error of the difference itself.
		uncertainty := math.Abs(measured-(valueAt(2*step)-valueAt(-2*step))/(4*step)) + 1e-14*math.Abs(value)/step
		claimed := 2 * floats.Dot(grad.RawMatrix().Data, direction.RawMatrix().Data)
		if !(math.Abs(measured-claimed) <= gradientTolerance*size+uncertainty) {
			return fmt.Errorf("the energy changes at rate %.6g along a direction where its gradient says %.6g: "+
				"Eval must store ∇E(X)·Y, which is half the gradient in Y", measured, claimed)
		}
	}
	return nil
}

// checkInvariance mirrors Y in one random plane after another, which gives
// reflections and rotations by turns. The gradient's size bounds what rounding does.
func checkInvariance(e Energy, y *mat.Dense, value, size float64, random *gauss.Source) error {
	n, p := y.Dims()
	turned, scratch, normal := mat.DenseCopyOf(y), mat.NewDense(n, p, nil), make([]float64, p)
	for range checkedDirections {
		random.Fill(normal, 1)
		for i := range n {
			row := turned.RawRowView(i)
			floats.AddScaled(row, -2*floats.Dot(row, normal)/floats.Dot(normal, normal), normal)
		}
		other := e.Eval(scratch, turned)
		if !(math.Abs(other-value) <= 1e-9*(math.Abs(value)+(size+2*mat.Norm(scratch, 2))*mat.Norm(y, 2))) {
			return fmt.Errorf("the energy is %.9g at Y and %.9g at YO for an orthogonal O, so it is not a function of X = YYᵀ: "+
				"use Y only through products of its rows", value, other)
		}
	}
	return nil
}

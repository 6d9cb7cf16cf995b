package energy_test

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
)

func TestCheckGradientRefusesAFactorOfAnotherSize(t *testing.T) {
	target, err := energy.NewTarget(mat.NewSymDense(3, nil))
	if err != nil {
		t.Fatal(err)
	}
	err = energy.CheckGradient(target, mat.NewDense(2, 1, []float64{1, 2}))
	if err == nil || !strings.Contains(err.Error(), "needs 3 rows") {
		t.Errorf("the error is %v", err)
	}
}

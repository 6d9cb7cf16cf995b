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

func TestMatrixFormulaRefusesDataThatItCannotUse(t *testing.T) {
	one := mat.NewDense(1, 1, []float64{1})
	for cause, data := range map[string]map[string]mat.Matrix{
		"are nil": {"k": (*mat.Dense)(nil)}, "are empty": {"k": new(mat.Dense)}, "does not use the data c": {"k": one, "c": one}, "unknown name": nil,
	} {
		if e, err := energy.MatrixFormula("k*tr(X)", data); e != nil || err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
	if _, err := energy.MatrixFormula("tr(I)", nil); err == nil || !strings.Contains(err.Error(), "does not name X") {
		t.Errorf("a formula without X gives %v", err)
	}
}

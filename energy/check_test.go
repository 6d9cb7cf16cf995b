package energy

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// firstEntry has the right gradient of Y₁₁^power, which is not a function of X
// unless p = 1 and the power is even.
type firstEntry struct{ squared bool }

func (f firstEntry) Eval(grad, y *mat.Dense) float64 {
	grad.Zero()
	if f.squared {
		grad.Set(0, 0, y.At(0, 0))
		return y.At(0, 0) * y.At(0, 0)
	}
	grad.Set(0, 0, 0.5)
	return y.At(0, 0)
}

func TestCheckGradientWantsAFunctionOfX(t *testing.T) {
	if err := CheckGradient(firstEntry{squared: true}, normalFactor(3, 1, 1)); err != nil {
		t.Errorf("X₁₁ was refused: %v", err)
	}
	for p, e := range map[int]Energy{1: firstEntry{}, 2: firstEntry{squared: true}} {
		if err := CheckGradient(e, normalFactor(3, p, 1)); err == nil || !strings.Contains(err.Error(), "not a function of X") {
			t.Errorf("at p = %d: %v", p, err)
		}
	}
}

func TestNilIsAnErrorAndNoPanic(t *testing.T) {
	_, noPhi := NewSpectral("none", nil)
	y := normalFactor(3, 2, 1)
	for i, err := range []error{noPhi, CheckGradient(nil, y), CheckGradient((*Spectral)(nil), y), CheckGradient(Quadratic(), nil), CheckGradient(Quadratic(), new(mat.Dense))} {
		if err == nil {
			t.Errorf("case %d passed", i)
		}
	}
}

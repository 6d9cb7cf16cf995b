package observable

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestTheCompassFeelsTheWeakestEigenvectorAndNotTheFactor(t *testing.T) {
	read := func(rows ...float64) float64 {
		return NewCompass(3, 2).Read(func(y *mat.Dense) { y.Copy(mat.NewDense(3, 2, rows)) })
	}
	base := read(1e4, 0, 0, 1, 0, 0)
	if same := read(6e3, 8e3, -0.8, 0.6, 0, 0); math.Abs(same-base) > 1e-9 {
		t.Errorf("two factors of one X read %g and %g", base, same)
	}
	if turned := read(1e4, 0, 0, 0, 0, 1); math.Abs(turned-base) < 0.01 {
		t.Errorf("a turn of the small eigenvector moves it from %g to %g", base, turned)
	}
}

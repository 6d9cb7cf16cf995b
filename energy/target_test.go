package energy

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
)

func TestATargetOfNothingIsRefused(t *testing.T) {
	for _, a := range []mat.Symmetric{nil, (*mat.SymDense)(nil), &mat.SymDense{}} {
		if _, err := NewTarget(a); err == nil {
			t.Errorf("%#v was taken", a)
		}
	}
}

func TestNearestHasNoEigenpairsAtAnImpossibleRank(t *testing.T) {
	target, _ := NewTarget(mat.NewDiagDense(2, []float64{1, 2}))
	for _, p := range []int{-1, 0, 3} {
		if low := target.Nearest(p); low.Values != nil || low.Vectors != nil || !math.IsNaN(low.Residual) {
			t.Errorf("p = %d: %+v", p, low)
		}
	}
}

func TestALargeTargetIsNotDecomposed(t *testing.T) {
	const n = trait.MaxDecomposed + 1
	diagonal := make([]float64, n)
	diagonal[7], diagonal[70] = 4, 3
	target, _ := NewTarget(mat.NewDiagDense(n, diagonal))
	if TraitsOf(target).Eigenbasis != nil {
		t.Error("it has a full eigenbasis")
	}
	if low := target.Nearest(1); math.Abs(low.Values[0]-4) > 1e-9 || math.Abs(low.Residual-3) > 1e-9 {
		t.Errorf("the leading eigenvalue is %g and the residual %g, want 4 and 3", low.Values[0], low.Residual)
	}
}

package theory

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/gauss"
)

// The rays that [checkTails] follows.
const (
	rayDirections = 4
	rayFactor     = 4    // between the eigenvalues of one point and the next
	rayPoints     = 100  // which reach 1e±60
	overflowing   = 1e50 // an energy this far below zero is on its way to −∞
)

// checkTails looks for a sign that exp(−βE) has no finite integral. It scales one
// eigenvalue, or all, towards infinity and towards zero, in a few random directions.
// If the mass between one scale and the next does not fall in the end, the sum of
// those masses is infinite. It misses an energy that fails only in special directions.
func checkTails(g energy.Gibbs) error {
	power, pairDegree := trait.MetricOf(g.Metric).EigenvaluePowers(g.N, g.P)
	random, y := gauss.New(0, 0), mat.NewDense(g.N, g.P, nil)
	for range rayDirections {
		random.Fill(y.RawMatrix().Data, 1/math.Sqrt(float64(g.N)))
		for _, count := range []int{g.P, 1} {
			k := float64(count)
			shrinking := k*power + pairDegree*k*(k-1)/2 // the power of the scale in the volume
			if massPersists(g, y, count, rayFactor, shrinking+pairDegree*k*(float64(g.P)-k)) {
				return fmt.Errorf("%w, because E rises too slowly as X grows; add a term that grows faster than the rest, such as norm(X)^2, or raise β if E grows like a logarithm", ErrImproper)
			}
			if massPersists(g, y, count, 1.0/rayFactor, shrinking) {
				return fmt.Errorf("%w, because E falls too fast as an eigenvalue nears 0; add a term that rises there, or lower β if E falls like a logarithm", ErrImproper)
			}
		}
	}
	return nil
}

// massPersists scales the first count columns of y again and again.
func massPersists(g energy.Gibbs, y *mat.Dense, count int, factor, volumePower float64) bool {
	y, grad := mat.DenseCopyOf(y), mat.NewDense(g.N, g.P, nil)
	scaled := y.Slice(0, g.N, 0, count).(*mat.Dense)
	before, last := math.NaN(), math.NaN()
	for range rayPoints {
		scaled.Scale(math.Sqrt(factor), scaled)
		before, last = last, g.Energy.Eval(grad, y)
		if before < -overflowing && math.IsInf(last, 0) {
			return true
		}
	}
	const rounding = 1e-9 // a mass that stays the same sums to infinity too
	return volumePower*math.Log(factor)-g.Beta*(last-before) > -rounding
}

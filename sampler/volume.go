package sampler

import (
	"math"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/linalg"
)

// tiny stands in for zero under a logarithm or a division.
const tiny = 1e-140

// epsilon is about the rounding error of a float64.
const epsilon = 1e-16

// logDeterminant returns the logarithm of the volume's first factor, from any
// numbers whose product is det G.
func logDeterminant(v trait.VolumePowers, factors []float64) (sum float64) {
	if v.Determinant == 0 {
		return 0
	}
	for _, x := range factors {
		sum += math.Log(x)
	}
	return v.Determinant * sum
}

// logPairs returns the logarithm of the volume's second factor.
func logPairs(v trait.VolumePowers, lambda []float64) (sum float64) {
	if v.Pairs == 0 {
		return 0
	}
	for i, l := range lambda {
		for _, other := range lambda[:i] {
			sum += math.Log(l + other)
		}
	}
	return v.Pairs * sum
}

// inversePairSums returns Σ_{j≠k} 1/(λₖ+λⱼ).
func inversePairSums(lambda []float64, k int) (sum float64) {
	for j, l := range lambda {
		if j != k {
			sum += 1 / (lambda[k] + l + tiny)
		}
	}
	return sum
}

// volume is a metric's volume at the Gram matrix of a triangular factor, which
// is graded and usually close to diagonal. A path needs no eigenvalues for it.
type volume struct {
	trait.VolumePowers
	result           *linalg.Square
	pivots, diagonal []float64
	eigen            *linalg.Eigen
}

func newVolume(g energy.Gibbs) volume {
	return volume{volumeOf(g), linalg.NewSquare(g.P), linalg.Floats(g.P), linalg.Floats(g.P), linalg.NewEigen(g.P)}
}

// multiplier returns the matrix that L multiplies in the gradient of −log volume. It is
// valid until the next call.
func (v *volume) multiplier(gram *linalg.Square) *linalg.Square {
	if v.Determinant != 0 {
		v.invert(gram)
		v.result.Scale(2 * v.Determinant)
	} else {
		v.result.Zero()
	}
	if v.Pairs != 0 {
		v.addPairs(gram)
	}
	return v.result
}

func (v *volume) addPairs(gram *linalg.Square) {
	if !nearlyDiagonal(gram) {
		lambda := v.eigenvalues(gram)
		for k := range lambda {
			slope, vector := -2*v.Pairs*inversePairSums(lambda, k), v.eigen.Vectors.Row(k)
			for i, x := range vector {
				linalg.AddScaled(v.result.Row(i), slope*x, vector)
			}
		}
		return
	}
	// Any force that depends on L alone keeps the law, and this one is close.
	for i := range v.diagonal {
		v.diagonal[i] = gram.At(i, i)
	}
	for i := range v.diagonal {
		v.result.Row(i)[i] -= 2 * v.Pairs * inversePairSums(v.diagonal, i)
	}
}

// nearlyDiagonal reports whether S is within about 0.05 of what the diagonal gives.
func nearlyDiagonal(gram *linalg.Square) bool {
	sum, least := 0.0, gram.At(gram.P-1, gram.P-1)
	for i := range gram.P {
		for j, x := range gram.Row(i)[:i] {
			sum += x * x / ((gram.At(i, i) + least) * (gram.At(j, j) + least))
		}
	}
	return sum*float64(gram.P-2) < 0.1
}

// invert stores −G⁻¹ in result by Goodnight's sweeps, whose pivots multiply to det G.
func (v *volume) invert(gram *linalg.Square) {
	a := v.result
	for i := range a.P {
		copy(a.Row(i), gram.Row(i))
	}
	for k := range a.P {
		row := a.Row(k)
		v.pivots[k] = max(row[k], epsilon*gram.At(k, k), tiny)
		over := 1 / v.pivots[k]
		for i := range a.P {
			if other := a.Row(i); i != k {
				ratio := other[k] * over
				for j, x := range row {
					other[j] -= ratio * x
				}
				other[k] = ratio
			}
		}
		for j := range row {
			row[j] *= over
		}
		row[k] = -over
	}
}

// log returns the log volume for the Gram matrix of the last multiplier.
func (v *volume) log(gram *linalg.Square) float64 {
	sum := logDeterminant(v.VolumePowers, v.pivots)
	if v.Pairs != 0 {
		sum += logPairs(v.VolumePowers, v.eigenvalues(gram))
	}
	return sum
}

// eigenvalues are NaN for a matrix that is not finite.
func (v *volume) eigenvalues(gram *linalg.Square) []float64 {
	ok := v.eigen.Solve(gram)
	for i, l := range v.eigen.Values {
		v.eigen.Values[i] = max(math.Abs(l), tiny)
		if !ok {
			v.eigen.Values[i] = math.NaN()
		}
	}
	return v.eigen.Values
}

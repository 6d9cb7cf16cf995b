package fits

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/run/plan"
)

const (
	// leastPower of det(YᵀY) keeps a mode at full rank under a volume that does not.
	leastPower = 0.5
	// modeEvals is ample for a descent that starts beside its end.
	modeEvals = 500
	// differenceStep is the cube root of the rounding error, which suits a central difference.
	differenceStep = 1e-5
)

// mode is the normal law that approximates the Gibbs law around a minimum.
type mode struct {
	trait.Minimum
	y       *mat.Dense
	logMass float64
	// precision is that of Y by rows. It is nil if the widths were not worked out.
	precision *mat.Cholesky
}

// laplace approximates the mass around a minimum. On Y modulo rotations that is the
// density at the mode, times the volume Π√(λᵢ+λⱼ) of its orbit, over the root of the
// determinant of the Hessian across the orbit. Without widths the last is left out.
func laplace(job plan.Job, m trait.Minimum, widths bool) mode {
	volume := trait.MetricOf(job.Metric).Volume(job.N, job.P)
	power := max(volume.Determinant, leastPower)
	y, f := job.ModeNear(m, power, modeEvals)
	_, lambda, _ := descent.Axes(y)
	found := mode{Minimum: m, y: y, logMass: -job.Beta * f(mat.NewDense(job.N, job.P, nil), y)}
	for i, l := range lambda {
		found.logMass += (volume.Determinant - power) * math.Log(l)
		for _, larger := range lambda[:i] {
			found.logMass += (volume.Pairs + 0.5) * math.Log(l+larger)
		}
	}
	if !widths {
		return found
	}
	h := hessian(f, job.Beta, y, lambda)
	logGauge := fixGauge(h, y, lambda)
	if found.precision = factorize(h, floats.Sum(lambda)/float64(job.N)); found.precision != nil {
		found.logMass -= (found.precision.LogDet() - logGauge) / 2
	}
	return found
}

// hessian returns that of βf, from differences of the gradient, which f gives halved.
func hessian(f descent.Func, beta float64, y *mat.Dense, lambda []float64) *mat.SymDense {
	n, p := y.Dims()
	h, above, below := mat.NewSymDense(n*p, nil), mat.NewDense(n, p, nil), mat.NewDense(n, p, nil)
	entries := y.RawMatrix().Data
	for k, at := range entries {
		step := differenceStep * math.Sqrt(lambda[k%p]/float64(n))
		entries[k] = at + step
		f(above, y)
		entries[k] = at - step
		f(below, y)
		entries[k] = at
		above.Sub(above, below)
		for l, change := range above.RawMatrix().Data {
			if l != k { // it is met twice, and averaged
				change /= 2
			}
			h.SetSym(k, l, h.At(k, l)+beta*change/step)
		}
	}
	return h
}

// fixGauge gives a curvature to each rotation of two columns of Y, along which the
// Hessian is zero. It returns what that adds to the logarithm of the determinant.
func fixGauge(h *mat.SymDense, y *mat.Dense, lambda []float64) (logAdded float64) {
	n, p := y.Dims()
	for j := range p {
		curvature := 0.0 // any would do, but that of the column itself keeps the matrix well scaled
		for row := range n {
			curvature += math.Abs(h.At(row*p+j, row*p+j)) / float64(n)
		}
		for i := range j {
			rotation := mat.NewVecDense(n*p, nil)
			for row := range n {
				rotation.SetVec(row*p+i, y.At(row, j))
				rotation.SetVec(row*p+j, -y.At(row, i))
			}
			h.SymRankOne(h, curvature/(lambda[i]+lambda[j]), rotation)
			logAdded += math.Log(curvature)
		}
	}
	return logAdded
}

// factorize limits the variance of a flat direction, such as a hinge of a map, to that
// of the rows of Y. If the Hessian is still not definite, it lowers the limit.
func factorize(h *mat.SymDense, widest float64) *mat.Cholesky {
	const tries, cut = 6, 30
	var root mat.Cholesky
	for range tries {
		for k := range h.SymmetricDim() {
			h.SetSym(k, k, h.At(k, k)+1/widest)
		}
		if root.Factorize(h) {
			return &root
		}
		widest /= cut
	}
	return nil
}

// spreads returns the SD of each entry, by the delta method. Without a precision it
// takes the noise of one cell of data.
func (m mode) spreads(entry Entry, beta float64) *mat.SymDense {
	n, p := m.y.Dims()
	sd, slopes := mat.NewSymDense(n, nil), make([]float64, 2*p)
	var covariance mat.SymDense
	if m.precision != nil {
		_ = m.precision.InverseTo(&covariance) // it warns of scales that lie decades apart, which do no harm
	}
	for entry.Row = range n {
		for entry.Column = range entry.Row + 1 {
			variance := 1 / beta
			if !covariance.IsEmpty() {
				variance = 0
				entry.slopes(slopes, m.y)
				index := func(k int) int { return [2]int{entry.Row, entry.Column}[k/p]*p + k%p }
				for k, a := range slopes {
					for l, b := range slopes {
						variance += a * b * covariance.At(index(k), index(l))
					}
				}
			}
			sd.SetSym(entry.Row, entry.Column, math.Sqrt(variance))
		}
	}
	return sd
}

package minima

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/linalg"
)

const (
	// completionStarts is the number of random starts.
	completionStarts = 16
	// maxGaussNewton is the largest n·p at which a step of Gauss-Newton is cheap
	// enough, about 2 ms, for the budget to hold several descents.
	maxGaussNewton = 200
	// maxSteps bounds a descent by Gauss-Newton.
	maxSteps = 400
	// The damping, relative to the diagonal, starts at firstDamping. A descent has
	// settled if it passes mostDamping, or if a step gains under stalled of the energy.
	firstDamping, leastDamping, mostDamping, stalled = 1e-2, 1e-15, 1e8, 1e-11
)

// OfCompletion returns minima of rank at most p, lowest first, for ½‖X−A‖² over the
// known cells of A. These must include the diagonal.
func OfCompletion(eval descent.Func, a trait.Data, p int, cost func(n, p int) float64) []trait.Minimum {
	f := newFit(eval, a, p, cost)
	f.length = func(i int) float64 { return math.Sqrt(math.Abs(a.At(i, i))) }
	f.minimize = f.gaussNewton
	if f.n*p > maxGaussNewton {
		f.minimize = func(y *mat.Dense) descent.Outcome { return f.descend(descent.Minimize, eval, y, maxEvals) }
	}
	filled := mat.NewSymDense(f.n, nil) // with zeros
	for i, others := range f.neighbours {
		filled.SetSym(i, i, a.At(i, i))
		for _, j := range others {
			filled.SetSym(i, j, a.At(i, j))
		}
	}
	f.try(f.leadingFactor(filled, p))
	for i := 0; i < completionStarts && f.within(startShare); i++ {
		f.try(f.randomFactor(p))
	}
	return f.improve(linalg.Dot)
}

// gaussNewton descends by Levenberg-Marquardt steps, with the Jacobian's columns
// scaled to one. Unlike L-BFGS, it does not stall on entries that span many decades.
func (f *fit) gaussNewton(y *mat.Dense) descent.Outcome {
	_, p := y.Dims()
	order := f.n * p
	grad, trialGrad, trial := mat.NewDense(f.n, p, nil), mat.NewDense(f.n, p, nil), mat.NewDense(f.n, p, nil)
	normal := blas64.Symmetric{N: order, Stride: order, Uplo: blas.Upper, Data: make([]float64, order*order)}
	end, damping := descent.Outcome{Energy: f.eval(grad, y)}, firstDamping
	for ; end.Evals < maxSteps && !end.Converged; end.Evals++ {
		f.spent += float64(order * order * (order/6 + 20))
		f.setNormalMatrix(normal.Data, y, damping)
		value := math.Inf(1)
		if root, ok := lapack64.Potrf(normal); ok {
			trial.Scale(-1, grad)
			step := blas64.Vector{N: order, Inc: 1, Data: trial.RawMatrix().Data}
			blas64.Trsv(blas.Trans, root, step)
			blas64.Trsv(blas.NoTrans, root, step)
			trial.Add(trial, y)
			value = f.eval(trialGrad, trial)
		}
		if value < end.Energy {
			y.Copy(trial)
			grad.Copy(trialGrad)
			end.Energy, end.Converged, damping = value, end.Energy-value < stalled*value, max(damping/3, leastDamping)
		} else {
			damping *= 4
			end.Converged = damping > mostDamping
		}
	}
	return end
}

// setNormalMatrix stores the upper triangle of JᵀJ/2, for the Jacobian J of the
// residuals in the entries of y, with its diagonal raised by the damping.
func (f *fit) setNormalMatrix(normal []float64, y *mat.Dense, damping float64) {
	_, p := y.Dims()
	clear(normal)
	for i, others := range f.neighbours {
		yi := y.RawRowView(i)
		for k := range p {
			row := normal[(i*p+k)*f.n*p:]
			linalg.AddScaled(row[i*p:][:p], 2*yi[k], yi)
			for _, j := range others {
				yj := y.RawRowView(j)
				linalg.AddScaled(row[i*p:][:p], yj[k], yj)
				linalg.AddScaled(row[j*p:][:p], yj[k], yi)
			}
			row[i*p+k] = row[i*p+k]*(1+damping) + math.SmallestNonzeroFloat64
		}
	}
}

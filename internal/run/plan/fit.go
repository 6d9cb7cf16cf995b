package plan

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
)

// fitScale reads the scale of an energy with data from its best fit, warmed to
// the job's temperature, and from the curvature that it measures there.
func fitScale(job Job, e trait.Energy) (s Scale) {
	y := job.StartNear(e.Minima(job.P)[0])
	s.basis, s.Typical, _ = descent.Axes(y)
	top, bottom := s.Typical[0], s.Typical[job.P-1]
	geometry := descent.OfMatrix
	if job.OnFactor() {
		geometry = descent.OfFactor
	}
	stiffness := descent.Stiffness(job.Energy.Eval, y, geometry)
	s.highest = headroom * top
	s.rate = func(l float64, confinement bool) float64 {
		volume := job.modeRate(l, 0, 0, confinement)
		switch {
		case !job.OnFactor():
			return volume + stiffness*max(1, bottom/l)
		case e.Map: // springs are as stiff at any length
			return volume + stiffness
		}
		return volume + stiffness*max(1, l/top)
	}
	return s
}

// StartNear returns a factor of full rank for a minimum: the nearby mode of
// exp(−βE)·det(YᵀY)^((n−p+1)/2). That is the embedded law's density. The other
// law has no such factor, but the room that Y has in n dimensions lifts its
// eigenvalues about as much.
func (j Job) StartNear(m trait.Minimum) *mat.Dense {
	grad := mat.NewDense(j.N, j.P, nil)
	size := j.Energy.Eval(grad, mat.NewDense(j.N, j.P, nil)) / float64(j.N)
	// Any colder, and the lift would be lost in the rounding of the energy.
	const ofSize, ofResidual = 1e-26, 1e-12
	thermal := j.temperature(max(1/j.Beta, ofSize*size, ofResidual*m.Energy), descentHeat*size)
	lift := thermal * float64(j.N-j.P+1) / 2

	// First add to every eigenvalue whatever costs that much energy.
	u, lambda, _ := descent.Axes(m.Factor)
	y := mat.NewDense(j.N, j.P, nil)
	const leastShare, most = 1e-20, 1e110 // beyond what rounding keeps, and what any β needs
	for low, high := max(leastShare*lambda[0], negligible), most; high > 2*low; {
		added := math.Sqrt(low * high)
		y.Apply(func(_, k int, v float64) float64 { return v * math.Sqrt(lambda[k]+added) }, u)
		if j.Energy.Eval(grad, y)-m.Energy < lift {
			low = added
		} else {
			high = added
		}
	}
	const work, leastEvals, mostEvals = 2e7, 10, 200 // 20 ms, as a key may wait for it
	evals := min(max(int(work/float64(j.N*j.N*(j.P+2))), leastEvals), mostEvals)
	descent.Minimize(withVolume(j.Energy, lift, j.N, j.P), y, evals)
	return y
}

// withVolume returns E − weight·log det(YᵀY).
func withVolume(e energy.Energy, weight float64, n, p int) descent.Func {
	gram, inverse, pull := mat.NewSymDense(p, nil), mat.NewSymDense(p, nil), mat.NewDense(n, p, nil)
	var root mat.Cholesky
	return func(grad, y *mat.Dense) float64 {
		gram.SymOuterK(1, y.T())
		if !(gram.Trace() <= math.MaxFloat64) || !root.Factorize(gram) || root.InverseTo(inverse) != nil {
			return math.NaN()
		}
		value := e.Eval(grad, y)
		pull.Mul(y, inverse)
		pull.Scale(weight, pull)
		grad.Sub(grad, pull)
		return value - weight*root.LogDet()
	}
}

package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
)

// fitScale reads the scale of an energy from its lowest minimum, warmed to
// the job's temperature, and from the curvature that it measures there.
func fitScale(job Job, e trait.Energy) (s Scale) {
	y := job.StartNear(job.Minima[0])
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
	size := j.Depth / float64(j.N)
	// Any colder, and the lift would be lost in the rounding of the energy.
	const ofSize, ofResidual = 1e-26, 1e-12
	thermal := j.temperature(max(1/j.Beta, ofSize*size, ofResidual*math.Abs(m.Energy)), descentHeat*size)
	hasMode := j.Beta > 2*j.LeastBeta // the volume of Y may be twice the metric's
	if !hasMode {
		thermal = descentHeat * size
	}
	lift := thermal * float64(j.N-j.P+1) / 2

	// First add to every eigenvalue whatever costs that much energy.
	u, lambda, _ := descent.Axes(m.Factor)
	raised := func(added float64) *mat.Dense {
		values := slices.Clone(lambda)
		floats.AddConst(added, values)
		return descent.Factor(u, values)
	}
	const leastShare, most = 1e-20, 1e110 // beyond what rounding keeps, and what any β needs
	low, high := max(leastShare*lambda[0], negligible), most
	for high > 2*low {
		if added := math.Sqrt(low * high); j.Energy.Eval(grad, raised(added))-m.Energy < lift {
			low = added
		} else {
			high = added
		}
	}
	y := raised(low)
	const work, leastEvals, mostEvals = 2e7, 10, 200 // 20 ms, as a key may wait for it
	evals := min(max(int(work/evalCost(j.Gibbs)), leastEvals), mostEvals)
	if hasMode {
		descent.Minimize(withVolume(j.Energy, lift, j.N, j.P), y, evals)
	}
	const runaway = 1e4 // times as long: the volume has pushed it along a direction that E does not bound
	if mat.Norm(y, 2) > runaway*mat.Norm(raised(low), 2) {
		y = raised(low)
	}
	return j.intoDomain(y)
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

// ModeNear returns the mode of exp(−βE)·det(YᵀY)^power that is near a minimum, with
// orthogonal columns, and the function that it minimizes: that density's −log, over β.
func (j Job) ModeNear(m trait.Minimum, power float64, evals int) (*mat.Dense, descent.Func) {
	y, f := j.StartNear(m), withVolume(j.Energy, power/j.Beta, j.N, j.P)
	descent.Minimize(f, y, evals)
	_, _, axes := descent.Axes(y)
	y.Mul(mat.DenseCopyOf(y), axes)
	return y, f
}

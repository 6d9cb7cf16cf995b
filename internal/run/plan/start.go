package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/energy"
	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// Purpose separates the random streams of the things that one seed drives.
type Purpose uint64

// The purposes.
const (
	ForSampling Purpose = iota
	ForTuning
	ForReference
	ForExploring
)

// These bits mark the streams that draw a chain's start.
const (
	startBit   = 1 << 63 // its orientation
	scatterBit = 1 << 62 // its eigenvalues
)

// StreamOf returns the random stream of the index-th chain of a job.
func (j Job) StreamOf(purpose Purpose, index int) uint64 {
	return uint64(purpose)<<56 | uint64(trait.MetricIndex(j.Metric))<<48 | uint64(index)
}

// ForChain returns the job for the index-th of several chains. The first starts at
// a typical state and the others away from it, in other wells if those have real
// mass, so that R-hat can see a chain that has not forgotten its start. A start
// that the user chose still holds for all.
func (j Job) ForChain(index int) Job {
	j.startIndex = index
	return j
}

// StartEigenvalues returns those at which the chain of a stream starts, descending.
func (j Job) StartEigenvalues(stream uint64) []float64 {
	switch {
	case j.Start != nil:
		return slices.Clone(j.Start)
	case j.Metric == energy.Flat:
		return slices.Clone(j.Typical)
	case j.startIndex < len(j.states()):
		return slices.Clone(j.states()[j.startIndex])
	}
	return j.scattered(stream)
}

// scattered moves each eigenvalue of a typical state by about its thermal spread.
func (j Job) scattered(stream uint64) []float64 {
	const widest = 0.3 // in log λ, so that the automatic step stays stable
	lambda, random := make([]float64, j.P), gauss.New(j.Seed, stream|startBit|scatterBit)
	random.Fill(lambda, 1)
	state := j.states()[j.startIndex%len(j.states())]
	for i, l := range state {
		spread := math.Sqrt(stepFor(1/j.Beta, j.rate(l, true))) / l
		if j.OnFactor() { // λ = y²
			spread *= 2 * math.Sqrt(l)
		}
		if j.Descends() || math.IsInf(spread, 1) {
			spread = 0
		}
		lambda[i] = l * math.Exp(min(spread, widest)*lambda[i])
		if law := j.eigenvalues; law != nil && !(law.LogConditional(state, i, lambda[i]) > law.LogConditional(state, i, l)-rareLogOdds) {
			lambda[i] = l // it met a wall
		}
	}
	slices.Sort(lambda)
	slices.Reverse(lambda)
	return lambda
}

// StartFactor returns U·√Λ, with random eigenvectors unless the energy has a
// preference.
func (j Job) StartFactor(stream uint64) *mat.Dense {
	u := j.basis
	if u == nil {
		columns, random := linalg.NewTall(j.N, j.P), gauss.New(j.Seed, stream|startBit)
		random.Fill(columns.Data(), 1)
		linalg.Orthonormalize(columns.AppendCols(nil))
		u = mat.NewDense(j.N, j.P, nil)
		columns.Store(u)
	}
	y := descent.Factor(u, j.StartEigenvalues(stream))
	if j.Start == nil {
		return j.intoDomain(y)
	}
	return y
}

// At returns the job with its start in a local minimum.
func (j Job) At(m trait.Minimum) Job {
	j.basis, j.Start, _ = descent.Axes(j.StartNear(m))
	return j
}

// From returns the job with its start at a user's factor. If that has too low a rank,
// as a minimum may, the missing eigenvalues take their typical share of the largest.
func (j Job) From(y *mat.Dense) Job {
	const missing = 1e-6 // of that share
	j.basis, j.Start, _ = descent.Axes(y)
	for i, l := range j.Typical {
		if usual := l / j.Typical[0] * j.Start[0]; j.Start[i] < missing*usual {
			j.Start[i] = min(usual, j.Start[i-1])
		}
	}
	if j.SafeDt = j.safeDt(); j.AutoDt {
		j.Dt = j.SafeDt
	}
	return j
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

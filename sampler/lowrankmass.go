package sampler

import (
	"math"

	"conewalk/internal/numeric/linalg"
)

const (
	// maxLowRankDimension is the largest dimension whose Hessian a warm-up decomposes.
	maxLowRankDimension = 200
	// hessiansPerWindow is the number of states at which it is taken.
	hessiansPerWindow = 6
	// minMismatch is the factor by which the diagonal mass must be wrong along an
	// axis for that axis to be worth its cost.
	minMismatch = 3.0
	// maxOverFisher is how much stiffer than the gradients a Hessian may find a direction.
	maxOverFisher = 2
	// differenceStep, in standard deviations, is where the Hessian is taken from.
	differenceStep = 1e-3
)

// lowRankEstimator finds the directions that a diagonal mass serves badly. A hole in
// a matrix, or the centre of a map, is a soft direction that mixes many entries of L.
type lowRankEstimator struct {
	entries []int // where each free entry of L is stored
	// The sums of the Hessian and of the gradient's outer product. Their means
	// are equal in the long run.
	hessian, fisher     *linalg.Square
	hessians, gradients float64

	eigen   *linalg.Eigen
	scratch []float64
	storage []float64 // of the axes
}

func newLowRankEstimator(n, p int) *lowRankEstimator {
	f := &lowRankEstimator{}
	for j := range p {
		for i := j; i < n; i++ {
			f.entries = append(f.entries, j*n+i)
		}
	}
	order := len(f.entries)
	f.hessian, f.fisher, f.eigen = linalg.NewSquare(order), linalg.NewSquare(order), linalg.NewEigen(order)
	f.scratch, f.storage = linalg.Floats(order), linalg.Floats(order*n*p)
	return f
}

func (f *lowRankEstimator) addGradient(grad []float64) {
	f.gradients++
	for a, entry := range f.entries {
		f.scratch[a] = grad[entry]
	}
	for a, g := range f.scratch {
		linalg.AddScaled(f.fisher.Row(a), g, f.scratch)
	}
}

// addHessian takes differences of the gradient, with the proposal as workspace.
func (f *lowRankEstimator) addHessian(k *hamiltonian) {
	f.hessians++
	for a, entry := range f.entries {
		change := differenceStep * k.mass.spread.Data()[entry]
		k.proposal.y.Copy(k.current.y)
		k.proposal.y.Data()[entry] += change
		k.differentiate(k.proposal)
		row, before, after := f.hessian.Row(a), k.current.grad.Data(), k.proposal.grad.Data()
		for b, other := range f.entries {
			row[b] += (after[other] - before[other]) / change
		}
	}
}

// fit gives m the axes that its diagonal needs, and forgets the sums. Along none
// does it let the spread pass maxSpread, though the density be flat between walls.
func (f *lowRankEstimator) fit(m *mass, maxSpread float64) {
	spread := m.spread.Data()
	for a, entry := range f.entries {
		for b, other := range f.entries[:a+1] {
			scale := spread[entry] * spread[other]
			f.hessian.SetSym(a, b, (f.hessian.At(a, b)+f.hessian.At(b, a))/2*scale/f.hessians)
			f.fisher.SetSym(a, b, f.fisher.At(a, b)*scale/f.gradients)
		}
	}
	m.axes = m.axes[:0]
	if f.eigen.Solve(f.hessian) {
		for a, curvature := range f.eigen.Values {
			// A few Hessians may show a direction as flat by chance, or beside a pole of the
			// density as very stiff. The gradients of the whole window bound both errors.
			vector, fisher, variance := f.eigen.Vectors.Row(a), 0.0, 0.0
			for b, x := range vector {
				variance += x * x * spread[f.entries[b]] * spread[f.entries[b]]
				fisher += x * linalg.Dot(f.fisher.Row(b), vector)
			}
			curvature = max(min(math.Abs(curvature), maxOverFisher*fisher), fisher, variance/(maxSpread*maxSpread))
			if curvature > minMismatch || curvature < 1/minMismatch {
				direction := f.storage[a*len(spread):][:len(spread)]
				for b, entry := range f.entries {
					direction[entry] = vector[b]
				}
				m.axes = append(m.axes, axis{direction, 1 / math.Sqrt(curvature)})
			}
		}
	}
	f.hessian.Zero()
	f.fisher.Zero()
	f.hessians, f.gradients = 0, 0
}

package sampler

import (
	"math"

	"conewalk/internal/numeric/linalg"
)

const (
	// maxOblique is the largest dimension whose Hessian a warm-up decomposes.
	maxOblique = 200
	// hessiansInWindow is the number of sites at which it is taken.
	hessiansInWindow = 6
	// misfit is the factor by which the diagonal mass must be wrong along an axis
	// for that axis to be worth its cost.
	misfit = 2.0
)

// obliqueFinder finds the directions that a diagonal mass serves badly. A hole in
// a matrix, or the centre of a map, is a soft direction that mixes many entries of L.
type obliqueFinder struct {
	entries []int // where each free entry of L is stored
	// The sums of the Hessian and of the gradient's outer product. Their means
	// are equal in the long run.
	hessian, fisher     *linalg.Square
	hessians, gradients float64

	eigen   *linalg.Eigen
	scratch []float64
	storage []float64 // of the axes
}

func newObliqueFinder(n, p int) *obliqueFinder {
	f := &obliqueFinder{}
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

func (f *obliqueFinder) addGradient(grad []float64) {
	f.gradients++
	for a, entry := range f.entries {
		f.scratch[a] = grad[entry]
	}
	for a, g := range f.scratch {
		linalg.AddScaled(f.fisher.Row(a), g, f.scratch)
	}
}

// addHessian takes differences of the gradient, with the trial site as workspace.
func (f *obliqueFinder) addHessian(k *triangular) {
	f.hessians++
	for a, entry := range f.entries {
		change := 1e-3 * k.mass.spread.Data()[entry]
		k.trial.l.Copy(k.l)
		k.trial.l.Data()[entry] += change
		k.differentiate(k.trial)
		row, before, after := f.hessian.Row(a), k.grad.Data(), k.trial.grad.Data()
		for b, other := range f.entries {
			row[b] += (after[other] - before[other]) / change
		}
	}
}

// fit gives m the axes that its diagonal needs, and forgets the sums.
func (f *obliqueFinder) fit(m *mass) {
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
			// A few Hessians may show a direction as flat by chance. The gradients of
			// the whole window do not, though they miss one that is not yet explored.
			vector, felt := f.eigen.Vectors.Row(a), 0.0
			for b, x := range vector {
				felt += x * linalg.Dot(f.fisher.Row(b), vector)
			}
			curvature = max(math.Abs(curvature), felt, 1e-12)
			if curvature > misfit || curvature < 1/misfit {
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

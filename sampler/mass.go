package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"conewalk/internal/numeric/linalg"
)

// mass is the mass matrix of HMC. Velocities are kept in the
// units in which it is the identity.
type mass struct {
	diagonal *linalg.Tall
	// spread is 1/√diagonal, and 0 above the diagonal of a triangular L, where nothing moves.
	spread  *linalg.Tall
	largest float64
	// The columns of axes are orthonormal directions, in the units of the diagonal,
	// along which the spread is axisSpreads instead of 1.
	axes, work, along *linalg.Tall
	axisSpreads       []float64
}

// newMass returns a unit mass.
func newMass(n, p int) mass {
	m := mass{diagonal: linalg.NewTall(n, p), spread: linalg.NewTall(n, p), largest: 1}
	floats.AddConst(1, m.spread.Data())
	return m
}

// refresh follows a change of the diagonal, for a triangular L. It replaces what is not a mass by 1.
func (m *mass) refresh() {
	m.largest = 0
	for j := range m.diagonal.P {
		diagonal, spread := m.diagonal.Col(j), m.spread.Col(j)
		clear(spread[:j])
		for i := j; i < len(diagonal); i++ {
			if !(diagonal[i] > 0 && finite(diagonal[i])) {
				diagonal[i] = 1
			}
			spread[i], m.largest = 1/math.Sqrt(diagonal[i]), max(m.largest, diagonal[i])
		}
	}
}

// leap lets the gradient act on v for the time kick, and then v on l for the time drift.
func (m *mass) leap(l, v, grad []float64, kick, drift float64) {
	spread := m.spread.Data()
	l, v, grad = l[:len(spread)], v[:len(spread)], grad[:len(spread)]
	if len(m.axisSpreads) == 0 {
		for i, s := range spread {
			v[i] -= kick * s * grad[i]
			l[i] += drift * s * v[i]
		}
		return
	}
	work := floats.MulTo(m.work.Data(), spread, grad)
	m.stretch(false)
	linalg.AddScaled(v, -kick, work)
	copy(work, v)
	m.stretch(false)
	for i, s := range spread {
		l[i] += drift * s * work[i]
	}
}

// stretch multiplies m.work by the spread along each axis, or with undo divides it.
func (m *mass) stretch(undo bool) {
	linalg.Inner(m.along, m.axes, m.work)
	along := m.along.Data()
	for i, spread := range m.axisSpreads {
		if undo {
			spread = 1 / spread
		}
		along[i] *= 1 - spread
	}
	linalg.SubMul(m.work, m.axes, m.along)
}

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
}

// newLowRankEstimator also gives m the room for its axes.
func newLowRankEstimator(m *mass) *lowRankEstimator {
	f, n, p := &lowRankEstimator{}, m.diagonal.N, m.diagonal.P
	for j := range p {
		for i := j; i < n; i++ {
			f.entries = append(f.entries, j*n+i)
		}
	}
	order := len(f.entries)
	f.hessian, f.fisher, f.eigen = linalg.NewSquare(order), linalg.NewSquare(order), linalg.NewEigen(order)
	f.scratch, m.axisSpreads = linalg.Floats(order), linalg.Floats(order)[:0]
	m.axes, m.work, m.along = linalg.NewTall(n*p, order), linalg.NewTall(n*p, 1), linalg.NewTall(order, 1)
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
	m.axisSpreads = m.axisSpreads[:0]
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
				direction := m.axes.Col(len(m.axisSpreads))
				for b, entry := range f.entries {
					direction[entry] = vector[b]
				}
				m.axisSpreads = append(m.axisSpreads, 1/math.Sqrt(curvature))
			}
		}
	}
	m.axes.P = len(m.axisSpreads)
	f.hessian.Zero()
	f.fisher.Zero()
	f.hessians, f.gradients = 0, 0
}

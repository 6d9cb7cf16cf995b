package energy

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/gauss"
	"conewalk/internal/numeric/linalg"
)

// nonconvex is an energy whose minima have to be searched for.
type nonconvex interface {
	Energy
	trait.Data
	// guess returns a matrix whose leading eigenpairs are a good start.
	guess() *mat.SymDense
	// rowLength returns the likely length of row i of Y.
	rowLength(i int) float64
}

// The bounds of a search. They count work and not time, so that it repeats.
const (
	maxStarts  = 64
	maxMinima  = 12
	maxEvals   = 3000 // of one descent
	leastEvals = 150  // of the first, however large the matrix
	// A search may evaluate the energy searchEvals times, and less often if that
	// would take more than searchWork products.
	searchEvals = 10_000
	searchWork  = 4e8
)

// search remembers the minima of each rank. The zero value is ready.
type search struct {
	mu     sync.Mutex
	byRank map[int][]trait.Minimum
}

func (s *search) minima(e nonconvex, p int) []trait.Minimum {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byRank == nil {
		s.byRank = map[int][]trait.Minimum{}
	}
	if s.byRank[p] == nil {
		s.byRank[p] = findMinima(e, p)
	}
	return s.byRank[p]
}

// findMinima descends from the energy's own guess, and then by turns from a
// random factor and from the best one so far, perturbed or with one row moved.
// Random starts find the far minima, and the others find the nearby ones.
func findMinima(e nonconvex, p int) (found []trait.Minimum) {
	n, random := e.Size(), gauss.New(0, 0)
	perturb := func(y *mat.Dense, i int, keep, noise float64) {
		row := y.RawRowView(i)
		old := slices.Clone(row)
		random.Fill(row, noise*e.rowLength(i)/math.Sqrt(float64(p)))
		linalg.AddScaled(row, keep, old)
	}
	budget := max(leastEvals, min(searchEvals, int(searchWork/float64(n*n*(p+2)))))
	left := budget
	for start := 0; start < maxStarts && left >= leastEvals; start++ {
		var y *mat.Dense
		keep, noise := 1.0, 1e-4 // which separates coincident points, and fills empty columns
		if start == 0 {
			values, vectors, _ := linalg.Leading(e.guess(), p)
			y = factorOf(values, vectors)
		} else {
			y = mat.DenseCopyOf(found[0].Factor)
		}
		switch start % 4 {
		case 1:
			keep, noise = 0, 1
		case 2:
			noise = 0.6 * random.Uniform()
		default:
			if start > 0 {
				perturb(y, min(int(random.Uniform()*float64(n)), n-1), 0, 1)
			}
		}
		for i := range n {
			perturb(y, i, keep, noise)
		}
		end := descent.Minimize(e.Eval, y, min(left, maxEvals))
		left -= end.Evals
		if end.Converged || start == 0 || end.Energy < found[0].Energy {
			found = addMinimum(found, trait.Minimum{Factor: y, Energy: end.Energy})
		}
	}
	if m, ok := inLowerRank(e, found[0].Factor, min(budget, maxEvals)); ok && m.Energy < found[0].Energy {
		found = addMinimum(found, m)
	}
	return found
}

// inLowerRank descends without the columns of y that have all but vanished. The
// energy is quartic in those, so a descent that keeps them stalls above an exact fit.
func inLowerRank(e Energy, y *mat.Dense, evals int) (m trait.Minimum, ok bool) {
	const vanished = 1e-4
	u, lambda, _ := descent.Axes(y)
	rank := slices.IndexFunc(lambda, func(l float64) bool { return l < vanished*lambda[0] })
	if rank < 1 {
		return m, false
	}
	n, p := y.Dims()
	narrow := mat.DenseCopyOf(factorOf(lambda, u).Slice(0, n, 0, rank))
	m.Energy, m.Factor = descent.Minimize(e.Eval, narrow, evals).Energy, mat.NewDense(n, p, nil)
	m.Factor.Copy(narrow)
	return m, true
}

// addMinimum adds a minimum, and keeps the lower of two that are the same matrix.
func addMinimum(found []trait.Minimum, m trait.Minimum) []trait.Minimum {
	same := slices.IndexFunc(found, func(other trait.Minimum) bool { return sameMatrix(m.Factor, other.Factor) })
	if same < 0 {
		found = append(found, m)
	} else if m.Energy < found[same].Energy {
		found[same] = m
	}
	slices.SortStableFunc(found, func(a, b trait.Minimum) int { return cmp.Compare(a.Energy, b.Energy) })
	return found[:min(len(found), maxMinima)]
}

// sameMatrix reports whether YYᵀ and ZZᵀ agree to about four digits.
func sameMatrix(y, z *mat.Dense) bool {
	inner := func(a, b *mat.Dense) float64 {
		var cross mat.Dense
		cross.Mul(a.T(), b)
		return linalg.Dot(cross.RawMatrix().Data, cross.RawMatrix().Data)
	}
	sizes := inner(y, y) + inner(z, z)
	return sizes-2*inner(y, z) <= 1e-8*sizes
}

// factorOf returns U·√Λ, with zeros for the negative eigenvalues.
func factorOf(values []float64, vectors *mat.Dense) *mat.Dense {
	var y mat.Dense
	y.Apply(func(_, j int, u float64) float64 { return u * math.Sqrt(max(values[j], 0)) }, vectors)
	return &y
}

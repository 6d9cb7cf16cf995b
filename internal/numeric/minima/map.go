package minima

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/linalg"
)

const (
	// mapStarts is the number of random starts.
	mapStarts = 4
	// spareRank is the number of columns that lifting adds.
	spareRank = 2
	// liftEvals bounds each descent of a lifting, which only has to choose a basin.
	liftEvals = 300
	// landmarks is the number of points through which unknown distances are estimated.
	landmarks = 128
	// unfolding is the outward pull on a map, as a share of the least that its known
	// pairs could not resist.
	unfolding = 0.05
)

// OfMap returns minima of rank at most p, lowest first, for the stress of the given
// distances. The known pairs must connect all points.
func OfMap(eval descent.Func, distances trait.Data, p int, cost func(n, p int) float64) []trait.Minimum {
	f := newFit(eval, distances, p, cost)
	radius := math.Sqrt(f.depth / float64(f.pairs)) // of a cloud of points with such distances
	f.isMap, f.length = true, func(int) float64 { return radius }
	f.minimize = func(y *mat.Dense) descent.Outcome { return f.descend(descent.MinimizeOnFactor, eval, y, maxEvals) }

	lifted := min(p+spareRank, f.n)
	classical := f.leadingFactor(f.classicalScaling(), lifted)
	f.try(withColumns(classical, p))
	f.try(f.flatten(classical))
	pull := unfolding * f.connectivity()
	for i := 0; i <= mapStarts && f.within(startShare); i++ {
		y := classical
		if i > 0 {
			y = f.randomFactor(lifted)
		}
		f.descend(descent.MinimizeOnFactor, f.pulledApart(pull), y, liftEvals)
		f.try(f.flatten(y))
	}
	return f.improve(func(a, b []float64) float64 { return floats.Distance(a, b, 2) })
}

// flatten descends from y in its spare dimensions, where folds can open, and then
// presses it into p columns by a growing penalty on the others. The penalty ends at
// the stiffness of one known distance.
func (f *fit) flatten(y *mat.Dense) *mat.Dense {
	for _, penalty := range []float64{0, 0.001, 0.01, 0.1, 1} {
		y = onAxes(y)
		f.descend(descent.MinimizeOnFactor, func(grad, y *mat.Dense) float64 {
			value := f.eval(grad, y)
			for i := range f.n {
				spare := y.RawRowView(i)[f.p:]
				value += penalty / 2 * linalg.Dot(spare, spare)
				linalg.AddScaled(grad.RawRowView(i)[f.p:], penalty/2, spare)
			}
			return value
		}, y, liftEvals)
	}
	return withColumns(y, f.p)
}

// isPromising begins a descent, and reports whether it may end among the lowest
// minima. Finishing the others would take most of a search's time.
func (f *fit) isPromising(y *mat.Dense) bool {
	// After each stage, a descent is taken to have at most future times that stage's gain left.
	const stages, stageEvals, future, rivals = 4, 40, 3, 8
	for stage, before := 0, math.Inf(1); stage < stages && len(f.found) >= rivals; stage++ {
		after := f.descend(descent.MinimizeOnFactor, f.eval, y, stageEvals).Energy
		if after-future*(before-after) > f.found[rivals-1].Energy {
			return false
		}
		before = after
	}
	return true
}

// classicalScaling returns the doubly centred matrix of −d²/2. An unknown pair gets
// the length of the shortest path through a landmark.
func (f *fit) classicalScaling() *mat.SymDense {
	n := f.n
	paths := make([][]float64, n) // from each point to the landmarks
	for source := 0; source < n && f.pairs < n*(n-1)/2; source += (n + landmarks - 1) / landmarks {
		_, lengths := f.shortestPaths(source, n)
		for i, length := range lengths {
			paths[i] = append(paths[i], length)
		}
	}
	gram, means, through := mat.NewSymDense(n, nil), make([]float64, n), slices.Clone(paths[0])
	for i := range n {
		for j := i + 1; j < n; j++ {
			length := f.data.At(i, j)
			if math.IsNaN(length) {
				length = floats.Min(floats.AddTo(through, paths[i], paths[j]))
			}
			half := -length * length / 2
			gram.SetSym(i, j, half)
			means[i], means[j] = means[i]+half/float64(n), means[j]+half/float64(n)
		}
	}
	mean := floats.Sum(means) / float64(n)
	for i := range n {
		for j := i; j < n; j++ {
			gram.SetSym(i, j, gram.At(i, j)-means[i]-means[j]+mean)
		}
	}
	return gram
}

// connectivity returns the second eigenvalue of the Laplacian of the known pairs:
// the stiffness with which they resist the softest stretch of the map.
func (f *fit) connectivity() float64 {
	negated := mat.NewSymDense(f.n, nil)
	for i, others := range f.neighbours {
		negated.SetSym(i, i, -float64(len(others)))
		for _, j := range others {
			negated.SetSym(i, j, 1)
		}
	}
	values, _, _ := linalg.Leading(negated, 2)
	return -values[1]
}

// pulledApart returns the energy less pull/2 times the trace of the centred X, which
// unfolds a map.
func (f *fit) pulledApart(pull float64) descent.Func {
	return func(grad, y *mat.Dense) float64 {
		value, ys, gs := f.eval(grad, y), y.RawMatrix(), grad.RawMatrix()
		for k := range ys.Cols {
			mean := 0.0
			for i := range f.n {
				mean += ys.Data[i*ys.Stride+k] / float64(f.n)
			}
			for i := range f.n {
				offset := ys.Data[i*ys.Stride+k] - mean
				value -= pull / 2 * offset * offset
				gs.Data[i*gs.Stride+k] -= pull / 2 * offset
			}
		}
		return value
	}
}

package minima

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"conewalk/internal/base/trait"
	"conewalk/internal/numeric/descent"
	"conewalk/internal/numeric/linalg"
)

const (
	// A fit may take leastBudget nanoseconds, or rowBudget for each row up to mostBudget.
	leastBudget, rowBudget, mostBudget = 1.2e9, 5e6, 5e9
	// The starts stop at this share of the budget, and the hops at hopShare. The
	// rest is for mirroring single rows.
	startShare, hopShare = 0.4, 0.85
	// fitPatience is that of [search.hop].
	fitPatience = 30
	// redrawShare of the hops draw one row anew, since at rank 1 no mirror can reorder
	// the points. The others mirror a patch of up to half the rows. Its size is
	// uniform, or in smallShare of them about log-uniform.
	redrawShare, smallShare = 0.1, 0.3
	// cellCost is the nanoseconds of a visit to a known cell outside an evaluation.
	cellCost = 20
	// jitter, as a share of a row's length, parts coincident points and fills empty columns.
	jitter = 1e-4
	// looseRows is the number of rows whose mirror image is descended from.
	looseRows = 16
)

// fit is a search for the best fit to a table with holes.
type fit struct {
	*search
	data trait.Data
	// neighbours[i] lists the other rows j whose cell (i, j) is known.
	neighbours [][]int
	pairs      int
	// isMap says that the rows are points, which mirror in any plane. Otherwise only
	// a plane through the origin keeps their inner products.
	isMap bool
	// length is the likely length of a row of Y.
	length func(row int) float64
}

func newFit(eval descent.Func, data trait.Data, p int, cost func(n, p int) float64) *fit {
	n := data.Size()
	f := &fit{search: newSearch(eval, n, p, cost, min(max(leastBudget, rowBudget*float64(n)), mostBudget)), data: data, neighbours: make([][]int, n)}
	for i := range n {
		for j := range i {
			if !math.IsNaN(data.At(i, j)) {
				f.neighbours[i], f.neighbours[j], f.pairs = append(f.neighbours[i], j), append(f.neighbours[j], i), f.pairs+1
			}
		}
	}
	f.depth = f.value(mat.NewDense(n, p, nil))
	return f
}

func (f *fit) randomFactor(p int) *mat.Dense { return f.addNoise(mat.NewDense(f.n, p, nil), f.length) }

func (f *fit) jittered(y *mat.Dense) *mat.Dense {
	return f.addNoise(y, func(i int) float64 { return jitter * f.length(i) })
}

// leadingFactor returns the factor of the nearest matrix of rank p to a.
func (f *fit) leadingFactor(a *mat.SymDense, p int) *mat.Dense {
	lambda, u, _ := linalg.Leading(a, p)
	return f.jittered(descent.Factor(u, lambda))
}

// improve hops on from the minima that the starts found, and returns all. The model
// gives the fitted cell of two rows.
func (f *fit) improve(model func(a, b []float64) float64) []trait.Minimum {
	f.hop(fitPatience, hopShare, func(y *mat.Dense) bool {
		row, size := f.pick(f.n), 1+f.pick(max(f.n/2, 1))
		// A fold shows in the misfit, but a hinged part fits well in any position.
		if f.pick(2) == 0 {
			row = f.pickByMisfit(y, model)
		}
		if f.random.Uniform() < smallShare {
			size = int(math.Pow(float64(size), f.random.Uniform()))
		}
		if f.random.Uniform() < redrawShare {
			f.random.Fill(y.RawRowView(row), f.length(row)/math.Sqrt(float64(f.p)))
		} else {
			patch, _ := f.shortestPaths(row, size)
			f.mirror(y, patch)
		}
		return !f.isMap || f.isPromising(y)
	})
	f.mirrorLooseRows()
	f.tryLowerRank()
	return f.found
}

// pickByMisfit draws a row in proportion to its squared residuals.
func (f *fit) pickByMisfit(y *mat.Dense, model func(a, b []float64) float64) int {
	sums := make([]float64, f.n)
	for i, others := range f.neighbours {
		for _, j := range others {
			residual := model(y.RawRowView(i), y.RawRowView(j)) - f.data.At(i, j)
			sums[i] += residual * residual
		}
	}
	f.spent += 2 * cellCost * float64(f.pairs)
	floats.CumSum(sums, sums)
	row, _ := slices.BinarySearch(sums, f.random.Uniform()*sums[f.n-1])
	return min(row, f.n-1)
}

// mirror reflects some rows in the plane that best fits their other neighbours,
// which changes the known cells as little as a reflection can.
func (f *fit) mirror(y *mat.Dense, rows []int) {
	ties := make([]float64, f.n) // of each other row to these
	for _, i := range rows {
		for _, j := range f.neighbours[i] {
			ties[j]++
		}
	}
	for _, i := range rows {
		ties[i] = 0
	}
	centre, offset, scatter := make([]float64, f.p), make([]float64, f.p), mat.NewSymDense(f.p, nil)
	if total := floats.Sum(ties); f.isMap && total > 0 {
		mat.NewVecDense(f.p, centre).MulVec(y.T(), mat.NewVecDense(f.n, ties))
		floats.Scale(1/total, centre)
	}
	for j, weight := range ties {
		if weight > 0 {
			scatter.SymRankOne(scatter, -weight, mat.NewVecDense(f.p, floats.SubTo(offset, y.RawRowView(j), centre)))
		}
	}
	f.spent += float64(f.n * cellCost * f.p * f.p)
	_, least, _ := linalg.Leading(scatter, 1) // of the negated scatter
	normal := mat.Col(nil, 0, least)
	for _, i := range rows {
		row := y.RawRowView(i)
		floats.AddScaled(row, -2*floats.Dot(normal, floats.SubTo(offset, row, centre)), normal)
	}
	f.jittered(y)
}

// mirrorLooseRows finds the close rivals of the lowest minimum: it mirrors each row
// alone, and descends from the images of least energy.
func (f *fit) mirrorLooseRows() {
	rows := make([]int, f.n)
	for i := range rows {
		rows[i] = i
	}
	// If the budget does not reach all rows, those with few known cells matter most.
	slices.SortStableFunc(rows, func(i, j int) int { return len(f.neighbours[i]) - len(f.neighbours[j]) })
	var images []trait.Minimum
	for _, i := range rows {
		if len(images) == looseRows && !f.within((1+hopShare)/2) {
			break
		}
		y := mat.DenseCopyOf(f.found[0].Factor)
		f.mirror(y, []int{i})
		images = append(images, trait.Minimum{Factor: y, Energy: f.value(y)})
		slices.SortStableFunc(images, func(a, b trait.Minimum) int { return cmp.Compare(a.Energy, b.Energy) })
		images = images[:min(len(images), looseRows)]
	}
	for _, image := range images {
		if f.within(1) && f.try(image.Factor) {
			f.mirrorLooseRows()
			return
		}
	}
}

// shortestPaths is Dijkstra's algorithm, with the sizes of the cells as lengths. It
// returns up to count rows, the nearest first, and the distance to each.
func (f *fit) shortestPaths(source, count int) (nearest []int, lengths []float64) {
	lengths, done := slices.Repeat([]float64{math.Inf(1)}, f.n), make([]bool, f.n)
	lengths[source] = 0
	for at := source; at >= 0 && len(nearest) < count; {
		nearest, done[at] = append(nearest, at), true
		for _, j := range f.neighbours[at] {
			lengths[j] = min(lengths[j], lengths[at]+math.Abs(f.data.At(at, j)))
		}
		f.spent += float64(2*f.n + cellCost*len(f.neighbours[at]))
		at = -1
		for j, length := range lengths {
			if !done[j] && (at < 0 || length < lengths[at]) {
				at = j
			}
		}
	}
	return nearest, lengths
}
